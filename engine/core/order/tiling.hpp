// From the caller's rows to sorted, distinct tiles: validate, partition, sort, deduplicate.
#pragma once

#include <cstddef>
#include <cstdint>

#include "order/sites.hpp"
#include "order/tile.hpp"

namespace naw::detail {

template <std::size_t Dim>
struct Tiling {
  /// Site 0 is the vertex at infinity, with NaN for coordinates and naw::none for a row. Tiles
  /// leave gaps where duplicates were.
  SiteBuffer<Dim> storage;
  Tiles<Dim> tiles = {};
  std::size_t distinct = 0;
  std::size_t skipped = 0;

  /// Sets the ranks and `distinct` from the tiles' sizes.
  void rank_tiles() {
    distinct = 0;
    for (Tile<Dim>& tile : tiles) {
      tile.rank = static_cast<std::uint32_t>(distinct);
      distinct += tile.size;
    }
  }
};

/// Tiles follow the data, by k-d cuts down to blocks and then strips, and never the thread count.
/// Unless it is null, `representatives` must map each row to itself; duplicates and skipped rows
/// are then corrected. Throws for a non-finite point unless `skip_invalid`.
template <std::size_t Dim>
Tiling<Dim> make_tiling(const Job& job, const Source<Dim>& source, const TileShape& shape,
                        bool skip_invalid, std::uint32_t* representatives);

/// The same, but as at most one tile, in the order `less`.
template <std::size_t Dim>
Tiling<Dim> make_one_tile(const Job& job, const Source<Dim>& source, PointOrder<Dim> less,
                          bool skip_invalid, std::uint32_t* representatives);

/// Tells the job that these are the tiles that it has to sweep.
template <std::size_t Dim>
void begin_sweep(const Job& job, const Tiling<Dim>& tiling) {
  job.control().stats().swept_points = tiling.distinct;
  job.control().stats().tiles = tiling.tiles.size();
  job.control().begin(Phase::sweep, tiling.distinct);
}

}  // namespace naw::detail
