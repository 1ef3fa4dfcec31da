// Exact geometric signs, for all finite doubles. They expect the default floating-point mode.
#pragma once

#include "predicates/point.hpp"

namespace naw::detail {

/// +1 if a, b, c turn counter-clockwise, -1 if clockwise, 0 if they are collinear.
/// Swapping two arguments negates the result.
[[gnu::pure]] int orient(const Point2& a, const Point2& b, const Point2& c);

/// For counter-clockwise a, b, c: +1 if d is inside their circle, -1 if outside, 0 if on it.
/// Swapping two arguments negates the result.
[[gnu::pure]] int incircle(const Point2& a, const Point2& b, const Point2& c, const Point2& d);

/// incircle() with ties broken as if each point were raised off the paraboloid by an infinitesimal,
/// infinitely larger for a later point in (x, y) order. So it depends on coordinates alone, and is
/// never 0 for distinct points that are not all collinear.
[[gnu::pure]] int perturbed_incircle(const Point2& a, const Point2& b, const Point2& c,
                                     const Point2& d);

}  // namespace naw::detail
