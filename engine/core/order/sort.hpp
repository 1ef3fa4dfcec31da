// Sorting and deduplicating sites. Of equal points the first is kept, and `representatives`, unless
// it is null, maps the rows of the others to its row.
#pragma once

#include <cstddef>
#include <cstdint>

#include "order/sites.hpp"
#include "order/tile.hpp"

namespace naw::detail {

/// The most that sort_into_strips() takes.
inline constexpr std::size_t most_block_points = 65535;

/// Cuts a block into strips and sorts each along its length, by one counting sort on the
/// coordinates. Appends the strips to `tiles`, with `begin` counted from the start of the block and
/// seams of depth 0. Returns false, having changed nothing, if the points are too bunched for that.
template <std::size_t Dim>
bool sort_into_strips(const Job& job, const Sites<Dim>& block, const TileShape& shape,
                      std::uint32_t* representatives, Tiles<Dim>& tiles);

/// Sorts any sites by comparison, and returns the distinct ones, which come first.
template <std::size_t Dim>
Sites<Dim> sort_distinct(const Job& job, const Sites<Dim>& sites, PointOrder<Dim> less,
                         std::uint32_t* representatives);

}  // namespace naw::detail
