#include "pipeline/cloud/store.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <array>
#include <bit>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <random>

#include "formats/fault.hpp"

namespace naw::io {
namespace {

/// Files are summed, and their zeros left out, by stretches of so many bytes.
constexpr std::size_t stretch = 1 << 16;

struct Trailer {
  std::uint64_t checksum;
  /// The count is inverted, so that zeros do not pass for an empty array.
  std::uint64_t inverted_size;
};

std::span<const std::byte> stretch_at(std::span<const std::byte> bytes, std::size_t at) {
  return bytes.subspan(at, std::min(stretch, bytes.size() - at));
}

/// Fletcher's two sums, in lanes of words, so that it keeps up with the page cache. The second sum
/// shows words that have changed places.
std::uint64_t checksum_with(std::uint64_t checksum, std::span<const std::byte> more) {
  using Lanes = std::array<std::uint64_t, 4>;
  Lanes sums{}, sums_of_sums{};
  const auto add = [&](const std::byte* bytes, std::size_t size) {
    Lanes words{};
    std::memcpy(words.data(), bytes, size);
    for (std::size_t k = 0; k < words.size(); ++k) {
      sums[k] += words[k];
      sums_of_sums[k] += sums[k];
    }
  };
  for (; more.size() >= sizeof(Lanes); more = more.subspan(sizeof(Lanes)))
    add(more.data(), sizeof(Lanes));
  if (!more.empty()) add(more.data(), more.size());
  constexpr std::uint64_t odd_factor = 0x9e3779b97f4a7c15;
  for (const Lanes& lanes : {sums, sums_of_sums}) {
    for (const std::uint64_t sum : lanes) checksum = std::rotl(checksum + sum, 29) * odd_factor;
  }
  return checksum;
}

}  // namespace

ScratchFile::ScratchFile(std::string path, Mode mode) : path_(std::move(path)) {
  if (mode == writing) {
    std::random_device random;
    draft_ = fmt::format("{}.{:08x}{:08x}", path_, random(), random());
    file_ = Descriptor(open(draft_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666));
    if (!file_) fail("open");
    // The folder keeps strangers out. Another user's worker must read this, whatever the umask.
    fchmod(file_.get(), 0644);
    return;
  }
  file_ = Descriptor(open(path_.c_str(), O_RDONLY | O_CLOEXEC));
  struct stat status{};
  if (!file_ || fstat(file_.get(), &status) != 0) fail("open");
  Trailer trailer{};
  require(std::cmp_greater_equal(status.st_size, sizeof trailer));
  size_ = static_cast<std::uint64_t>(status.st_size) - sizeof trailer;
  if (!file_.read_at(size_, std::as_writable_bytes(std::span(&trailer, 1)))) fail("read");
  require(trailer.inverted_size == ~size_);
  checksum_ = trailer.checksum;
}

ScratchFile::~ScratchFile() {
  if (!draft_.empty()) unlink(draft_.c_str());
}

void ScratchFile::fail(std::string_view action) const {
  const int cause = errno;
  const std::string full =
      fmt::format("{} this scratch file (`scratch` names another place)", action);
  errno = cause;
  naming_file(path_, [&] { fail_system(full); });
}

void ScratchFile::require(bool is_sound) const {
  if (!is_sound) naming_file(path_, [] { refuse("this scratch file is damaged; start again"); });
}

void ScratchFile::write(std::uint64_t offset, std::span<const std::byte> bytes) const {
  if (!file_.write_at(offset, bytes)) fail("write");
}

void ScratchFile::read(std::uint64_t offset, std::span<std::byte> bytes) const {
  require(offset <= size_ && bytes.size() <= size_ - offset);
  if (!file_.read_at(offset, bytes)) fail("read");
}

void ScratchFile::verify(std::span<const std::byte> all) const {
  const bool is_given = all.size() == size_;
  std::vector<std::byte> room;
  std::uint64_t checksum = 0;
  for (std::uint64_t at = 0; at < size_; at += stretch) {
    if (!is_given) {
      room.resize(std::min<std::uint64_t>(stretch, size_ - at));
      read(at, room);
    }
    checksum = checksum_with(checksum, is_given ? stretch_at(all, at) : room);
  }
  require(checksum == checksum_);
}

void ScratchFile::publish(std::uint64_t size, std::uint64_t checksum) {
  const Trailer trailer = {checksum, ~size};
  write(size, std::as_bytes(std::span(&trailer, 1)));
  if (!file_.close()) fail("write");
  if (link(draft_.c_str(), path_.c_str()) == 0 || access(path_.c_str(), F_OK) == 0) return;
  // This file system has no hard links.
  if (std::rename(draft_.c_str(), path_.c_str()) != 0) fail("write");
}

void Store::use_disk() {
  if (!folder_.empty()) return;
  const std::filesystem::path place = parent_.empty() ? temporary_folder() : parent_;
  std::error_code left_to_mkdtemp;
  std::filesystem::create_directories(place, left_to_mkdtemp);
  std::string name = place / "naw-XXXXXX";
  naming_file(place, [&] {
    if (mkdtemp(name.data()) == nullptr)
      fail_system("make a folder here (`scratch` names another place)");
  });
  folder_ = name;
}

void Store::use_shared(std::filesystem::path folder, std::string prefix) {
  folder_ = std::move(folder);
  prefix_ = std::move(prefix);
  is_shared_ = true;
}

bool Store::make_room(std::uint64_t bytes) {
  if (folder_.empty() && !memory_.try_add(bytes)) use_disk();
  return folder_.empty();
}

void Store::remove_folder() {
  std::error_code ignored;
  if (!folder_.empty() && !is_shared_) std::filesystem::remove_all(folder_, ignored);
  folder_.clear();
}

std::string Store::name_of(std::string_view entry, Key key) const {
  return fmt::format("{}{}-{}-{}", prefix_, entry, key.owner, key.piece);
}

void Store::save_bytes(const std::string& name, Shared<const std::byte> bytes) {
  if (folder_.empty()) return void(held_.emplace(name, std::move(bytes)));
  ScratchFile file(folder_ / name, ScratchFile::writing);
  std::uint64_t checksum = 0;
  for (std::size_t at = 0; at < bytes.size(); at += stretch) {
    const std::span some = stretch_at(bytes, at);
    checksum = checksum_with(checksum, some);
    // A stretch of zeros is left as a hole in the file, which takes no room.
    if (std::ranges::any_of(some, [](std::byte b) { return b != std::byte{}; }))
      file.write(at, some);
  }
  file.publish(bytes.size(), checksum);
}

}  // namespace naw::io
