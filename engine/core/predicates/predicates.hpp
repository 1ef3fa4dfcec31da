// Exact geometric signs, for all finite doubles. They expect the default floating-point mode.
#pragma once

#include <span>

#include "predicates/point.hpp"

namespace naw::detail {

/// +1 if a, b, c turn counter-clockwise, -1 if clockwise, 0 if they are collinear.
/// Swapping two arguments negates the result.
[[gnu::pure]] int orient(const Point2& a, const Point2& b, const Point2& c);

/// For counter-clockwise a, b, c: +1 if d is inside their circle, -1 if outside, 0 if on it.
/// Swapping two arguments negates the result.
[[gnu::pure]] int incircle(const Point2& a, const Point2& b, const Point2& c, const Point2& d);

/// +1 if d is below the plane in which a, b, c turn counter-clockwise as seen from above, -1 if
/// above it, 0 if they are coplanar. Swapping two arguments negates the result.
[[gnu::pure]] int orient(const Point3& a, const Point3& b, const Point3& c, const Point3& d);

[[gnu::pure]] bool collinear(const Point3& a, const Point3& b, const Point3& c);

/// Whether `p`, which is none of them, is off the line or plane of up to three independent points.
inline bool extends_span(std::span<const Point3> basis, const Point3& p) {
  if (basis.size() == 2) return !collinear(basis[0], basis[1], p);
  return basis.size() < 2 || orient(basis[0], basis[1], basis[2], p) != 0;
}

/// The sign of |a - from| - |b - from|. From the origin, it says which is lifted higher.
[[gnu::pure]] int compare_distances(const Point2& a, const Point2& b, const Point2& from);

/// +1 if p is further than q to the left of the line from a to b, -1 if less far, 0 if as far.
[[gnu::pure]] int compare_heights(const Point2& a, const Point2& b, const Point2& p,
                                  const Point2& q);

}  // namespace naw::detail
