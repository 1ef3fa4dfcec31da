// A planar triangulation in the making. It is the lower hull of the lifted points, closed by one
// vertex at infinity, so that neither the upper hull nor a rounded lift is ever built.
//
// A facet at infinity is a ghost: (infinity, a, b), for the hull edge from a to b with the outside
// on its left. Ghosts form a clockwise ring, each joined by its edge 1 to the next one's edge 2.
#pragma once

#include <array>
#include <cstdint>

#include "mesh/facets.hpp"
#include "predicates/point.hpp"

namespace naw::detail {

class PlaneMesh : public Facets {
 public:
  PlaneMesh(Facets facets, const Point2* points) : Facets(facets), points_(points) {}

  [[nodiscard]] const Point2& point(Vertex v) const { return points_[index(v)]; }

  [[nodiscard]] Vertex start(Facet ghost) const { return corner(ghost, 1); }
  [[nodiscard]] Vertex end(Facet ghost) const { return corner(ghost, 2); }
  [[nodiscard]] Facet after(Facet ghost) const { return Facet{index(twin(ghost, 1)) - 2}; }
  [[nodiscard]] Facet before(Facet ghost) const { return Facet{index(twin(ghost, 2)) - 1}; }

  void make_ghost(Facet f, Vertex a, Vertex b) const { set_corners(f, Vertex::infinity, a, b); }
  void chain(Facet first, Facet second) const {
    set_twin(first, 1, edge(second, 2));
    set_twin(second, 2, edge(first, 1));
  }

 private:
  const Point2* points_;
};

/// The triangulation of some of the points. For m points it owns 2m slots, and fills all but two.
/// A lone point has no edge, so its ring is a stand-in: one ghost from it to itself, in spare[0].
struct Piece {
  Facet ghost;  ///< Any one of the ring.
  std::array<Facet, 2> spare;
  Box<2> box;

  [[nodiscard]] bool is_lone_point() const { return ghost == spare[0]; }
};

}  // namespace naw::detail
