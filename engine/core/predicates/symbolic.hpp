// The predicates with their ties broken, by moving the points infinitesimally (Edelsbrunner and
// Muecke's simulation of simplicity). The moves depend on coordinates alone. For distinct points
// the result is never 0, and swapping two arguments negates it.
#pragma once

#include "predicates/point.hpp"

namespace naw::detail {

/// incircle(), as if each point were raised off the paraboloid: infinitely more for a later point
/// in (x, y) order. Four collinear points, which that leaves tied, then move sideways.
[[gnu::pure]] int perturbed_incircle(const Point2& a, const Point2& b, const Point2& c,
                                     const Point2& d);

/// orient(), as if each coordinate were lowered: infinitely more for an earlier point in (x, y, z)
/// order, and within a point for an earlier axis. So precedes(a, b, k) orders the moved points by
/// coordinate k.
[[gnu::pure]] int perturbed_orient(const Point3& a, const Point3& b, const Point3& c,
                                   const Point3& d);

/// orient() of the same moved points, on their coordinates u and v.
[[gnu::pure]] int perturbed_orient(const Point3& a, const Point3& b, const Point3& c, Axis u,
                                   Axis v);

}  // namespace naw::detail
