// From the hull of the symbolically moved points back to the true one.
#pragma once

#include <cstdint>
#include <vector>

#include "mesh/store.hpp"
#include "predicates/point.hpp"

namespace naw::detail {

/// The edges whose two facets are exactly coplanar.
class FlatEdges {
 public:
  FlatEdges(const Job& job, const FacetStore& surface, const Point3* points);

  [[nodiscard]] bool any() const { return any_; }
  [[nodiscard]] bool contains(Edge e) const { return flat_[index(e)]; }

 private:
  Buffer<bool> flat_;
  bool any_;
};

/// The vertices where three different planes meet, ascending. Each vertex is below `sites`.
Buffer<std::uint32_t> true_corners(const Job& job, const FacetStore& surface, const Point3* points,
                                   std::size_t sites, const FlatEdges& flat);

/// The faces of a hull, as loops of vertices.
struct Polygons {
  std::vector<std::uint32_t> ends;  ///< Where each loop ends in `corners`.
  std::vector<std::uint32_t> corners;
  std::vector<std::uint32_t> of_triangle;
};

/// Makes each face a fan from its least corner, so that the triangles depend on the coordinates
/// alone. Every vertex must be a true corner.
Polygons fan_faces(const FacetStore& surface, const Point3* points, const FlatEdges& flat);

}  // namespace naw::detail
