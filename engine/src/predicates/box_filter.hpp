// The inline front of the predicates: one error bound serves all the points of a box, so a test
// costs no more than the bare determinant. What it cannot decide goes to the exact predicates.
#pragma once

#include <cmath>

#include "predicates/determinants.hpp"
#include "predicates/predicates.hpp"
#include "predicates/symbolic.hpp"

namespace naw::detail {

class PlaneFilter {
 public:
  explicit PlaneFilter(const Box<2>& box) {
    const auto [width, height] = box.size();
    const double area = 2 * width * height;
    const double lift_sum = 3 * (width * width + height * height);
    orient_error_ = cross_error(area);
    incircle_error_ = incircle_error(area * lift_sum, lift_sum);
  }

  /// Whether c is strictly to the left of the line from a to b.
  [[nodiscard]] bool is_left(const Point2& a, const Point2& b, const Point2& c) const {
    const double value = cross(a - c, b - c);
    if (std::abs(value) > orient_error_) [[likely]] {
      return value > 0;
    }
    return orient(a, b, c) > 0;
  }

  /// Whether d is in the circle of counter-clockwise a, b, c, with ties broken. When `real` is
  /// false, c must be NaN and the answer is no; that takes no branch of its own.
  [[nodiscard]] bool in_circle(const Point2& a, const Point2& b, const Point2& c, const Point2& d,
                               bool real = true) const {
    const double value = determinant(lifted(a - d), lifted(b - d), lifted(c - d));
    if (static_cast<int>(std::abs(value) > incircle_error_) >= static_cast<int>(real)) [[likely]] {
      return value > 0;
    }
    return perturbed_incircle(a, b, c, d) > 0;
  }

 private:
  double orient_error_;
  double incircle_error_;
};

class SpaceFilter {
 public:
  explicit SpaceFilter(const Box<3>& box) {
    const auto [width, depth, height] = box.size();
    error_ = volume_error((2 * width * depth) * (3 * height), 3 * height);
  }

  /// Whether d is above the plane of counter-clockwise a, b, c, with ties broken.
  [[nodiscard]] bool is_above(const Point3& a, const Point3& b, const Point3& c,
                              const Point3& d) const {
    const double value = determinant(a - d, b - d, c - d);
    if (std::abs(value) > error_) [[likely]] {
      return value < 0;
    }
    return perturbed_orient(a, b, c, d) < 0;
  }

 private:
  double error_;
};

}  // namespace naw::detail
