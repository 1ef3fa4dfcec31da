#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <span>

#include "predicates/determinants.hpp"
#include "predicates/predicates.hpp"
#include "query/common.hpp"

namespace naw::detail {

inline std::array<Point2, 3> corners_of(const Triangle& triangle, const Points2& points) {
  return {points[triangle[0]], points[triangle[1]], points[triangle[2]]};
}

inline void require_finite(const std::array<Point2, 3>& corners) {
  require_argument(is_finite(corners[0]) && is_finite(corners[1]) && is_finite(corners[2]),
                   other_points);
}

/// Says that the corners will soon be wanted: their rows are scattered in memory.
[[gnu::always_inline]] inline void expect_corners(const Triangle& triangle, const Points2& points) {
  for (const std::size_t row : triangle) {
    __builtin_prefetch(static_cast<const char*>(points.data()) + row * points.stride());
  }
}

/// Calls visit(t, corners) for each triangle from `begin` up to `end`. The corners are asked for
/// ahead, in bursts: with no other work between them, more requests are under way at once.
template <class Visit>
void for_each_with_corners(std::span<const Triangle> triangles, std::size_t begin, std::size_t end,
                           const Points2 points, const Visit& visit) {
  constexpr std::size_t burst = 128;
  for (; begin < end; begin += burst) {
    for (std::size_t t = begin + burst; t < std::min(begin + 2 * burst, triangles.size()); ++t) {
      expect_corners(triangles[t], points);
    }
    for (std::size_t t = begin; t < std::min(begin + burst, end); ++t) {
      visit(t, corners_of(triangles[t], points));
    }
  }
}

/// Turns a triangle to start at its least corner. What is then computed from it rounds alike,
/// whichever set of points it was found in.
inline void start_at_least(Triangle& rows, std::array<Point2, 3>& corners) {
  const std::size_t k = std::ranges::min_element(corners) - corners.begin();
  rows = {rows[k], rows[(k + 1) % 3], rows[(k + 2) % 3]};
  corners = {corners[k], corners[(k + 1) % 3], corners[(k + 2) % 3]};
}

/// A place, and the corners of a triangle that may hold it.
struct Probe {
  std::array<Point2, 3> corners;
  Point2 place;
};

/// Twice the area between a place and the edge opposite each corner, to within `error`. If anything
/// overflows or is not a number, so is `error`, and no comparison with it holds.
struct Weights {
  /// A total of this many errors gives heights to about 1e-13 of their range.
  static constexpr double accurate = 0x1p44;

  Weights(const std::array<Point2, 3>& corners, const Point2& p) {
    const Point2 a = {corners[0][0] - p[0], corners[0][1] - p[1]};
    const Point2 b = {corners[1][0] - p[0], corners[1][1] - p[1]};
    const Point2 c = {corners[2][0] - p[0], corners[2][1] - p[1]};
    of = {cross(b, c), cross(c, a), cross(a, b)};
    error = cross_error(cross_permanent(b, c) + cross_permanent(c, a) + cross_permanent(a, b));
  }

  [[nodiscard]] double least() const {
    const double of_two = of[0] < of[1] ? of[0] : of[1];
    return of_two < of[2] ? of_two : of[2];
  }

  std::array<double, 3> of;
  double error;
};

/// The weighted mean, which is exact where the heights are equal.
inline double blend(const std::array<double, 3>& heights, const std::array<double, 3>& weights) {
  const double total = weights[0] + weights[1] + weights[2];
  return heights[0] + weights[1] / total * (heights[1] - heights[0]) +
         weights[2] / total * (heights[2] - heights[0]);
}

/// A place as one, two or three rows, and the shares of those after the first.
struct Mix {
  /// What blend() gives, for the value that at(row) returns.
  template <class At>
  [[nodiscard]] double of(const At& at) const {
    const double first = at(rows[0]);
    double sum = first;
    for (std::size_t k = 1; k < size; ++k) sum += shares[k - 1] * (at(rows[k]) - first);
    return sum;
  }

  std::uint32_t size = 0;
  Triangle rows{};
  std::array<double, 2> shares{};
};

/// Mix::of takes differences, which fail for infinite and huge values. A plain sum does not.
template <class At>
double mix_of_any(const Mix& mix, const At& at) {
  const double usual = mix.of(at);
  if (std::isfinite(usual)) return usual;
  double sum = std::max(1 - mix.shares[0] - mix.shares[1], roundoff) * at(mix.rows[0]);
  for (std::size_t k = 1; k < mix.size; ++k) sum += mix.shares[k - 1] * at(mix.rows[k]);
  return sum;
}

/// A place as seen from a counter-clockwise triangle.
class Barycentric {
 public:
  Barycentric(const std::array<Point2, 3>& corners, const Point2& p)
      : corners_(corners), p_(p), weights_(corners, p) {}

  /// Exactly: +1 on the inner side of the edge opposite corner k, 0 on its line, -1 beyond it.
  [[nodiscard]] int side(std::size_t k) const {
    if (std::abs(weights_.of[k]) > weights_.error) [[likely]] {
      return weights_.of[k] > 0 ? 1 : -1;
    }
    return orient(corners_[(k + 1) % 3], corners_[(k + 2) % 3], p_);
  }
  [[nodiscard]] std::array<int, 3> sides() const { return {side(0), side(1), side(2)}; }

  /// If the place is inside. On an edge or a corner it depends on nothing else, so all the
  /// triangles that meet there give the same bits.
  [[nodiscard]] std::optional<Mix> mix(const Triangle& rows) const {
    const std::array signs = sides();
    if (std::ranges::min(signs) < 0) return std::nullopt;
    for (std::size_t k = 0; k < 3; ++k) {
      if (signs[k] != 0) continue;
      std::size_t a = (k + 1) % 3;
      std::size_t b = (k + 2) % 3;
      if (corners_[b] < corners_[a]) std::swap(a, b);
      if (p_ == corners_[a] || p_ == corners_[b]) return Mix{1, {rows[p_ == corners_[a] ? a : b]}};
      return Mix{2, {rows[a], rows[b]}, {share_along(corners_[a], corners_[b])}};
    }
    const auto [u, v, w] = accurate_weights();
    return Mix{3, rows, {v / (u + v + w), w / (u + v + w)}};
  }

  [[nodiscard]] std::optional<double> height(const Triangle& rows,
                                             std::span<const double> heights) const {
    const auto found = mix(rows);
    if (!found) return std::nullopt;
    return found->of([&](std::uint32_t row) { return heights[row]; });
  }

 private:
  [[nodiscard]] double share_along(const Point2& a, const Point2& b) const {
    const Axis k = std::abs(b[0] - a[0]) >= std::abs(b[1] - a[1]) ? 0 : 1;
    const double scale = std::isfinite(b[k] - a[k]) ? 1 : 0.5;
    return (p_[k] * scale - a[k] * scale) / (b[k] * scale - a[k] * scale);
  }

  [[nodiscard]] std::array<double, 3> accurate_weights() const {
    const auto [u, v, w] = weights_.of;
    if (u + v + w > Weights::accurate * weights_.error) return weights_.of;
    std::array<ScaledVector, 3> areas;  // a sliver, or an extreme scale
    for (std::size_t k = 0; k < 3; ++k) {
      areas[k] = twice_area(corners_[(k + 1) % 3], corners_[(k + 2) % 3], p_);
    }
    const int top = std::max({areas[0].exponent, areas[1].exponent, areas[2].exponent});
    const auto weight = [&](std::size_t k) {
      return std::ldexp(areas[k].vector[2], areas[k].exponent - top);
    };
    return {weight(0), weight(1), weight(2)};
  }

  const std::array<Point2, 3>& corners_;
  Point2 p_;
  Weights weights_;
};

}  // namespace naw::detail
