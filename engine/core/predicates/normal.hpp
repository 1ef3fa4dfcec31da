#pragma once

#include <cmath>

#include "predicates/determinants.hpp"
#include "predicates/point.hpp"

namespace naw::detail {

/// vector * 2^exponent, where the vector's squared length neither overflows nor underflows.
struct ScaledVector {
  Point3 vector;
  int exponent;

  [[nodiscard]] double vector_length() const {
    return std::sqrt(vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2]);
  }
};

inline double taxicab(const Point3& p) { return std::abs(p[0]) + std::abs(p[1]) + std::abs(p[2]); }

/// normal() of a triangle that is too thin, large or small for plain doubles.
ScaledVector careful_normal(const Point3& a, const Point3& b, const Point3& c);

/// (a - c) x (b - c), to about 1e-13 of its length however thin, large or small the triangle.
[[gnu::always_inline]] inline ScaledVector normal(const Point3& a, const Point3& b,
                                                  const Point3& c) {
  const Point3 u = {a[0] - c[0], a[1] - c[1], a[2] - c[2]};
  const Point3 v = {b[0] - c[0], b[1] - c[1], b[2] - c[2]};
  const double terms = taxicab(u) * taxicab(v);
  const Point3 rounded = cross_product(u, v);
  if (terms > 0x1p-400 && terms < 0x1p400 && taxicab(rounded) > 0x1p-8 * terms) return {rounded, 0};
  return careful_normal(a, b, c);
}

/// From p to the line through the distinct points a and b, to many digits however near it is.
double distance_from_line(const Point2& a, const Point2& b, const Point2& p);

}  // namespace naw::detail
