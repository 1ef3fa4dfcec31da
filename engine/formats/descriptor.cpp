#include "formats/descriptor.hpp"

#include <cerrno>
#include <cstdlib>

namespace naw::io {
namespace {

/// Repeats move(fd, data, size, offset) until all the bytes have gone.
template <class Byte, class Move>
bool move_all(int fd, std::uint64_t offset, std::span<Byte> bytes, const Move& move) {
  while (!bytes.empty()) {
    const ssize_t moved = move(fd, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (moved < 0 && errno == EINTR) continue;
    if (moved == 0) errno = EIO;
    if (moved <= 0) return false;
    offset += moved;
    bytes = bytes.subspan(moved);
  }
  return true;
}

}  // namespace

bool Descriptor::write_at(std::uint64_t offset, std::span<const std::byte> bytes) const {
  return move_all(fd_, offset, bytes, pwrite);
}

bool Descriptor::read_at(std::uint64_t offset, std::span<std::byte> bytes) const {
  return move_all(fd_, offset, bytes, pread);
}

std::filesystem::path temporary_folder() {
  const char* const named = std::getenv("TMPDIR");
  // /tmp is often in memory, and /var/tmp is meant for large files.
  return named != nullptr && *named != '\0' ? named
         : access("/var/tmp", W_OK) == 0    ? "/var/tmp"
                                            : "/tmp";
}

}  // namespace naw::io
