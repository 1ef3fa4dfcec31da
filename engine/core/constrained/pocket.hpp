// The constrained Delaunay triangulation of one side of a segment's cavity.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "mesh/facets.hpp"
#include "predicates/box_filter.hpp"

namespace naw::detail {

/// A polygon whose every corner sees its base. Corners count from 1, counter-clockwise, and the
/// base runs from the last to the first. A point may be two corners, where the rim touches itself.
///
///        4           Its triangles fill the first slots. Behind each side is a ghost, whose
///      /   \   2     corners are at infinity: side k runs from corner k, and side 0 is the base.
///     /      3  \.
///    5 --------> 1
class Pocket {
 public:
  explicit Pocket(const PlaneFilter& filter) : filter_(filter) {}

  /// Starts another polygon, in the same memory.
  void clear();
  void add_corner(const Point2& p) { points_.push_back(p); }
  /// Takes expected time linear in the corners.
  void triangulate();

  [[nodiscard]] std::size_t corner_count() const { return points_.size() - 1; }
  [[nodiscard]] std::size_t triangle_count() const { return corner_count() - 2; }
  [[nodiscard]] Facets facets() { return {corners_.data(), twins_.data()}; }
  /// The half-edge behind a side.
  [[nodiscard]] Edge behind(std::size_t side) const {
    return edge(facet_in_slot(triangle_count() + side), 0);
  }

 private:
  struct Neighbors {
    std::uint32_t before;
    std::uint32_t after;
  };

  void choose_order();
  [[nodiscard]] bool dips(std::uint32_t corner) const;
  void insert(std::uint32_t corner, Facet slot);
  void legalize_around(std::uint32_t corner);

  const PlaneFilter& filter_;
  std::vector<Point2> points_;  // from NaN, for infinity
  std::vector<Neighbors> ring_;
  std::vector<std::uint32_t> order_;
  std::vector<Triangle> corners_;
  std::vector<Triangle> twins_;
  std::vector<Edge> pending_;
};

}  // namespace naw::detail
