#include "formats/lines/gdal_files.hpp"

#include <algorithm>

namespace naw::io {

std::size_t size_of_file(const std::string& path) {
  constexpr std::int64_t beyond_any_memory = std::int64_t{1} << 56;
  struct stat64 status{};
  if (gdal().stat_file(path.c_str(), &status) != 0) return 0;
  return static_cast<std::size_t>(std::clamp<std::int64_t>(status.st_size, 0, beyond_any_memory));
}

std::vector<std::string> paths_within(const std::string& root) {
  const std::unique_ptr<char*, void (*)(char**)> names(gdal().list_files(root.c_str()),
                                                       gdal().destroy_texts);
  std::vector<std::string> paths;
  for (char** name = names.get(); name != nullptr && *name != nullptr; ++name) {
    std::string& path = paths.emplace_back(root + '/' + *name);
    if (path.ends_with('/')) path.pop_back();
  }
  return paths;
}

std::string verify_member(const std::string& path, GdalSession& session,
                          const FeatureCollector& features) {
  constexpr std::size_t block_size = 1 << 16;
  session.forget_failure();
  const std::unique_ptr<void, int (*)(void*)> file(gdal().open_file(path.c_str(), "rb"),
                                                   gdal().close_file);
  std::string start, block(block_size, '\0');
  for (std::size_t got = block_size; file && got == block_size;) {
    features.check_room(0);
    got = gdal().read_file(block.data(), 1, block_size, file.get());
    if (start.empty()) start = block.substr(0, got);
  }
  session.require_no_failure();
  return start;
}

}  // namespace naw::io
