#pragma once

#include <cstddef>

#include "order/tile.hpp"

namespace naw::detail {

/// Results have the same triangles for any values.
struct HullTuning {
  /// A seam costs more in space than in the plane, so strips are wider.
  TileShape tiles = {.block_points = 4096,
                     .strip_width = 16,
                     .sweep_budget = 16,
                     .most_bucket_mates = 32,
                     .bunched_points = 4096};
  /// Fewer points than this are swept sooner than culled.
  std::size_t least_culled = 400;
};

}  // namespace naw::detail
