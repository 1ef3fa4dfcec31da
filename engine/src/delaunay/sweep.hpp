#pragma once

#include <cstdint>
#include <vector>

#include "delaunay/plane_mesh.hpp"
#include "order/tile.hpp"

namespace naw::detail {

/// Triangulates a tile by the NAW sweep, in the slots from 2 * tile.rank. It stops early if it
/// replaces more than `budget` facets a point, and sets `swept` to the number of points it took.
Piece sweep(PlaneMesh mesh, const Tile<2>& tile, std::int64_t budget, std::uint32_t& swept);

/// Sweeps the whole tile, and returns the facets, ghosts included, that each point from the third
/// saw. It is for the figures.
std::vector<std::int64_t> count_visible(PlaneMesh mesh, const Tile<2>& tile);

}  // namespace naw::detail
