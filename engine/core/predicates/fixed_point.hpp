// Exact determinants in 64- and 128-bit integers.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>

#include "predicates/point.hpp"

namespace naw::detail::fixed_point {

__extension__ using Wide = __int128;

/// A difference of points in units of some power of two, at most 2^61 in size.
template <std::size_t Dim>
using Offset = std::array<std::int64_t, Dim>;

/// What rounding took from `difference`, the double nearest a - b (Knuth's two-sum).
inline double rounding_error(double a, double b, double difference) {
  const double b_seen = a - difference;
  return (a - (difference + b_seen)) + (b_seen - b);
}

/// Expresses points[i] - origin exactly, all in one unit. False if no unit will do.
template <std::size_t Dim, std::size_t Count>
bool to_offsets(const std::array<Point<Dim>, Count>& points, const Point<Dim>& origin,
                std::array<Offset<Dim>, Count>& offsets) {
  double largest = 0x1p-900;  // keeps the unit and its inverse normal
  for (const Point<Dim>& p : points) {
    for (const double v : p - origin) largest = std::max(largest, std::abs(v));
  }
  if (largest > 0x1p1000) return false;
  const std::uint64_t exponent = (std::bit_cast<std::uint64_t>(largest) >> 52) - 60;
  const auto unit = std::bit_cast<double>(exponent << 52);
  const auto per_unit = std::bit_cast<double>((2046 - exponent) << 52);

  bool exact = true;
  const auto units = [&](double value) {
    const auto whole = static_cast<std::int64_t>(value * per_unit);
    exact &= static_cast<double>(whole) * unit == value;
    return whole;
  };
  for (std::size_t i = 0; i < Count; ++i) {
    for (Axis k = 0; k < Dim; ++k) {
      const double difference = points[i][k] - origin[k];
      const double rest = rounding_error(points[i][k], origin[k], difference);
      if (!(std::abs(rest) <= largest)) return false;  // two-sum overflowed
      offsets[i][k] = units(difference) + (rest == 0 ? 0 : units(rest));
    }
  }
  return exact;
}

inline int sign(Wide value) { return (value > 0) - (value < 0); }

template <std::size_t Dim>
Wide wide_cross(const Offset<Dim>& a, const Offset<Dim>& b) {
  return Wide{a[0]} * b[1] - Wide{a[1]} * b[0];
}

inline Wide wide_lift(const Offset<2>& a) { return Wide{a[0]} * a[0] + Wide{a[1]} * a[1]; }

/// The sign of the determinant with rows (x, y, height), for heights of at most 2^123. Factors are
/// split into two digits of 62 bits, so that each column of digit products sums within 127 bits.
template <std::size_t Dim>
int determinant_sign(const std::array<Offset<Dim>, 3>& xy, const std::array<Wide, 3>& heights) {
  constexpr int digit_bits = 62;
  const auto low = [](Wide v) { return static_cast<std::int64_t>(v) & ((1LL << digit_bits) - 1); };
  const auto high = [](Wide v) { return static_cast<std::int64_t>(v >> digit_bits); };

  std::array<Wide, 3> column{};
  for (std::size_t i = 0; i < 3; ++i) {
    const Wide height = heights[i];
    const Wide minor = wide_cross(xy[(i + 1) % 3], xy[(i + 2) % 3]);
    column[0] += Wide{low(height)} * low(minor);
    column[1] += Wide{low(height)} * high(minor) + Wide{high(height)} * low(minor);
    column[2] += Wide{high(height)} * high(minor);
  }
  column[1] += column[0] >> digit_bits;
  column[2] += column[1] >> digit_bits;
  return column[2] != 0 ? sign(column[2]) : (low(column[1]) | low(column[0])) != 0;
}

}  // namespace naw::detail::fixed_point
