#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "hull/solid.hpp"
#include "order/tile.hpp"

namespace naw::detail {

/// The hull of neighbouring tiles in their own slots, built from coarse to fine. Along a curve, a
/// sweep rebuilds a whole fan at each point; a point between two vertices replaces a few facets.
/// Gives up if it visits more than `budget` facets a point, and the slots are then as good as new.
std::optional<Solid> refine(const Job& job, Facets mesh, const Point3* points,
                            std::span<const Tile<3>> tiles, std::int64_t budget);

}  // namespace naw::detail
