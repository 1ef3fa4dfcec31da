#include "predicates/predicates.hpp"

#include <cmath>
#include <cstdint>
#include <optional>

#include "predicates/determinants.hpp"
#include "predicates/fixed_point.hpp"
#include "predicates/stages.hpp"

namespace naw::detail {
namespace {

std::optional<int> sign_beyond(double value, double error) {
  if (std::abs(value) > error) return value > 0 ? 1 : -1;
  return std::nullopt;
}

}  // namespace

std::optional<int> filtered::orient(const Point2& a, const Point2& b, const Point2& c) {
  const Point2 u = a - c;
  const Point2 v = b - c;
  // An offset is zero only if it is exactly zero, which settles the lines of a grid.
  if ((u[0] == 0 || v[1] == 0) && (u[1] == 0 || v[0] == 0)) return 0;
  return sign_beyond(cross(u, v), cross_error(cross_permanent(u, v)));
}

std::optional<int> filtered::incircle(const Point2& a, const Point2& b, const Point2& c,
                                      const Point2& d) {
  const Point3 u = lifted(a - d);
  const Point3 v = lifted(b - d);
  const Point3 w = lifted(c - d);
  return sign_beyond(determinant(u, v, w), incircle_error(permanent(u, v, w), u[2] + v[2] + w[2]));
}

std::optional<int> fixed_point::orient(const Point2& a, const Point2& b, const Point2& c) {
  std::array<Offset<2>, 2> o;
  if (!to_offsets<2, 2>({a, b}, c, o)) return std::nullopt;
  return sign(wide_cross(o[0], o[1]));
}

std::optional<int> fixed_point::incircle(const Point2& a, const Point2& b, const Point2& c,
                                         const Point2& d) {
  std::array<Offset<2>, 3> o;
  if (!to_offsets<2, 3>({a, b, c}, d, o)) return std::nullopt;
  return determinant_sign(o, {wide_lift(o[0]), wide_lift(o[1]), wide_lift(o[2])});
}

[[gnu::flatten]] int orient(const Point2& a, const Point2& b, const Point2& c) {
  if (const auto sign = filtered::orient(a, b, c)) return *sign;
  if (const auto sign = fixed_point::orient(a, b, c)) return *sign;
  return big_integer::orient(a, b, c);
}

[[gnu::flatten]] int incircle(const Point2& a, const Point2& b, const Point2& c, const Point2& d) {
  if (const auto sign = filtered::incircle(a, b, c, d)) return *sign;
  if (const auto sign = fixed_point::incircle(a, b, c, d)) return *sign;
  return big_integer::incircle(a, b, c, d);
}

int perturbed_incircle(const Point2& a, const Point2& b, const Point2& c, const Point2& d) {
  if (const int sign = incircle(a, b, c, d)) return sign;
  // The determinant is linear in each height, so the last point's cofactor decides. It is not zero,
  // since no three distinct points of a circle are collinear.
  const Point2* last = &a;
  for (const Point2* p : {&b, &c, &d}) {
    if (precedes(*last, *p)) last = p;
  }
  if (last == &a) return orient(b, c, d);
  if (last == &b) return orient(c, a, d);
  if (last == &c) return orient(a, b, d);
  return orient(b, a, c);
}

}  // namespace naw::detail
