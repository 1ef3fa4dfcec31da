// Points, their lexicographic orders, and bounding boxes.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstring>
#include <limits>

namespace naw::detail {

template <std::size_t Dim>
using Point = std::array<double, Dim>;
using Point2 = Point<2>;
using Point3 = Point<3>;

inline constexpr double infinite = std::numeric_limits<double>::infinity();

/// Two doubles side by side, as the compiler's own vector type.
using Lanes = double __attribute__((vector_size(2 * sizeof(double))));

/// 0, 1 or 2, for x, y or z.
using Axis = unsigned;

template <std::size_t Dim>
constexpr Point<Dim> operator-(Point<Dim> a, const Point<Dim>& b) {
  for (Axis k = 0; k < Dim; ++k) a[k] -= b[k];
  return a;
}

template <std::size_t Dim>
constexpr bool is_finite(const Point<Dim>& p) {
  double zero = 0;
  for (const double v : p) zero += v * 0;  // NaN for a NaN or an infinity
  return zero == 0;
}

/// Lexicographic order, by `first` and then by x, y and z.
template <std::size_t Dim>
constexpr bool precedes(const Point<Dim>& a, const Point<Dim>& b, Axis first = 0) {
  if (a[first] != b[first]) return a[first] < b[first];
  for (Axis k = 0; k < Dim; ++k) {
    if (a[k] != b[k]) return a[k] < b[k];
  }
  return false;
}

/// The point as seen from far up `axis`: (y, z), (z, x) or (x, y).
constexpr Point2 seen_along(Axis axis, const Point3& p) {
  return {p[(axis + 1) % 3], p[(axis + 2) % 3]};
}

/// The least and greatest x, to rounding, at which a triangle meets the line at `y`. If it does
/// not, the first is the greater.
inline std::array<double, 2> crossing(const std::array<Point2, 3>& corners, double y) {
  double from = infinite;
  double to = -from;
  for (std::size_t k = 0; k < 3; ++k) {
    const Point2& p = corners[k];
    const Point2& q = corners[(k + 1) % 3];
    if (p[1] == q[1] || y < std::min(p[1], q[1]) || y > std::max(p[1], q[1])) continue;
    const double x = p[0] + (q[0] - p[0]) * ((y - p[1]) / (q[1] - p[1]));
    from = std::min(from, x);
    to = std::max(to, x);
  }
  return {from, to};
}

template <std::size_t Dim>
struct Box {
  Point<Dim> low;
  Point<Dim> high;

  static constexpr Box empty() {
    Box box{};
    box.low.fill(infinite);
    box.high.fill(-infinite);
    return box;
  }

  static Box around(const Point<Dim>* points, std::size_t count) {
    // Two points are Dim whole vectors.
    std::array<Lanes, Dim> least;
    std::array<Lanes, Dim> most;
    least.fill(Lanes{infinite, infinite});
    most.fill(Lanes{-infinite, -infinite});
    for (std::size_t i = 0; i + 1 < count; i += 2) {
      for (std::size_t k = 0; k < Dim; ++k) {
        Lanes two;
        std::memcpy(&two, reinterpret_cast<const double*>(points + i) + 2 * k, sizeof two);
        least[k] = two < least[k] ? two : least[k];
        most[k] = two > most[k] ? two : most[k];
      }
    }
    Box box = count % 2 == 0 ? empty() : Box{points[count - 1], points[count - 1]};
    for (std::size_t k = 0; k < 2 * Dim; ++k) {
      box.low[k % Dim] = std::min<double>(box.low[k % Dim], least[k / 2][k % 2]);
      box.high[k % Dim] = std::max<double>(box.high[k % Dim], most[k / 2][k % 2]);
    }
    return box;
  }

  [[nodiscard]] constexpr Box joined(Box other) const {
    for (Axis k = 0; k < Dim; ++k) {
      other.low[k] = std::min(low[k], other.low[k]);
      other.high[k] = std::max(high[k], other.high[k]);
    }
    return other;
  }

  /// Rounding is monotonic, so no rounded difference of two points inside is larger than this.
  [[nodiscard]] constexpr Point<Dim> size() const { return high - low; }

  [[nodiscard]] constexpr Axis longest_axis() const {
    const Point<Dim> sides = size();
    return static_cast<Axis>(std::max_element(sides.begin(), sides.end()) - sides.begin());
  }
};

}  // namespace naw::detail
