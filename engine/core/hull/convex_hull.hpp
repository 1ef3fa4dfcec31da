#pragma once

#include <naw/hull.hpp>

#include "hull/tuning.hpp"
#include "runtime/job.hpp"

namespace naw::detail {

/// The whole hull job: cull, order, sweep, merge, result.
Hull build_hull(const Job& job, Points3 points, const Options& options,
                const HullTuning& tuning = {});
Hull build_hull(const Job& job, Points2 points, const Options& options,
                const HullTuning& tuning = {});

}  // namespace naw::detail
