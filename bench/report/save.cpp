#include "save.hpp"

#include <fstream>
#include <stdexcept>

namespace naw::bench {

void save(const std::filesystem::path& path, const std::string& text) {
  const std::filesystem::path partial = path.string() + ".part";
  std::ofstream file(partial, std::ios::binary);
  file << text;
  file.close();
  std::error_code error;
  if (file) std::filesystem::rename(partial, path, error);
  if (file && !error) return;
  std::filesystem::remove(partial, error);
  throw std::runtime_error(path.string() + ": cannot write the file");
}

}  // namespace naw::bench
