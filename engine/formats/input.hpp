#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <thread>

#include <naw/options.hpp>

namespace naw::io {

/// Far above any real row, and small enough that an endless line is refused at once.
inline constexpr std::size_t max_line_bytes = 1 << 20;

/// What messages call the input.
inline std::string input_name(const std::filesystem::path& path) {
  return path == "-" ? "standard input" : path.string();
}

/// All the bytes of a file: mapped if it is a regular one, else read. "-" is standard input.
class Input {
 public:
  /// Tells from a stream's start how many bytes are binary data, in which lines have no limit.
  using BinaryExtent = std::uint64_t (*)(std::string_view start);

  static std::uint64_t never_binary(std::string_view /*start*/) { return 0; }

  /// A stop or the deadline also ends the wait for a pipe.
  Input(const std::filesystem::path& path, BinaryExtent binary_extent, const Options& call);
  Input(const Input&) = delete;
  Input& operator=(const Input&) = delete;
  ~Input();

  [[nodiscard]] std::string_view bytes() const { return mapped_.empty() ? streamed_ : mapped_; }
  /// Empty for a pipe.
  [[nodiscard]] std::string_view mapped() const { return mapped_; }

 private:
  bool map(int fd);
  void stream(int fd, BinaryExtent binary_extent, const Options& call);

  std::string_view mapped_;
  std::string streamed_;
};

/// While it lives, the pages of a mapped file that have been read soon leave the process's resident
/// memory. It does so from a thread of its own, so that no reader has to say how far it has come.
class PageShedder {
 public:
  explicit PageShedder(std::string_view mapped);

 private:
  std::jthread thread_;
};

}  // namespace naw::io
