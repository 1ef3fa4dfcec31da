#pragma once

#include "support/geometry.hpp"

namespace naw::test {

/// The hull of points with small whole coordinates, each face a fan from its least corner. It tries
/// every triple (a, b, c): a must be the least point in a supporting plane, and b-c a whole side of
/// the face in that plane.
inline Faces<3> brute_force_hull(const Rows3& rows) {
  using Vector = std::array<double, 3>;
  const auto minus = [](Vector a, Vector b) {
    return Vector{a[0] - b[0], a[1] - b[1], a[2] - b[2]};
  };
  const auto dot = [](Vector a, Vector b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; };
  const auto cross = [](Vector a, Vector b) {
    return Vector{a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
  };
  const Rows3 points = sorted_distinct(rows);
  const auto is_facet = [&](Vector a, Vector b, Vector c) {
    const Vector normal = cross(minus(b, a), minus(c, a));
    bool solid = false;
    for (const Vector& p : points) {
      const double height = dot(normal, minus(p, a));
      solid |= height < 0;
      if (height < 0) continue;
      const double inward = dot(normal, cross(minus(c, b), minus(p, b)));
      const bool beyond_the_ends = inward == 0 && dot(minus(p, b), minus(p, c)) > 0;
      if (height > 0 || p < a || inward < 0 || beyond_the_ends) return false;
    }
    return solid;
  };
  Faces<3> faces;
  for (std::size_t a = 0; a < points.size(); ++a) {
    for (std::size_t b = a + 1; b < points.size(); ++b) {
      for (std::size_t c = a + 1; c < points.size(); ++c) {
        if (is_facet(points[a], points[b], points[c]))
          faces.insert({points[a], points[b], points[c]});
      }
    }
  }
  return faces;
}

}  // namespace naw::test
