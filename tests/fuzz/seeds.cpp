// Writes the fuzzer's seeds into the current folder: one subfolder a format, and "any" for all.
#include <filesystem>
#include <fstream>

#include "formats/line_samples.hpp"
#include "formats/samples.hpp"

namespace {

/// Each starts with the letter by which sidecars_fuzzer.cpp knows its kind.
std::vector<std::string> sidecar_samples() {
  using namespace naw::test;
  const std::string record = shape_record(13, {{{0, 0, 1}, {1, 0, 2}}});
  return {'x' + shapefile_of({record, shape_record(0, {}), record}).shx,
          'd' + dbase_of("Z", {" 1.5", "*  2", " ***"}),
          R"(pCOORDINATEMETADATA[PROJCS["a",GEOGCS["b"],UNIT["m",1],ID["EPSG",1]],EPOCH[2020]])",
          "l# tiles\r\n\"a.las\"\nept-data\\0-0-0-0.laz\n",
          R"(v{"features":[{"assets":{"a":{"href":"./a.las","roles":["data"]}},"bbox":[1]}]})",
          R"(e{"dataType":"laszip","srs":{"authority":"EPSG","horizontal":"1","vertical":2}})",
          R"(h{"0-0-0-0":5,"1-0-0-0":-1,"1-1-0-0":0})"};
}

bool write_numbered(const std::filesystem::path& folder, const std::vector<std::string>& samples) {
  std::filesystem::create_directories(folder);
  for (std::size_t number = 0; number < samples.size(); ++number) {
    std::ofstream file(folder / std::to_string(number), std::ios::binary);
    if (!(file << samples[number] << std::flush)) return false;
  }
  return true;
}

}  // namespace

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
  const bool is_written = write_numbered("lines", naw::test::line_samples()) &&
                          write_numbered("any", naw::test::line_samples()) &&
                          write_numbered("sidecars", sidecar_samples());
  return is_written ? 0 : 1;
}
