// Writes the fuzzer's seeds into the current folder: one subfolder a format, and "any" for all.
#include <filesystem>
#include <fstream>

#include "formats/line_samples.hpp"
#include "formats/samples.hpp"

int main() {
  for (const auto& [name, format, bytes] : naw::test::samples()) {
    for (const std::filesystem::path folder : {format.c_str(), "any"}) {
      std::filesystem::create_directories(folder);
      if (!(std::ofstream(folder / name, std::ios::binary) << bytes << std::flush)) return 1;
    }
  }
  std::filesystem::create_directories("lines");
  int number = 0;
  for (const std::string& bytes : naw::test::line_samples()) {
    std::ofstream file("lines/" + std::to_string(number++), std::ios::binary);
    if (!(file << bytes << std::flush)) return 1;
  }
}
