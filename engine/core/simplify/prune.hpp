#pragma once

#include "simplify/tin.hpp"

namespace naw::detail {

/// Removes vertices that are not held, until none is left without which all the spots would still
/// be within the tolerance. Every dropped spot must be listed. Its progress is one for each spot.
void prune_tin(const Job& job, const Tin& tin);

}  // namespace naw::detail
