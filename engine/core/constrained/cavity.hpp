#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "constrained/pocket.hpp"
#include "delaunay/plane_mesh.hpp"

namespace naw::detail {

/// A mesh with what forcing needs besides. Like Facets, it is a view.
struct MarkedMesh : PlaneMesh {
  std::uint8_t* marks;  ///< For each half-edge, 1 if it is constrained.
  Edge* around;         ///< For each vertex, any half-edge that has it for its apex.

  [[nodiscard]] bool is_marked(Edge e) const { return marks[index(e)] != 0; }
};

/// The triangles that a segment crosses, and the half-edges around them.
///
///            . <-- left -- .
///          /  \    |     /   \.
///        a - - - - - - - - - - b
///          \   \   |   /     /
///            '-- right --> '
class Cavity {
 public:
  Cavity(MarkedMesh mesh, const PlaneFilter& filter) : mesh_(mesh), pocket_(filter) {}

  void clear();
  /// All three are added in the order of a walk from a to b.
  void add_facet(Facet f) { slots_.push_back(f); }
  void add_left(Edge e) { left_.push_back(e); }
  void add_right(Edge e) { right_.push_back(e); }

  /// Fills the same slots with constrained Delaunay triangles, and marks the new edge a-b.
  void refill();

 private:
  /// One side of the rim.
  struct Side {
    Edge inner;
    Edge outer;
    Vertex tail;
    std::uint8_t mark;
    std::uint32_t opposite = none;  ///< If the cavity is on both its sides: the other one.
  };

  void detach();
  Edge fill(std::span<Side> rim, Vertex end, std::span<const Facet> slots);

  MarkedMesh mesh_;
  Pocket pocket_;
  std::vector<Facet> slots_;
  std::vector<Edge> left_;
  std::vector<Edge> right_;
  std::vector<Side> rim_;  // counter-clockwise from a
};

}  // namespace naw::detail
