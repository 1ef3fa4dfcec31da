// Writes the fuzzer's seeds into the current folder: one subfolder a format, and "any" for all.
#include <filesystem>
#include <fstream>

#include "formats/line_samples.hpp"
#include "formats/samples.hpp"

int main() {
  std::vector<naw::test::Sample> samples = naw::test::samples();
  // The tests of all samples would put a blank line after a backslash, and give PTS no extension.
  samples.push_back({"obj_joined", "obj", "v 1\\\n2 3\ng a\\\nv 4 5 6\ncall b.obj\nf 1 2\\\n 1\n"});
  samples.push_back({"pts_empty_scans", "pts", "0\n0\n" + naw::test::sample("pts") + "0\n"});
  for (const auto& [name, format, bytes] : samples) {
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
