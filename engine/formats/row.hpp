// One point of a file.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <limits>

namespace naw::io {

using Row = std::array<double, 3>;

/// A point, with its row in the input.
struct NumberedPoint {
  Row point;
  std::uint64_t row;
};

inline constexpr Row skipped_row = {std::numeric_limits<double>::quiet_NaN(),
                                    std::numeric_limits<double>::quiet_NaN(),
                                    std::numeric_limits<double>::quiet_NaN()};

inline bool is_skipped(const Row& row) { return std::isnan(row[0]); }

inline bool is_finite(const Row& row) {
  return std::isfinite(row[0]) && std::isfinite(row[1]) && std::isfinite(row[2]);
}

}  // namespace naw::io
