#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "delaunay/plane_mesh.hpp"
#include "order/tile.hpp"

namespace naw::detail {

/// Enough tiles to keep a core busy, and few enough that their fronts stay in its first-level
/// cache.
inline constexpr std::size_t most_tiles_abreast = 32;

/// Triangulates up to most_tiles_abreast tiles by the NAW sweep, each in the slots from twice its
/// rank. They advance together, a point each in every round, and stop early if they replace more
/// than `budget` triangles a point. Returns the number of rounds.
std::uint32_t sweep(const Job& job, PlaneMesh mesh, std::span<const Tile<2>> tiles,
                    std::int64_t budget);

/// What sweep() has made of the first `points` of a tile.
Piece swept_piece(const Tile<2>& tile, std::uint32_t points);

/// Sweeps the whole tile, and returns the facets, ghosts included, that each point from the third
/// saw. It is for the figures.
std::vector<std::int64_t> count_visible(PlaneMesh mesh, const Tile<2>& tile);

}  // namespace naw::detail
