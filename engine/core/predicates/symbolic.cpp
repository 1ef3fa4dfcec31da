// Each determinant is a polynomial in the moves. Its sign is that of the first coefficient that is
// not zero, taking the terms from the largest down.
#include "predicates/symbolic.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <utility>

#include "predicates/determinants.hpp"
#include "predicates/predicates.hpp"

namespace naw::detail {
namespace {

/// Sorts the points, and returns the sign of the permutation.
template <class P, std::size_t Count>
int sort_with_parity(std::array<const P*, Count>& points) {
  int parity = 1;
  for (std::size_t i = 1; i < Count; ++i) {
    for (std::size_t j = i; j > 0 && precedes(*points[j], *points[j - 1]); --j) {
      std::swap(points[j], points[j - 1]);
      parity = -parity;
    }
  }
  return parity;
}

std::uint64_t hash(const Point2& p) {
  std::uint64_t state = 0;
  for (const double v : {p[0] + 0.0, p[1] + 0.0, 0.0}) {  // adding 0 makes -0 into 0
    state = (state ^ (state >> 32) ^ std::bit_cast<std::uint64_t>(v)) * 0x9e3779b97f4a7c15;
    state ^= state >> 29;
  }
  return state;
}

int compare(double a, double b) { return (a > b) - (a < b); }

/// The sign of component k of the normal of a, b, c.
int normal_sign(const Point3& a, const Point3& b, const Point3& c, Axis k) {
  for (const Axis other : {(k + 1) % 3, (k + 2) % 3}) {
    if (a[other] == b[other] && b[other] == c[other]) return 0;
  }
  return orient(seen_along(k, a), seen_along(k, b), seen_along(k, c));
}

/// The first term of sorted_tie() for points that all share coordinate K, as on a floor or a wall.
/// It needs only the least of them, and is 0 if the other three are collinear.
template <Axis K>
int level_tie(const Point3& a, const Point3& b, const Point3& c, const Point3& d) {
  const auto turn = [](const Point3& p, const Point3& q, const Point3& r) {
    const Point2 u = seen_along(K, p - r);
    const Point2 v = seen_along(K, q - r);
    const double value = cross(u, v);
    if (std::abs(value) > cross_error(cross_permanent(u, v))) return value > 0 ? 1 : -1;
    return normal_sign(p, q, r, K);
  };
  const bool b_first = precedes(b, a);
  const bool d_first = precedes(d, c);
  if (precedes(b_first ? b : a, d_first ? d : c)) return b_first ? turn(a, c, d) : -turn(b, c, d);
  return d_first ? turn(a, b, c) : -turn(a, b, d);
}

int sorted_tie(const Point3& a, const Point3& b, const Point3& c, const Point3& d) {
  for (Axis k = 0; k < 3; ++k) {  // a moves
    if (const int sign = normal_sign(b, c, d, k)) return -sign;
  }
  for (Axis k = 0; k < 3; ++k) {  // b moves along k: alone, and then with a along j
    if (const int sign = normal_sign(c, a, d, k)) return -sign;
    for (Axis j = 0; j < 3; ++j) {
      if (j == k) continue;
      const Axis third = 3 - j - k;
      if (const int sign = compare(c[third], d[third])) return k == (j + 1) % 3 ? sign : -sign;
    }
  }
  return 0;  // c equals d
}

int sorted_tie(const Point3& a, const Point3& b, const Point3& c, Axis u, Axis v) {
  if (const int sign = compare(c[v], b[v])) return sign;  // a moves along u
  if (const int sign = compare(b[u], c[u])) return sign;  // a along v
  if (const int sign = compare(a[v], c[v])) return sign;  // b along u
  return -1;                                              // b along u, with a along v
}

}  // namespace

[[gnu::noinline]] int perturbed_incircle(const Point2& a, const Point2& b, const Point2& c,
                                         const Point2& d) {
  if (const int sign = incircle(a, b, c, d)) return sign;
  std::array p = {&a, &b, &c, &d};
  // The last point rises, and the turn of the other three is its cofactor.
  std::size_t last = 0;
  for (std::size_t k = 1; k < p.size(); ++k) last = precedes(*p[last], *p[k]) ? k : last;
  const int turn = orient(last > 0 ? a : b, last > 1 ? b : c, last > 2 ? c : d);
  if (turn != 0) return last % 2 == 0 ? turn : -turn;
  const int parity = sort_with_parity(p);
  // All four are collinear, so one moves sideways. Choosing it by a hash of its coordinates keeps a
  // sweep along a line from rebuilding one whole side of the hull at every step.
  const auto lower_hash = [](const Point2* u, const Point2* v) { return hash(*u) < hash(*v); };
  return (std::max_element(p.begin(), p.end(), lower_hash) - p.begin()) % 2 ? parity : -parity;
}

[[gnu::noinline]] int perturbed_orient(const Point3& a, const Point3& b, const Point3& c,
                                       const Point3& d) {
  const auto is_level = [&](Axis k) { return a[k] == d[k] && b[k] == d[k] && c[k] == d[k]; };
  const int sign = is_level(2)   ? level_tie<2>(a, b, c, d)
                   : is_level(1) ? level_tie<1>(a, b, c, d)
                   : is_level(0) ? level_tie<0>(a, b, c, d)
                                 : orient(a, b, c, d);
  if (sign != 0) return sign;
  std::array p = {&a, &b, &c, &d};
  const int parity = sort_with_parity(p);
  return parity * sorted_tie(*p[0], *p[1], *p[2], *p[3]);
}

[[gnu::noinline]] int perturbed_orient(const Point3& a, const Point3& b, const Point3& c, Axis u,
                                       Axis v) {
  if (const int sign = orient({a[u], a[v]}, {b[u], b[v]}, {c[u], c[v]})) return sign;
  std::array p = {&a, &b, &c};
  const int parity = sort_with_parity(p);
  return u < v ? parity * sorted_tie(*p[0], *p[1], *p[2], u, v)
               : -parity * sorted_tie(*p[0], *p[1], *p[2], v, u);
}

}  // namespace naw::detail
