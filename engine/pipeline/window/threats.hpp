// Where one more point would change some triangles, or the hull. Each test may say yes too often,
// and never too seldom.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "pipeline/cloud/frontier.hpp"

namespace naw::io {

/// Its triangle, or the hull, is on its left.
struct DirectedEdge {
  detail::Point2 from, to;

  /// Whether some of the box is on the edge's line, or beyond it.
  [[nodiscard]] bool is_reached_by(const Rectangle& box) const;
};

/// The circle through the corners of a triangle, with its inside.
class Circle {
 public:
  /// They are counter-clockwise. Which is first makes no difference.
  explicit Circle(std::array<detail::Point2, 3> corners);

  [[nodiscard]] bool may_meet(const Rectangle& box) const;

  /// False if that is in any doubt.
  [[nodiscard]] bool has_centre_beyond(const DirectedEdge& edge) const;
  /// From now on, what is beyond the edge does not count. The edge must cross the whole circle, and
  /// have the centre beyond it.
  void hide_beyond(const DirectedEdge& edge) { wall_ = edge; }

 private:
  [[nodiscard]] bool may_meet_anywhere(const Rectangle& box) const;

  /// A place q, measured from `origin_`, is in it if the sum over both axes of
  /// square_ q^2 - linear_ q is at most 0.
  detail::Point2 origin_;
  double square_;
  detail::Point2 linear_;
  /// The farthest that another corner is from the origin, along an axis.
  double size_;
  std::optional<DirectedEdge> wall_;
};

/// The circle of a triangle. That of a sliver beside a constrained edge is huge, but most of it is
/// hidden behind the edge, where no point changes the triangle. `constrained` is the mesh's
/// constrained_edges(), or empty if it has none.
Circle visible_circle(std::uint32_t triangle, const Triangulation& mesh, Points2 points,
                      std::span<const std::uint8_t> constrained);

struct Threats {
  std::vector<Circle> circles;
  std::vector<DirectedEdge> hull_edges;

  /// Marks the boxes that meet any of the circles, or reach any of the edges.
  [[nodiscard]] Marks met_by(std::span<const Rectangle> boxes) const;
};

}  // namespace naw::io
