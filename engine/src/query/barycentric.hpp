#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "predicates/determinants.hpp"
#include "predicates/predicates.hpp"
#include "query/common.hpp"

namespace naw::detail {

inline std::array<Point2, 3> corners_of(const Triangle& triangle, const Points2& points) {
  return {points[triangle[0]], points[triangle[1]], points[triangle[2]]};
}

/// Turns a triangle to start at its least corner. What is then computed from it rounds alike,
/// whichever set of points it was found in.
inline void start_at_least(Triangle& rows, std::array<Point2, 3>& corners) {
  const std::size_t k = std::ranges::min_element(corners) - corners.begin();
  rows = {rows[k], rows[(k + 1) % 3], rows[(k + 2) % 3]};
  corners = {corners[k], corners[(k + 1) % 3], corners[(k + 2) % 3]};
}

/// A place as seen from a counter-clockwise triangle.
class Barycentric {
 public:
  Barycentric(const std::array<Point2, 3>& corners, const Point2& p) : corners_(corners), p_(p) {
    double permanents = 0;
    for (std::size_t k = 0; k < 3; ++k) {
      const Point2 u = corners[(k + 1) % 3] - p;
      const Point2 v = corners[(k + 2) % 3] - p;
      weights_[k] = cross(u, v);
      permanents += cross_permanent(u, v);
    }
    error_ = cross_error(permanents);
  }

  /// Exactly: +1 on the inner side of the edge opposite corner k, 0 on its line, -1 beyond it.
  [[nodiscard]] int side(std::size_t k) const {
    if (std::abs(weights_[k]) > error_) [[likely]] {
      return weights_[k] > 0 ? 1 : -1;
    }
    return orient(corners_[(k + 1) % 3], corners_[(k + 2) % 3], p_);
  }

  [[nodiscard]] bool is_inside() const {
    return std::min({weights_[0], weights_[1], weights_[2]}) < -error_
               ? false
               : side(0) >= 0 && side(1) >= 0 && side(2) >= 0;
  }

  /// The height at a place inside. On an edge or a corner it depends on nothing else, so all the
  /// triangles that meet there give the same bits.
  [[nodiscard]] double height(const Triangle& rows, std::span<const double> heights) const {
    for (std::size_t k = 0; k < 3; ++k) {
      if (side(k) != 0) continue;
      std::size_t a = (k + 1) % 3;
      std::size_t b = (k + 2) % 3;
      if (corners_[b] < corners_[a]) std::swap(a, b);
      return along_edge(corners_[a], corners_[b], heights[rows[a]], heights[rows[b]]);
    }
    const auto [u, v, w] = accurate_weights();
    const double base = heights[rows[0]];
    const double total = u + v + w;
    return base + v / total * (heights[rows[1]] - base) + w / total * (heights[rows[2]] - base);
  }

 private:
  [[nodiscard]] double along_edge(const Point2& a, const Point2& b, double at_a,
                                  double at_b) const {
    if (p_ == a || p_ == b) return p_ == a ? at_a : at_b;
    const Axis k = std::abs(b[0] - a[0]) >= std::abs(b[1] - a[1]) ? 0 : 1;
    const double scale = std::isfinite(b[k] - a[k]) ? 1 : 0.5;
    return at_a + (p_[k] * scale - a[k] * scale) / (b[k] * scale - a[k] * scale) * (at_b - at_a);
  }

  [[nodiscard]] std::array<double, 3> accurate_weights() const {
    if (weights_[0] + weights_[1] + weights_[2] > 0x1p44 * error_) return weights_;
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
  std::array<double, 3> weights_;
  double error_;
};

}  // namespace naw::detail
