// These loops are written to be vectorised: each choice selects between two numbers.
#include "query/natural_lanes.hpp"

#include <cmath>

#include "predicates/determinants.hpp"

namespace naw::detail {
namespace {

/// Below this area, the products of a facet's lengths may underflow.
constexpr double least_facet_area = 0x1p-300;

Point2 either_point(bool first, const Point2& a, const Point2& b) {
  return {first ? a[0] : b[0], first ? a[1] : b[1]};
}

double squared_size(const Point2& a) { return a[0] * a[0] + a[1] * a[1]; }

struct FacetCircle {
  Point2 twice_centre;
  double squared_diameter;
};

/// Finds the circle of a corner and the edges that leave it and arrive at it. If the corner has the
/// widest angle, their cross product is off by a few roundings times diameter / longest edge, and
/// the centre by that times the diameter. A weight multiplies the centre by an edge, which leaves a
/// few roundings of the squared diameter.
FacetCircle circle_at_corner(const Point2& corner, const Point2& leaving, const Point2& arriving) {
  const double area = cross(arriving, leaving);
  const double per_area = 1 / area;
  const double out = squared_size(leaving);
  const double in = squared_size(arriving);
  const Point2 diameter = {-(out * arriving[1] + in * leaving[1]) * per_area,
                           (out * arriving[0] + in * leaving[0]) * per_area};
  const double square = squared_size(diameter);
  return {{2 * corner[0] + diameter[0], 2 * corner[1] + diameter[1]},
          std::abs(area) > least_facet_area ? square : infinite};
}

}  // namespace

std::size_t NaturalLanes::judge(Isa isa, std::size_t size) {
  return run_wide(isa, [this, size](auto /*width*/) {
    std::size_t unsure = 0;
    for (std::size_t i = 0; i < size; ++i) {
      const Point2 p = place[i];
      const Point3 a = lifted(Point2{to.x[i] - p[0], to.y[i] - p[1]});
      const Point3 b = lifted(Point2{from.x[i] - p[0], from.y[i] - p[1]});
      const Point3 c = lifted(Point2{apex.x[i] - p[0], apex.y[i] - p[1]});
      const double depth = determinant(a, b, c);
      const double error = incircle_error(permanent(a, b, c), a[2] + b[2] + c[2]);
      const double sign = depth > 0 ? 1 : -1;
      const double found = std::abs(depth) > error ? sign : 0;
      verdict[i] = found;
      unsure += found == 0 ? 1 : 0;
    }
    return unsure;
  });
}

void NaturalLanes::weigh(Isa isa, std::size_t size) {
  run_wide(isa, [this, size](auto /*width*/) {
    const auto step = [](const Point2& start, const Point2& end) {
      return Point2{end[0] - start[0], end[1] - start[1]};
    };
    for (std::size_t i = 0; i < size; ++i) {
      const bool enters = verdict[i] > 0;
      const Point2 p = place[i];
      const Point2 a = to[i];
      const Point2 b = from[i];
      const Point2 c = either_point(enters, apex[i], p);
      const Point2 ab = step(a, b);
      const Point2 bc = step(b, c);
      const Point2 ca = step(c, a);

      const double facing_a = squared_size(bc);
      const double facing_b = squared_size(ca);
      const bool a_is_wider = facing_a > facing_b;
      const bool c_is_widest = squared_size(ab) > (a_is_wider ? facing_a : facing_b);
      const auto at_widest = [&](const Point2& at_a, const Point2& at_b, const Point2& at_c) {
        return either_point(c_is_widest, at_c, either_point(a_is_wider, at_a, at_b));
      };
      const FacetCircle circle = circle_at_corner(step(p, at_widest(a, b, c)),
                                                  at_widest(ab, bc, ca), at_widest(ca, ab, bc));

      const double of_a = cross(circle.twice_centre, bc);
      const double of_b = cross(circle.twice_centre, ca);
      const double of_c = cross(circle.twice_centre, ab);
      const double beyond = apex_height[i];
      const double c_height = enters ? beyond : 0;
      moment[i] = of_a * to_height[i] + of_b * from_height[i] + of_c * c_height;
      // A facet's three weights sum to zero, and the place's own is left out.
      weight[i] = enters ? 0 : -of_c;
      doubt[i] = circle.squared_diameter;
      relief[i] = std::abs(to_height[i]) + std::abs(from_height[i]) + std::abs(c_height);
    }
  });
}

}  // namespace naw::detail
