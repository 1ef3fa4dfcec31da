// From tiles to the hull of the symbolically moved points, as a store with no free slots. Where
// there were ties, some vertices may be no true corners, and some facets may have no area.
#pragma once

#include <cstdint>
#include <vector>

#include "hull/tuning.hpp"
#include "mesh/store.hpp"
#include "order/tiling.hpp"

namespace naw::detail {

/// Sweeps the tiles, or refines groups of them that are slow to sweep, and merges the pieces.
FacetStore wrap_tiles(const Job& job, const Tiling<3>& tiling, const HullTuning& tuning);

/// The paper's way, for a single tile: a flat seed, and then one sweep whatever it costs.
FacetStore sweep_whole(const Job& job, const Tiling<3>& tiling, std::int64_t seed_budget);

/// What the leading points span.
struct Span3 {
  std::vector<Point3> basis;     ///< Up to four points, which span as much as all of them do.
  std::uint32_t flat_start = 0;  ///< The points before the fourth of those.

  explicit Span3(const Tiling<3>& tiling);
};

}  // namespace naw::detail
