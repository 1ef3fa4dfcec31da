// How far points are above or below a triangle.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "predicates/determinants.hpp"
#include "predicates/stages.hpp"

namespace naw::detail {

/// The plane of a counter-clockwise triangle. Each point that it is asked about must lie in that
/// triangle, or on its edge, as seen from above.
///
/// Let the offsets of two corners from the first be at most X, Y and Z, and let A be XY over twice
/// the area. A point at a distance E from the plane has offsets of at most X, Y and Z + E. So the
/// permanent of the volume is at most 2XY(3Z + E), and by determinants.hpp the volume over twice
/// the area is off by 18uA(3Z + E). Dividing by the rounded area adds under 14uAE. The whole is
/// below 64uA(Z + E), which is doubled so that the tolerance may stand for E.
class Slope {
 public:
  Slope() = default;
  Slope(const Point3& a, const Point3& b, const Point3& c) : corners_{a, b, c} {
    const Point3 u = b - a;
    const Point3 v = c - a;
    const auto size = [&](Axis k) { return std::max(std::abs(u[k]), std::abs(v[k])); };
    normal_ = cross_product(u, v);
    per_area_ = 1 / normal_[2];
    const double thinness = size(0) * size(1) * per_area_;
    is_tame_ = std::min(size(0), size(1)) > 1 / most_scale &&
               std::max({size(0), size(1), size(2)}) < most_scale && thinness > 0 &&
               thinness < most_thinness;
    relative_doubt_ = 128 * roundoff * (is_tame_ ? thinness : 1);
    absolute_doubt_ = (is_tame_ ? relative_doubt_ * size(2) : 0) + most_underflow;
  }

  /// The vertical distance from the plane, rounded.
  [[nodiscard]] double error(const Point3& p) const {
    const Point3 w = p - corners_[0];
    const double volume = normal_[0] * w[0] + normal_[1] * w[1] + normal_[2] * w[2];
    const double distance = std::abs(volume) * per_area_;
    if (is_tame_ && distance < infinite) [[likely]] {
      return distance;
    }
    return big_integer::vertical_distance(corners_[0], corners_[1], corners_[2], p);
  }

  /// Whether a rounded error is enough to show that the true one is within the tolerance.
  [[nodiscard]] bool is_surely_within(double error, double tolerance) const {
    return error < tolerance * (1 - relative_doubt_) - absolute_doubt_;
  }

  /// Whether the true error is at most the tolerance, exactly. `error` is the rounded one.
  [[nodiscard]] bool is_within(const Point3& p, double error, double tolerance) const {
    if (is_surely_within(error, tolerance)) return true;
    if (error > tolerance * (1 + relative_doubt_) + absolute_doubt_ && error < infinite)
      return false;
    return is_exactly_within(p, tolerance);
  }
  [[nodiscard]] bool is_within(const Point3& p, double tolerance) const {
    return is_within(p, error(p), tolerance);
  }

 private:
  /// A triangle is tame if its size and thinness are within these limits. Only a point that is very
  /// far from it can then overflow. Any other triangle is measured in big integers.
  static constexpr double most_scale = 0x1p200;
  static constexpr double most_thinness = 0x1p20;
  /// Underflow changes the distance from a tame triangle by less than this.
  static constexpr double most_underflow = 0x1p-400;

  [[nodiscard]] bool is_exactly_within(const Point3& p, double tolerance) const;

  std::array<Point3, 3> corners_;
  Point3 normal_;
  double per_area_;
  double relative_doubt_;
  double absolute_doubt_;
  bool is_tame_;
};

}  // namespace naw::detail
