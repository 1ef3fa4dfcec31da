#pragma once

#include "hull/tuning.hpp"
#include "order/sites.hpp"

namespace naw::detail {

/// Discards points that are provably not corners of the hull, and returns the others in their
/// order: non-finite ones and all copies of each corner too. Unless it has stepped aside and
/// returned the input itself, they are in `storage`.
Source<3> cull(const Job& job, const Points3& points, const HullTuning& tuning,
               SiteBuffer<3>& storage);
Source<2> cull(const Job& job, const Points2& points, const HullTuning& tuning,
               SiteBuffer<2>& storage);

}  // namespace naw::detail
