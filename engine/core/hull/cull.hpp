#pragma once

#include "hull/tuning.hpp"
#include "mesh/store.hpp"
#include "order/sites.hpp"

namespace naw::detail {

/// Discards points that are provably not corners of the hull, and returns the others in their
/// order: non-finite ones and all copies of each corner too. Unless it has stepped aside and
/// returned the input itself, they are in `storage`.
///
/// In space, the last polytope may take in all the points. It then goes to `hull`, with rows for
/// its corners. As in the hull of the moved points, some of those may be no true corners.
Source<3> cull(const Job& job, const Points3& points, const HullTuning& tuning,
               SiteBuffer<3>& storage, FacetStore* hull = nullptr);
Source<2> cull(const Job& job, const Points2& points, const HullTuning& tuning,
               SiteBuffer<2>& storage);

}  // namespace naw::detail
