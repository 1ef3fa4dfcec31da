// The inline front of the predicates: one error bound serves all the points of a box, so a test
// costs no more than the bare determinant. What it cannot decide goes to the exact predicates.
#pragma once

#include <cmath>
#include <limits>

#include "predicates/determinants.hpp"
#include "predicates/lanes.hpp"
#include "predicates/predicates.hpp"
#include "predicates/symbolic.hpp"

namespace naw::detail {

class PlaneFilter {
 public:
  PlaneFilter() = default;
  explicit PlaneFilter(const Box<2>& box) {
    const auto [width, height] = box.size();
    const double area = 2 * width * height;
    const double lift_sum = 3 * (width * width + height * height);
    orient_error_ = cross_error(area);
    incircle_error_ = incircle_error(area * lift_sum, lift_sum);
    overflows_ = incircle_error_ < 0x1p900 ? 0 : 0b1111;
    // Doubling outweighs the rounding to a normal float.
    float_orient_error_ = orient_error_ < 0x1p100 ? static_cast<float>(2 * orient_error_ + 0x1p-126)
                                                  : std::numeric_limits<float>::infinity();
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

  /// As orient().
  [[nodiscard]] int orientation(const Point2& a, const Point2& b, const Point2& c) const {
    const double sine = cross(a - c, b - c);
    if (std::abs(sine) > orient_error_) [[likely]] {
      return sine > 0 ? 1 : -1;
    }
    return orient(a, b, c);
  }

  /// Whether d is in the circle of counter-clockwise a, b, c, with ties broken. It is not if c or d
  /// is NaN, as the vertex at infinity is; that takes no branch of its own.
  [[nodiscard]] bool in_circle(const Point2& a, const Point2& b, const View& c,
                               const View& d) const {
    const double value = sine_of_difference(c.angle, d.angle);
    if (std::abs(value) <= incircle_error_ || overflows_ != 0) [[unlikely]] {
      if (!is_clear(value, c.angle, d.angle)) return exactly_in_circle(a, b, *c.point, *d.point);
      return value > 0;
    }
    return value > incircle_error_;
  }
  [[nodiscard]] bool in_circle(const Point2& a, const Point2& b, const Point2& c,
                               const Point2& d) const {
    return in_circle(a, b, view(a, b, c), view(a, b, d));
  }

  /// What several tests at once have found, with a bit for each.
  struct Verdicts {
    unsigned holds;   ///< It means nothing where the test is unsure.
    unsigned unsure;  ///< Left to the tests above.
  };

  /// The lanes in which a test surely holds, and those in which it surely fails, a bit for each.
  struct Certainties {
    unsigned holds;
    unsigned fails;
  };

  /// is_left(a, b, c) in each lane. It fails if a or b is at infinity.
  [[nodiscard]] Certainties are_left(const FourPoints& a, const FourPoints& b,
                                     const Point2& c) const {
    // Rounding is monotonic, so a sine whose float is beyond a float bound is beyond it too.
    const auto sines = __builtin_convertvector(
        (c[0] - a.x) * (c[1] - b.y) - (c[1] - a.y) * (c[0] - b.x), FourFloats);
    const unsigned may_hold = bits(sines >= -float_orient_error_) | overflows_;
    return {bits(sines > float_orient_error_), may_hold ^ 0b1111};
  }

  /// The angles of four viewers: the first two, and the last two.
  using FourAngles = std::array<Angle<Lanes>, 2>;

  /// view() in each lane. The ends of the chord are FourPoints too, or single points for all.
  template <class End>
  static FourAngles angles(const End& a, const End& b, const FourPoints& viewers) {
    const FourPoints u = a - viewers;
    const FourPoints w = b - viewers;
    const FourLanes cosine = u.x * w.x + u.y * w.y;
    const FourLanes sine = u.x * w.y - u.y * w.x;
    return {{{low_half(cosine), low_half(sine)}, {high_half(cosine), high_half(sine)}}};
  }

  /// Two in_circle() tests. Test k has its c in lane k, and its d in lane k + 2.
  [[nodiscard]] Verdicts in_circles(const FourAngles& views) const {
    const auto& [from, to] = views;
    const Lanes value = sine_of_difference(from, to);
    const unsigned inside = bits(value > incircle_error_);
    const unsigned unsure = (bits(value >= -incircle_error_) ^ inside) | overflows_;
    if (unsure == 0) [[likely]] {
      return {inside, 0};
    }
    return {bits(value > 0), unsure & (bits(is_clear(value, from, to)) ^ 0b11)};
  }

  /// What a merge asks about two candidates for the triangle on a chord, and a rival of each. Bit k
  /// of each answer is for candidate k.
  struct Contest {
    std::uint32_t sure;    ///< It is surely left of the chord, and the next answer is sure.
    std::uint32_t spoilt;  ///< Its rival is in its circle.
    std::uint32_t beaten;  ///< The other candidate is surely in its circle.
  };

  /// The `viewers` are the two candidates, and then their rivals, which may be at infinity.
  [[nodiscard]] Contest contest(const Point2& a, const Point2& b, const FourPoints& viewers) const {
    const auto [candidates, rivals] = angles(a, b, viewers);
    const Lanes spoiling = sine_of_difference(candidates, rivals);
    const Lanes products = candidates.cosine * swapped(candidates.sine);
    const Lanes duel = products - swapped(products);
    const unsigned unsure = bits(magnitude(spoiling) <= incircle_error_) | overflows_;
    const unsigned open = bits(candidates.sine > orient_error_);
    return {open & ~unsure, bits(spoiling > 0), bits(duel > incircle_error_)};
  }

  /// in_circle(), with no filter.
  static bool exactly_in_circle(const Point2& a, const Point2& b, const Point2& c,
                                const Point2& d) {
    return !std::isnan(c[0]) && !std::isnan(d[0]) && perturbed_incircle(a, b, c, d) > 0;
  }

 private:
  // Whether an in-circle value is beyond a bound from its own angles, as it mostly is in a cluster
  // that is far smaller than the box. An angle's cosine and sine each have a permanent of at most
  // the product of its two offsets' lengths, and that is at most |cosine| + |sine|. The spare u in
  // the bound covers their being rounded.
  template <class T>
  static auto is_clear(T value, const Angle<T>& from, const Angle<T>& to) -> decltype(value > 0) {
    const T first = magnitude(from.cosine) + magnitude(from.sine);
    const T second = magnitude(to.cosine) + magnitude(to.sine);
    return magnitude(value) > incircle_error(2 * first * second, first + second);
  }

  double orient_error_;
  float float_orient_error_;  // no less
  double incircle_error_;
  unsigned overflows_;  // a bit for every lane, if a NaN may come from real points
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
