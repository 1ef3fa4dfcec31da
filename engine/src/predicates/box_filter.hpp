// The inline front of the predicates: one error bound serves all the points of a box, so a test
// costs no more than the bare determinant. What it cannot decide goes to the exact predicates.
#pragma once

#include <cmath>

#include "predicates/determinants.hpp"
#include "predicates/lanes.hpp"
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
    overflows_ = incircle_error_ < 0x1p900 ? 0 : 4;
  }

  /// A point, and how it sees a chord.
  struct View {
    const Point2* point;
    Angle<double> angle;
  };

  static View view(const Point2& a, const Point2& b, const Point2& from) {
    return {&from, angle_between(a - from, b - from)};
  }

  /// Whether c is strictly to the left of the line from a to b.
  [[nodiscard]] bool is_left(const Point2& a, const Point2& b, const View& c) const {
    if (std::abs(c.angle.sine) > orient_error_) [[likely]] {
      return c.angle.sine > orient_error_;
    }
    return orient(a, b, *c.point) > 0;
  }
  [[nodiscard]] bool is_left(const Point2& a, const Point2& b, const Point2& c) const {
    return is_left(a, b, view(a, b, c));
  }

  /// Whether d is in the circle of counter-clockwise a, b, c, with ties broken. It is not if c or d
  /// is NaN, as the vertex at infinity is; that takes no branch of its own.
  [[nodiscard]] bool in_circle(const Point2& a, const Point2& b, const View& c,
                               const View& d) const {
    const double value = sine_of_difference(c.angle, d.angle);
    if (std::abs(value) <= incircle_error_ || overflows_ != 0) [[unlikely]] {
      return exactly_in_circle(a, b, *c.point, *d.point);
    }
    return value > incircle_error_;
  }
  [[nodiscard]] bool in_circle(const Point2& a, const Point2& b, const Point2& c,
                               const Point2& d) const {
    return in_circle(a, b, view(a, b, c), view(a, b, d));
  }

  using Circle = std::array<const Point2*, 3>;

  /// in_circle() for two circles at once: bit 0 for the first, and bit 1 for the second.
  [[nodiscard]] unsigned in_circles(const Circle& first, const Circle& second,
                                    const Point2& d) const {
    const auto angles = [&](const Point2& one, const Point2& other) {
      const auto ends = [&](std::size_t k) {
        return side_by_side(packed(*first[k]) - packed(one), packed(*second[k]) - packed(other));
      };
      return angle_between(ends(0), ends(1));
    };
    const Lanes value = sine_of_difference(angles(*first[2], *second[2]), angles(d, d));
    const unsigned inside = bits(value > incircle_error_);
    const unsigned unsure = bits(value >= -incircle_error_) ^ inside;
    if ((unsure | overflows_) == 0) [[likely]] {
      return inside;
    }
    const auto settle = [&](const Circle& c, unsigned bit) {
      if (((unsure & bit) | overflows_) == 0) return inside & bit;
      return exactly_in_circle(*c[0], *c[1], *c[2], d) ? bit : 0;
    };
    return settle(first, 1) | settle(second, 2);
  }

 private:
  static bool exactly_in_circle(const Point2& a, const Point2& b, const Point2& c,
                                const Point2& d) {
    return !std::isnan(c[0]) && !std::isnan(d[0]) && perturbed_incircle(a, b, c, d) > 0;
  }

  double orient_error_;
  double incircle_error_;
  unsigned overflows_;  // a third bit, set if a NaN may come from real points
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

  /// The same, but false for a tie.
  [[nodiscard]] bool is_strictly_above(const Point3& a, const Point3& b, const Point3& c,
                                       const Point3& d) const {
    const double value = determinant(a - d, b - d, c - d);
    if (std::abs(value) > error_) [[likely]] {
      return value < 0;
    }
    return orient(a, b, c, d) < 0;
  }

  /// Whether the bound alone shows that the points are not coplanar.
  [[nodiscard]] bool is_clear(const Point3& a, const Point3& b, const Point3& c,
                              const Point3& d) const {
    return std::abs(determinant(a - d, b - d, c - d)) > error_;
  }

 private:
  double error_;
};

}  // namespace naw::detail
