#include "predicates/normal.hpp"

#include "predicates/determinants.hpp"
#include "predicates/fixed_point.hpp"
#include "predicates/stages.hpp"

namespace naw::detail {
namespace {

/// The cross product with the first-order rounding errors of its offsets and products put back.
Point3 compensated_normal(const Point3& a, const Point3& b, const Point3& c) {
  const Point3 u = a - c;
  const Point3 v = b - c;
  Point3 u_rest;
  Point3 v_rest;
  for (Axis k = 0; k < 3; ++k) {
    u_rest[k] = fixed_point::rounding_error(a[k], c[k], u[k]);
    v_rest[k] = fixed_point::rounding_error(b[k], c[k], v[k]);
  }
  Point3 n = cross_product(u_rest, v) - cross_product(v_rest, u);
  for (Axis k = 0; k < 3; ++k) {
    const auto [ux, uy] = seen_along(k, u);
    const auto [vx, vy] = seen_along(k, v);
    const double product = uy * vx;
    n[k] += std::fma(ux, vy, -product) - std::fma(uy, vx, -product);
  }
  return n;
}

}  // namespace

ScaledVector careful_normal(const Point3& a, const Point3& b, const Point3& c) {
  const double terms = taxicab(a - c) * taxicab(b - c);
  if (terms > 0x1p-400 && terms < 0x1p400) {
    const Point3 compensated = compensated_normal(a, b, c);
    if (taxicab(compensated) > 0x1p-58 * terms) return {compensated, 0};
  }
  return big_integer::normal(a, b, c);
}

double distance_from_line(const Point2& a, const Point2& b, const Point2& p) {
  const ScaledVector area = normal({a[0], a[1], 0}, {b[0], b[1], 0}, {p[0], p[1], 0});
  // The exponents are kept apart, so that no scale overflows.
  const int halved = is_finite(b - a) ? 0 : 1;
  const auto [x, y] = halved == 0 ? b - a : Point2{b[0] / 2 - a[0] / 2, b[1] / 2 - a[1] / 2};
  const int exponent = std::ilogb(std::max(std::abs(x), std::abs(y)));
  const double u = std::ldexp(x, -exponent);
  const double v = std::ldexp(y, -exponent);
  return std::ldexp(std::abs(area.vector[2]) / std::sqrt(u * u + v * v),
                    area.exponent - exponent - halved);
}

}  // namespace naw::detail
