// A libFuzzer target for what is read from files on disk: a shapefile's .shx, .dbf and .prj, and
// lists of tiles. The first byte says which of them the rest is.
#include <unistd.h>
#include <cstdlib>
#include <fstream>

#include "formats/crs/definition.hpp"
#include "formats/line_samples.hpp"
#include "formats/lines.hpp"
#include "formats/tile_lists.hpp"

namespace {

namespace fs = std::filesystem;

class Folder {
 public:
  Folder() {
    for (const char* name : {"ept-data", "ept-hierarchy"}) fs::create_directories(path_ / name);
    for (const char* name : {"a.las", "ept-data/0-0-0-0.laz"}) write(name, "");
  }
  ~Folder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }

  fs::path write(const char* name, std::string_view bytes) const {
    std::ofstream(path_ / name, std::ios::binary) << bytes;
    return path_ / name;
  }

 private:
  fs::path path_ = fs::temp_directory_path() / fmt::format("naw-fuzz-{}", getpid());
};

void read_with_shapefile(const Folder& folder, const char* name, std::string_view bytes) {
  const std::string record = naw::test::shape_record(13, {{{0, 0, 1}, {1, 0, 2}}});
  const auto [shp, shx] = naw::test::shapefile_of({record, naw::test::shape_record(0, {}), record});
  folder.write("a.shx", shx);
  folder.write("a.dbf", "");
  folder.write("a.prj", "");
  folder.write(name, bytes);
  const auto system = naw::io::read_lines(folder.write("a.shp", shp), {}, "z").coordinate_system;
  if (naw::io::system_name(system).find('\n') != std::string::npos) std::abort();
}

void read_as(char kind, std::string_view bytes) {
  static const Folder folder;
  if (kind == 'x') read_with_shapefile(folder, "a.shx", bytes);
  if (kind == 'd') read_with_shapefile(folder, "a.dbf", bytes);
  if (kind == 'p') read_with_shapefile(folder, "a.prj", bytes);
  if (kind == 'l') naw::io::read_path_list(folder.write("list.txt", bytes));
  if (kind == 'v') naw::io::read_virtual_cloud(folder.write("a.vpc", bytes));
  if (kind != 'e' && kind != 'h') return;
  folder.write("ept-hierarchy/0-0-0-0.json", kind == 'h' ? bytes : R"({"0-0-0-0":1})");
  naw::io::read_entwine_tiles(
      folder.write("ept.json", kind == 'e' ? bytes : R"({"dataType":"laszip"})"));
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  try {
    if (!bytes.empty()) read_as(bytes[0], bytes.substr(1));
  } catch (const naw::io::Fault& fault) {
    if (fault.file.empty() || fault.cause.find('\n') != std::string::npos) std::abort();
  }
  return 0;
}
