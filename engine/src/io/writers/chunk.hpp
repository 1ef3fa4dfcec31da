#pragma once

#include <charconv>
#include <cstdint>
#include <functional>
#include <span>
#include <string_view>

#include <fmt/format.h>

#include "io/bytes.hpp"

namespace naw::io {

/// A piece of a file, in memory. "{}" prints the shortest text that reads back to the same double.
class Chunk {
 public:
  [[nodiscard]] std::string_view bytes() const { return {buffer_.data(), buffer_.size()}; }
  void clear() { buffer_.clear(); }

  void append(std::string_view bytes) { std::ranges::copy(bytes, extend(bytes.size())); }

  template <class... Args>
  void print(fmt::format_string<Args...> pattern, Args&&... args) {
    fmt::format_to(fmt::appender(buffer_), pattern, std::forward<Args>(args)...);
  }

  /// Little-endian.
  template <class... Numbers>
  void binary(Numbers... numbers) {
    char* next = extend((sizeof(numbers) + ...));
    ((next = store(next, numbers)), ...);
  }

  /// number(index) for each of the indices, with spaces between them and `ending` after.
  template <class Number = std::identity>
  void join(std::span<const std::uint32_t> indices, std::string_view ending,
            const Number& number = {}) {
    constexpr std::size_t most_digits = 20;
    char* const first = extend(indices.size() * (most_digits + 1) + ending.size());
    char* next = first;
    for (const std::uint32_t index : indices) {
      if (next != first) *next++ = ' ';
      next = std::to_chars(next, next + most_digits, number(index)).ptr;
    }
    for (const char byte : ending) *next++ = byte;
    buffer_.resize(static_cast<std::size_t>(next - buffer_.data()));
  }

  /// The same, after their count.
  template <class Number = std::identity>
  void counted(std::span<const std::uint32_t> indices, std::string_view ending,
               const Number& number = {}) {
    join(std::array{static_cast<std::uint32_t>(indices.size())}, " ");
    join(indices, ending, number);
  }

 private:
  char* extend(std::size_t bytes) {
    buffer_.resize(buffer_.size() + bytes);
    return buffer_.data() + buffer_.size() - bytes;
  }

  fmt::memory_buffer buffer_;
};

}  // namespace naw::io
