#pragma once

#include "delaunay/plane_mesh.hpp"
#include "runtime/isa.hpp"

namespace naw::detail {

/// Zips two triangulations into the triangulation of their union. Every point of `left` must
/// precede every point of `right` in the lexicographic order that starts with `axis`.
Piece merge(Isa isa, PlaneMesh mesh, const Piece& left, const Piece& right, Axis axis);

}  // namespace naw::detail
