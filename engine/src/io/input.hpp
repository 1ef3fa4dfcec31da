#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace naw::io {

/// Far above any real row, and small enough that an endless line is refused at once.
inline constexpr std::size_t max_line_bytes = 1 << 20;

/// All the bytes of a file: mapped if it is a regular one, else read. "-" is standard input.
class Input {
 public:
  /// Tells from a stream's start how many bytes are binary data, in which lines have no limit.
  using BinaryExtent = std::uint64_t (*)(std::string_view start);

  Input(const std::filesystem::path& path, BinaryExtent binary_extent);
  Input(const Input&) = delete;
  Input& operator=(const Input&) = delete;
  ~Input();

  [[nodiscard]] std::string_view bytes() const { return mapped_.empty() ? streamed_ : mapped_; }

 private:
  bool map(int fd);
  void stream(int fd, BinaryExtent binary_extent);

  std::string_view mapped_;
  std::string streamed_;
};

}  // namespace naw::io
