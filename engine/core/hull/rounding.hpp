#pragma once

#include <array>
#include <cmath>

#include "hull/swarm.hpp"
#include "predicates/determinants.hpp"

namespace naw::detail {

/// Maps points to floats, and planes to slabs that allow for all the rounding.
struct Rounding {
  /// Between these reaches, no product of three overflows a float.
  static constexpr float least_reach = 0x1p-30F;
  static constexpr float most_reach = 0x1p30F;

  Point3 origin;
  double scale;  ///< A power of two, from 2^-900 to 2^900.
  Point3 reach;  ///< No rounded coordinate is larger.

  [[nodiscard]] Point3 between(const Point3& from, const Point3& to) const {
    return {(to[0] - from[0]) * scale, (to[1] - from[1]) * scale, (to[2] - from[2]) * scale};
  }

  [[nodiscard]] std::array<float, 3> rounded(const Point3& p) const {
    return narrowed(between(origin, p));
  }

  static std::array<float, 3> narrowed(const Point3& v) {
    return {static_cast<float>(v[0]), static_cast<float>(v[1]), static_cast<float>(v[2])};
  }

  /// For the plane of a, b and c, which are counter-clockwise from above.
  //
  // The height of q is n . q - n . a. With e = 2^-24 and u = 2^-53, reaches X, Y and Z, and the
  // span S = |nx| X + |ny| Y + |nz| Z, which bounds both of those terms:
  //
  //   n, in doubles   Each component is a cross product of offsets of up to twice the reach, so nx
  //                   is off by 4 u (8 Y Z). It multiplies up to 2 X: 192 u X Y Z for all three.
  //   n . q           A term is rounded five times: n, q, the product and two sums. That is 5 e S.
  //   n . a           Is computed in doubles, and rounded to a float with the margin: e S.
  //   underflow       2^-150 in a float, times a factor below 2^64, a few times over.
  //
  // The margin has a quarter to spare in each, for the terms of higher order.
  [[nodiscard]] Slab slab(const Point3& a, const Point3& b, const Point3& c) const {
    const Point3 n = cross_product(between(a, b), between(a, c));
    const Point3 at = between(origin, a);
    const double level = n[0] * at[0] + n[1] * at[1] + n[2] * at[2];
    const double span =
        std::abs(n[0]) * reach[0] + std::abs(n[1]) * reach[1] + std::abs(n[2]) * reach[2];
    const double margin = 0x1p-21 * span + (0x1p-45 * reach[0] * reach[1] * reach[2] + 0x1p-80);
    return {narrowed(n), static_cast<float>(level - margin), static_cast<float>(level + margin)};
  }
};

}  // namespace naw::detail
