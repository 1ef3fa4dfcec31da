// The triangles that would take the place of a vertex.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "mesh/facets.hpp"
#include "predicates/box_filter.hpp"

namespace naw::detail {

/// The constrained Delaunay triangulation of the ring of a vertex's neighbours. Here a Vertex is a
/// place in that ring.
///
///        2 --- 1        Its triangles fill the first slots. Behind each side is one more, whose
///      /   \   | \      half-edge 0 is that side's twin: side k runs from corner k.
///     3  hub \ |  0
///      \       | /
///        4 --- 5
class Hole {
 public:
  explicit Hole(const PlaneFilter& filter) : filter_(filter) {}

  /// The ring is counter-clockwise around the hub, which is inside it or on its last side.
  void fill(const Point2& hub, std::span<const Point2> ring);

  [[nodiscard]] std::size_t triangle_count() const { return ring_.size() - 2; }
  [[nodiscard]] Facets facets() { return {corners_.data(), twins_.data()}; }
  [[nodiscard]] const Triangle& corners(std::size_t triangle) const { return corners_[triangle]; }
  /// Whether a half-edge of a triangle is a side of the ring.
  [[nodiscard]] bool is_side(Edge e) { return slot_of(facets().twin(e)) >= triangle_count(); }

  /// A triangle that holds a place in the ring. The search begins at the triangle `start`.
  [[nodiscard]] std::size_t triangle_at(const Point2& place, std::size_t start) const;

 private:
  /// A corner of what is left of the ring.
  struct Corner {
    std::uint32_t before;
    std::uint32_t after;
    /// The half-edge behind the side that starts here.
    Edge behind;
  };

  void clip_ears(const Point2& hub);
  void clip_ear(std::uint32_t corner, Facet slot);
  void flip_to_delaunay();
  [[nodiscard]] bool is_beyond(std::size_t triangle, std::size_t k, const Point2& place) const;

  const PlaneFilter& filter_;
  std::span<const Point2> ring_;
  std::vector<Corner> left_;
  std::vector<Triangle> corners_;
  std::vector<Triangle> twins_;
  /// The edges that may not be Delaunay.
  std::vector<Edge> pending_;
};

}  // namespace naw::detail
