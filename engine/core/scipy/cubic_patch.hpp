// The Clough-Tocher patch, in Bezier form. A triangle is cut in three at its centroid, and each
// piece is a cubic with ten ordinates. This is the piece on the edge from corner a to corner b:
//
//                         centre
//                  inner[a]    inner[b]
//            spoke[a]     middle      spoke[b]
//     value[a]    ahead[a]      behind[b]    value[b]
//
// The ordinates next to a corner lie in its tangent plane. `middle` makes the derivative across the
// edge linear along it, in the direction from this centroid to that of the triangle beyond. Both
// triangles then agree on it, so the surface is smooth, and an affine map of the plane changes
// nothing. Smoothness between the pieces makes each remaining ordinate the mean of three.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "query/barycentric.hpp"

namespace naw::detail {

struct TangentPlane {
  double value;
  Point2 gradient;
};

/// Half of the way from a to b, which cannot overflow.
inline Point2 half_way(const Point2& a, const Point2& b) {
  return {b[0] / 2 - a[0] / 2, b[1] / 2 - a[1] / 2};
}

/// How far a tangent plane rises over a third of an edge, given half of that edge.
inline double rise_over_third(const TangentPlane& plane, const Point2& half_edge) {
  return (plane.gradient[0] * half_edge[0] + plane.gradient[1] * half_edge[1]) * (2.0 / 3);
}

/// The cubic that all patches have along an edge, at a share of the way from a to b.
inline double cubic_on_edge(const TangentPlane& a, const TangentPlane& b, const Point2& half_edge,
                            double share) {
  const double rest = 1 - share;
  const double rise = b.value - a.value;
  const double ahead = rise_over_third(a, half_edge);
  const double behind = rise - rise_over_third(b, half_edge);
  return a.value + share * (3 * rest * (rest * ahead + share * behind) + share * share * rise);
}

/// Where the line between the centroids of two triangles meets their edge, as a share of the way
/// from a to b. Their third corners are `left` and `right` of it.
inline double crossing_of_centroids(const Point2& a, const Point2& b, const Point2& left,
                                    const Point2& right) {
  const Point2 half_edge = half_way(a, b);
  const double per_unit = 1 / std::max(std::abs(half_edge[0]), std::abs(half_edge[1]));
  const auto from_a = [&](const Point2& p) {
    const Point2 half = half_way(a, p);
    return Point2{half[0] * per_unit, half[1] * per_unit};
  };
  const Point2 edge = from_a(b);
  const auto along = [&](const Point2& p) { return edge[0] * p[0] + edge[1] * p[1]; };
  const Point2 to_left = from_a(left);
  const Point2 to_right = from_a(right);
  const double left_area = std::max(cross(edge, to_left), 0.0);
  const double right_area = std::max(cross(to_right, edge), 0.0);
  // The line between the third corners meets the edge here, and a centroid is (a + b + corner) / 3.
  const double of_corners = (right_area * along(to_left) + left_area * along(to_right)) /
                            ((left_area + right_area) * along(edge));
  return std::isfinite(of_corners) ? (1 + of_corners) / 3 : 0.5;
}

/// One place in one triangle, for any values at the corners.
class CubicPatch {
 public:
  /// crossings[k] is for the edge from corner k to the next, and `weights` are barycentric.
  CubicPatch(const std::array<Point2, 3>& corners, const std::array<double, 3>& crossings,
             const std::array<double, 3>& weights)
      : half_edges_{half_way(corners[0], corners[1]), half_way(corners[1], corners[2]),
                    half_way(corners[2], corners[0])},
        crossings_(crossings) {
    const std::size_t farthest = std::ranges::min_element(weights) - weights.begin();
    piece_ = corner_after[farthest];
    in_piece_ = {weights[piece_] - weights[farthest],
                 weights[corner_after[piece_]] - weights[farthest], 3 * weights[farthest]};
  }

  [[nodiscard]] double value_for(const std::array<TangentPlane, 3>& planes) const {
    const Ordinates net = ordinates_for(planes);
    const std::size_t a = piece_;
    const std::size_t b = corner_after[a];
    const auto [u, v, w] = in_piece_;
    // These are the four lines of the picture, from the bottom up.
    const double on_edge = u * u * (u * net.value[a] + 3 * v * net.ahead[a]) +
                           v * v * (v * net.value[b] + 3 * u * net.behind[b]);
    const double second = u * u * net.spoke[a] + 2 * u * v * net.middle[a] + v * v * net.spoke[b];
    const double third = u * net.inner[a] + v * net.inner[b];
    return planes[0].value + (on_edge + w * (3 * second + w * (3 * third + w * net.centre)));
  }

 private:
  /// All are taken from the first corner's value, so that a large offset costs no accuracy.
  struct Ordinates {
    std::array<double, 3> value, ahead, behind, spoke, middle, inner;
    double centre;
  };

  [[nodiscard]] Ordinates ordinates_for(const std::array<TangentPlane, 3>& planes) const {
    constexpr double third = 1.0 / 3;
    Ordinates net;
    for (std::size_t k = 0; k < 3; ++k) {
      net.value[k] = planes[k].value - planes[0].value;
      net.ahead[k] = net.value[k] + rise_over_third(planes[k], half_edges_[k]);
      net.behind[k] = net.value[k] - rise_over_third(planes[k], half_edges_[corner_before[k]]);
      net.spoke[k] = (net.value[k] + net.ahead[k] + net.behind[k]) * third;
    }
    for (std::size_t a = 0; a < 3; ++a) {
      const std::size_t b = corner_after[a];
      const auto between = [t = crossings_[a]](double from, double to) {
        return from + t * (to - from);
      };
      const double across_at_a = net.spoke[a] - between(net.value[a], net.ahead[a]);
      const double across_at_b = net.spoke[b] - between(net.behind[b], net.value[b]);
      net.middle[a] = between(net.ahead[a], net.behind[b]) + (across_at_a + across_at_b) / 2;
    }
    for (std::size_t k = 0; k < 3; ++k) {
      net.inner[k] = (net.spoke[k] + net.middle[k] + net.middle[corner_before[k]]) * third;
    }
    net.centre = (net.inner[0] + net.inner[1] + net.inner[2]) * third;
    return net;
  }

  std::array<Point2, 3> half_edges_;
  std::array<double, 3> crossings_;
  std::size_t piece_;               // the corner at which the piece's edge starts
  std::array<double, 3> in_piece_;  // the weights of that corner, the next, and the centroid
};

}  // namespace naw::detail
