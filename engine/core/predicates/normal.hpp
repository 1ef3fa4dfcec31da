#pragma once

#include <cmath>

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

/// (a - c) x (b - c), to about 1e-13 of its length however thin, large or small the triangle.
ScaledVector normal(const Point3& a, const Point3& b, const Point3& c);

/// From p to the line through the distinct points a and b, to many digits however near it is.
double distance_from_line(const Point2& a, const Point2& b, const Point2& p);

}  // namespace naw::detail
