// The determinants behind the predicates, on offsets from the last point, for any number type; and
// how far their values in doubles can be from the truth.
#pragma once

#include <array>
#include <cmath>
#include <limits>

#include "predicates/point.hpp"

namespace naw::detail {

template <class T, std::size_t Dim>
constexpr T cross(const std::array<T, Dim>& a, const std::array<T, Dim>& b) {
  return a[0] * b[1] - a[1] * b[0];
}

template <class T>
constexpr std::array<T, 3> lifted(const std::array<T, 2>& a) {
  return {a[0], a[1], a[0] * a[0] + a[1] * a[1]};
}

template <class T>
constexpr T determinant(const std::array<T, 3>& a, const std::array<T, 3>& b,
                        const std::array<T, 3>& c) {
  return a[2] * cross(b, c) + b[2] * cross(c, a) + c[2] * cross(a, b);
}

template <class T>
constexpr std::array<T, 3> cross_product(const std::array<T, 3>& a, const std::array<T, 3>& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], cross(a, b)};
}

/// The angle at which a point sees a chord: its cosine and sine, times one positive factor. The
/// sine is positive on the chord's left.
template <class T>
struct Angle {
  T cosine;
  T sine;
};

/// From the offsets of the chord's two ends.
template <class T>
constexpr Angle<T> angle_between(const std::array<T, 2>& a, const std::array<T, 2>& b) {
  return {a[0] * b[0] + a[1] * b[1], cross(a, b)};
}

/// The in-circle determinant of a chord and two points, by the inscribed angle theorem. It takes
/// fewer operations than lifting, and tests on one chord can share their angles.
template <class T>
constexpr T sine_of_difference(const Angle<T>& from, const Angle<T>& to) {
  return from.cosine * to.sine - to.cosine * from.sine;
}

// Error bounds. Each rounding multiplies a term by 1 + d, with |d| <= u. A term that passes through
// k roundings is off by at most (k u + O(u^2)) times its size, so the whole is off by that times
// the permanent: the same expression with every term made positive. Counting the subtractions
// that make the offsets:
//
//   cross:     2 offsets, product, difference                              k = 4
//   volume:    cross 4; offset; product; 2 sums                            k = 8
//   incircle:  cross 4; lift 4 (2 offsets, square, sum); product; 2 sums   k = 11
//   by angles: cross 4; dot 4; product; difference                         k = 10
//
// One more u covers the O(u^2) terms and the roundings in the bound itself. A product that
// underflows is instead off by up to 2^-1075, which later factors magnify; `underflow` times the
// sum of those factors covers all such products many times over. On overflow the permanent, whose
// every intermediate is at least the determinant's, is infinite or NaN, and so decides nothing.
inline constexpr double roundoff = 0x1p-53;
inline constexpr double underflow = std::numeric_limits<double>::min();

inline double cross_error(double permanent) { return 5 * roundoff * permanent + underflow; }

inline double volume_error(double permanent, double height_sum) {
  return 9 * roundoff * permanent + underflow * (1 + height_sum);
}

template <class T>
T incircle_error(T permanent, T lift_sum) {
  return 12 * roundoff * permanent + underflow * (1 + lift_sum);
}

template <std::size_t Dim>
double cross_permanent(const Point<Dim>& a, const Point<Dim>& b) {
  return std::abs(a[0] * b[1]) + std::abs(a[1] * b[0]);
}

inline double permanent(const Point3& a, const Point3& b, const Point3& c) {
  return std::abs(a[2]) * cross_permanent(b, c) + std::abs(b[2]) * cross_permanent(c, a) +
         std::abs(c[2]) * cross_permanent(a, b);
}

}  // namespace naw::detail
