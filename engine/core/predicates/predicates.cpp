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
  // The corners of an upright rectangle are cocircular, which settles the cells of a grid.
  const auto is_opposite = [&](const Point2& far, const Point2& p, const Point2& q) {
    const Point2 one = {far[0], d[1]};
    const Point2 other = {d[0], far[1]};
    return (p == one && q == other) || (p == other && q == one);
  };
  if (is_opposite(a, b, c) || is_opposite(b, c, a) || is_opposite(c, a, b)) return 0;
  return sign_beyond(determinant(u, v, w), incircle_error(permanent(u, v, w), u[2] + v[2] + w[2]));
}

std::optional<int> filtered::orient(const Point3& a, const Point3& b, const Point3& c,
                                    const Point3& d) {
  const Point3 u = a - d;
  const Point3 v = b - d;
  const Point3 w = c - d;
  for (Axis k = 0; k < 3; ++k) {
    if (u[k] == 0 && v[k] == 0 && w[k] == 0) return 0;
  }
  const double height_sum = std::abs(u[2]) + std::abs(v[2]) + std::abs(w[2]);
  return sign_beyond(determinant(u, v, w), volume_error(permanent(u, v, w), height_sum));
}

std::optional<int> filtered::compare_distances(const Point2& a, const Point2& b,
                                               const Point2& from) {
  // Five roundings, where a cross product has four.
  const double first = lifted(a - from)[2];
  const double second = lifted(b - from)[2];
  return sign_beyond(first - second, cross_error(1.25 * (first + second)));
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

std::optional<int> fixed_point::orient(const Point3& a, const Point3& b, const Point3& c,
                                       const Point3& d) {
  std::array<Offset<3>, 3> o;
  if (!to_offsets<3, 3>({a, b, c}, d, o)) return std::nullopt;
  return determinant_sign(o, {o[0][2], o[1][2], o[2][2]});
}

std::optional<int> fixed_point::compare_distances(const Point2& a, const Point2& b,
                                                  const Point2& from) {
  std::array<Offset<2>, 2> o;
  if (!to_offsets<2, 2>({a, b}, from, o)) return std::nullopt;
  return sign(wide_lift(o[0]) - wide_lift(o[1]));
}

[[gnu::flatten, gnu::noinline]] int orient(const Point2& a, const Point2& b, const Point2& c) {
  if (const auto sign = filtered::orient(a, b, c)) return *sign;
  if (const auto sign = fixed_point::orient(a, b, c)) return *sign;
  return big_integer::orient(a, b, c);
}

[[gnu::flatten, gnu::noinline]] int incircle(const Point2& a, const Point2& b, const Point2& c,
                                             const Point2& d) {
  if (const auto sign = filtered::incircle(a, b, c, d)) return *sign;
  if (const auto sign = fixed_point::incircle(a, b, c, d)) return *sign;
  return big_integer::incircle(a, b, c, d);
}

[[gnu::flatten, gnu::noinline]] int orient(const Point3& a, const Point3& b, const Point3& c,
                                           const Point3& d) {
  if (const auto sign = filtered::orient(a, b, c, d)) return *sign;
  if (const auto sign = fixed_point::orient(a, b, c, d)) return *sign;
  return big_integer::orient(a, b, c, d);
}

bool collinear(const Point3& a, const Point3& b, const Point3& c) {
  for (Axis k = 0; k < 3; ++k) {
    if (orient(seen_along(k, a), seen_along(k, b), seen_along(k, c)) != 0) return false;
  }
  return true;
}

int compare_heights(const Point2& a, const Point2& b, const Point2& p, const Point2& q) {
  const Point2 u = b - a;
  const Point2 v = p - q;
  if (const auto sign = sign_beyond(cross(u, v), cross_error(cross_permanent(u, v)))) return *sign;
  using namespace fixed_point;
  if (std::array<Offset<2>, 3> o; to_offsets<2, 3>({a, b, p}, q, o)) {
    return sign(wide_cross(o[1], o[2]) - wide_cross(o[0], o[2]));
  }
  return big_integer::compare_heights(a, b, p, q);
}

int compare_distances(const Point2& a, const Point2& b, const Point2& from) {
  if (const auto sign = filtered::compare_distances(a, b, from)) return *sign;
  if (const auto sign = fixed_point::compare_distances(a, b, from)) return *sign;
  return big_integer::compare_distances(a, b, from);
}

}  // namespace naw::detail
