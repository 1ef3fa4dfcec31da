#pragma once

#include <bit>
#include <charconv>
#include <cstdint>
#include <functional>
#include <span>
#include <string_view>

#include <fmt/format.h>

#include "formats/bytes.hpp"

namespace naw::io {

inline constexpr std::size_t most_digits = 20;

/// As std::to_chars, with room for most_digits. Below 10^8, which is nearly every index, the digits
/// are split side by side in one word: into two fours, four pairs, and then eight bytes.
inline char* put_decimal(char* to, std::uint64_t value) {
  if (value >= 100'000'000) return std::to_chars(to, to + most_digits, value).ptr;
  const std::uint64_t fours = value / 10'000 | value % 10'000 << 32;
  const std::uint64_t hundreds =
      (fours * 10'486 >> 20) & 0x0000'007f'0000'007f;  // exact below 10^4
  const std::uint64_t pairs = hundreds | (fours - 100 * hundreds) << 16;
  const std::uint64_t tens = (pairs * 103 >> 10) & 0x000f'000f'000f'000f;  // exact below 100
  const std::uint64_t digits = tens | (pairs - 10 * tens) << 8;
  const int zeros = std::countr_zero(digits | std::uint64_t{1} << 56) / 8;
  store(to, (digits | 0x3030'3030'3030'3030) >> 8 * zeros);
  return to + 8 - zeros;
}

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
    char* const first = extend(indices.size() * (most_digits + 1) + ending.size());
    char* next = first;
    for (const std::uint32_t index : indices) {
      if (next != first) *next++ = ' ';
      next = put_decimal(next, number(index));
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
