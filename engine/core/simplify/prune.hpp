#pragma once

#include "simplify/tin.hpp"

namespace naw::detail {

/// Removes vertices that are not held, for as long as all the spots stay within the tolerance.
/// Every dropped spot must be listed. Its progress is one for each spot.
void prune_tin(const Job& job, const Tin& tin);

}  // namespace naw::detail
