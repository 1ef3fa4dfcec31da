#pragma once

#include <span>

#include "delaunay/plane_mesh.hpp"
#include "order/tile.hpp"
#include "runtime/isa.hpp"

namespace naw::detail {

/// Joins two pieces, where all of `left` precedes all of `right` in the lexicographic order that
/// starts with `axis`.
Piece merge(Isa isa, PlaneMesh mesh, const Piece& left, const Piece& right, Axis axis);

/// A piece in a row of them, and the seam between it and the one before.
struct Link {
  Piece piece;
  Seam seam;
};

/// Joins a whole row of up to most_tiles_abreast pieces, and overwrites it. The deepest seams go
/// first, and all those that share no piece go abreast.
Piece merge_row(Isa isa, PlaneMesh mesh, std::span<Link> row);

}  // namespace naw::detail
