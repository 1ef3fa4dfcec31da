#pragma once

#include <span>

#include <naw/constrained.hpp>

#include "constrained/force.hpp"

namespace naw::detail {

/// The whole constrained job: sweep and force; and if segments cross, split them and do both again.
ConstrainedTriangulation constrain(const Job& job, Points2 points,
                                   std::span<const Segment> segments, const Options& options,
                                   const ForceTuning& tuning = {});

}  // namespace naw::detail
