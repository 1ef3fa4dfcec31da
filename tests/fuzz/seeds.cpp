// Writes the fuzzer's seeds into the current folder: one subfolder a format, and "any" for all.
#include <filesystem>
#include <fstream>

#include "io/samples.hpp"

int main() {
  for (const auto& [name, format, bytes] : naw::test::samples()) {
    for (const std::filesystem::path folder : {format.c_str(), "any"}) {
      std::filesystem::create_directories(folder);
      if (!(std::ofstream(folder / name, std::ios::binary) << bytes << std::flush)) return 1;
    }
  }
}
