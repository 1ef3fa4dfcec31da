#pragma once

#include <filesystem>
#include <string_view>

#include <fmt/format.h>

#include "io/descriptor.hpp"

namespace naw::io {

/// A buffered destination. A regular file changes only in commit(), and then all at once.
class Output {
 public:
  /// "-" is standard output.
  explicit Output(const std::filesystem::path& path);
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  ~Output();

  void append(std::string_view bytes) {
    buffer_.append(bytes);
    flush_if_full();
  }

  template <class... Args>
  void print(fmt::format_string<Args...> pattern, Args&&... args) {
    fmt::format_to(fmt::appender(buffer_), pattern, std::forward<Args>(args)...);
    flush_if_full();
  }

  void commit();

 private:
  /// Large enough to hide the system call, small enough to stay in the L2 cache.
  static constexpr std::size_t flush_bytes = 1 << 17;

  void flush_if_full() {
    if (buffer_.size() >= flush_bytes) flush();
  }
  void flush();
  void open_draft();
  void name_draft();

  Descriptor file_;
  /// Empty when the bytes go straight to their destination.
  std::filesystem::path target_;
  /// The temporary file's name, while it has one.
  std::filesystem::path draft_;
  fmt::memory_buffer buffer_;
};

}  // namespace naw::io
