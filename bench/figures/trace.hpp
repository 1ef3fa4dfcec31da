// Watches real sweeps.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include <naw/points.hpp>

namespace naw::bench {

/// The facets that each point saw, in the order of insertion. A seed point sees none.
using Counts = std::vector<std::int64_t>;

/// The paper's sweep: one, over all the lifted points.
Counts global_counts(Points2 points);

/// The default sweeps, tile after tile, ghosts included. The work of the seams is not counted.
Counts tiled_counts(Points2 points);

/// The hull of the lifted points, just after one of them went in.
struct Snapshot {
  std::size_t insertion;  ///< From 1.
  std::uint32_t row;
  std::int64_t visible;
  /// Input rows, counter-clockwise as seen from outside.
  std::vector<Triangle> facets;
};

/// The last `count` steps of the paper's sweep.
std::vector<Snapshot> last_insertions(Points2 points, std::size_t count);

/// The input rows of each of the default tiles.
std::vector<std::vector<std::uint32_t>> tile_rows(Points2 points);

}  // namespace naw::bench
