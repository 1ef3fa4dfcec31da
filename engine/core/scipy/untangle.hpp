#pragma once

#include "runtime/job.hpp"
#include "scipy/dual.hpp"

namespace naw::detail {

/// Makes each closed region with finite vertices a simple, counter-clockwise polygon. A diagram in
/// which rounding has spoiled no region is left as it is.
void untangle(const Job& job, Points2 points, Dual& dual);

}  // namespace naw::detail
