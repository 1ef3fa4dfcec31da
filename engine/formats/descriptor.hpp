#pragma once

#include <unistd.h>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <span>
#include <utility>

namespace naw::io {

/// Owns a file descriptor; a negative one is none.
class Descriptor {
 public:
  explicit Descriptor(int fd = -1) noexcept : fd_(fd) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(fd_, other.fd_);
    return *this;
  }
  ~Descriptor() { close(); }

  [[nodiscard]] int get() const noexcept { return fd_; }
  explicit operator bool() const noexcept { return fd_ >= 0; }
  /// False if the system reports a delayed write error.
  bool close() noexcept { return fd_ < 0 || ::close(std::exchange(fd_, -1)) == 0; }

  /// These move all the bytes, or return false and set errno.
  [[nodiscard]] bool write_at(std::uint64_t offset, std::span<const std::byte> bytes) const;
  [[nodiscard]] bool read_at(std::uint64_t offset, std::span<std::byte> bytes) const;

 private:
  int fd_;
};

/// For large temporary files: $TMPDIR, or else the system's place.
std::filesystem::path temporary_folder();

}  // namespace naw::io
