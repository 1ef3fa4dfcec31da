// What the binary formats share: typed numbers at a stride, and sizes that cannot wrap around.
#pragma once

#include <bit>
#include <cstdint>
#include <limits>
#include <span>
#include <string_view>

#include "formats/intake.hpp"

namespace naw::io {

/// Sums and products stop here, which is more than any file holds.
inline constexpr std::uint64_t endless = std::numeric_limits<std::uint64_t>::max();

constexpr std::uint64_t capped_sum(std::uint64_t a, std::uint64_t b) {
  return a > endless - b ? endless : a + b;
}

constexpr std::uint64_t capped_product(std::uint64_t a, std::uint64_t b) {
  return b != 0 && a > endless / b ? endless : a * b;
}

struct Scalar {
  /// 'i', 'u' or 'f', for signed, unsigned or floating.
  char kind = 0;
  std::size_t size = 0;
  std::endian order = std::endian::little;

  [[nodiscard]] bool is_readable() const;
  /// Needs is_readable().
  [[nodiscard]] double at(const char* bytes) const;
};

/// Where one coordinate of every point is.
struct Strided {
  Scalar type;
  std::size_t offset = 0;
  std::size_t stride = 0;
};

/// Appends a point of a binary file. One that is not finite is skipped or refused.
void add_point(Intake& intake, const std::array<double, 3>& point, bool skip_invalid);

/// Reads `count` points, which `data` must hold, along two or three axes.
void gather(std::string_view data, std::size_t count, std::span<const Strided> axes,
            bool skip_invalid, Intake& intake);

/// Removes `count` records from `rest` and returns them. Fails if there are fewer.
std::string_view take_records(std::string_view& rest, std::uint64_t count, std::uint64_t size,
                              std::string_view what);

}  // namespace naw::io
