#pragma once

#include <cstddef>

#include "order/tile.hpp"

namespace naw::detail {

/// Results have the same triangles for any values.
struct HullTuning {
  /// A seam costs more in space than in the plane, so strips are wider.
  TileShape tiles = {.block_points = 4096,
                     .largest_block = 12288,
                     .strip_width = 16,
                     .sweep_budget = 16,
                     .most_bucket_mates = 32,
                     .bunched_points = 4096};
  /// Fewer points than this are swept sooner than culled.
  std::size_t least_culled = 64;
  /// The same in the plane, where a sweep is cheaper.
  std::size_t least_fenced = 200;
  /// The rows in a part of the first round of the cull. Its lists fit the second-level cache.
  std::size_t first_part = 16384;
  /// Columns cost less for each point than a polytope, but more to set up.
  std::size_t least_for_columns = 65536;
  /// A group of tiles with this many points is worth a trial of how it sweeps.
  std::size_t least_refined = 128;
  /// The most points in such a group. A larger region is refined only if it is all slow to sweep.
  std::size_t most_refined = 32768;
  /// The facets that refining may visit for each point: about what the merges of runs would cost.
  std::int64_t refine_budget = 32;
};

}  // namespace naw::detail
