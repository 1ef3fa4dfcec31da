#include "pipeline/cloud/scratch.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <random>

#include "formats/fault.hpp"

namespace naw::io {

ScratchFolder::ScratchFolder(const std::filesystem::path& parent) {
  const std::filesystem::path place = parent.empty() ? temporary_folder() : parent;
  std::error_code left_to_mkdtemp;
  std::filesystem::create_directories(place, left_to_mkdtemp);
  std::string name = place / "naw-XXXXXX";
  naming_file(place, [&] {
    if (mkdtemp(name.data()) == nullptr)
      fail_system("make a folder here (`scratch` names another place)");
  });
  path_ = name;
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

ScratchFile::ScratchFile(std::string path, Mode mode) : path_(std::move(path)) {
  if (mode == writing) {
    std::random_device random;
    draft_ = fmt::format("{}.{:08x}{:08x}", path_, random(), random());
  }
  file_ = Descriptor(mode == writing
                         ? open(draft_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666)
                         : open(path_.c_str(), O_RDONLY | O_CLOEXEC));
  if (!file_) fail("open");
}

void ScratchFile::fail(std::string_view action) const {
  const int cause = errno;
  try {
    const std::string full =
        fmt::format("{} this scratch file (`scratch` names another place)", action);
    errno = cause;
    fail_system(full);
  } catch (Fault& fault) {
    fault.file = path_;
    throw;
  }
}

void ScratchFile::write_bytes(std::uint64_t offset, std::span<const std::byte> bytes) const {
  if (!file_.write_at(offset, bytes)) fail("write");
}

void ScratchFile::read_bytes(std::uint64_t offset, std::span<std::byte> bytes) const {
  if (!file_.read_at(offset, bytes)) fail("read");
}

void ScratchFile::publish(std::uint64_t bytes) {
  if (ftruncate(file_.get(), static_cast<off_t>(bytes)) != 0 || !file_.close() ||
      std::rename(draft_.c_str(), path_.c_str()) != 0) {
    fail("write");
  }
}

std::uint64_t ScratchFile::bytes() const {
  struct stat status{};
  if (fstat(file_.get(), &status) != 0) fail("read");
  return static_cast<std::uint64_t>(status.st_size);
}

std::string Scratch::path_of(std::string_view name, std::size_t index) const {
  return folder_ / fmt::format("{}-{}", name, index);
}

}  // namespace naw::io
