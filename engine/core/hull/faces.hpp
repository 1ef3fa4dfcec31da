// From the hull of the symbolically moved points back to the true one.
#pragma once

#include <cstdint>
#include <vector>

#include "mesh/store.hpp"
#include "order/tiling.hpp"
#include "predicates/point.hpp"

namespace naw::detail {

/// The faces of a hull, as loops of vertices.
struct Polygons {
  std::vector<std::uint32_t> ends;  ///< Where each loop ends in `corners`.
  std::vector<std::uint32_t> corners;
  std::vector<std::uint32_t> of_triangle;
};

/// Makes each face a fan from its least corner, so that the triangles depend on the coordinates
/// alone, and drops the vertices inside edges and faces. Lists the faces unless `polygons` is null.
/// The points must not all be coplanar.
FacetStore true_surface(const Job& job, FacetStore surface, const Tiling<3>& tiling,
                        Polygons* polygons);

/// The vertices of a surface, ascending. Each is below `sites`.
Buffer<std::uint32_t> vertices_of(const Job& job, const FacetStore& surface, std::size_t sites);

}  // namespace naw::detail
