#pragma once

#include "simplify/tin.hpp"

namespace naw::detail {

/// Greedy insertion: makes vertices of the listed spots, the worst of each range first, until all
/// the others are within the tolerance. Its progress is one for each listed spot.
void refine_tin(const Job& job, Tin& tin);

}  // namespace naw::detail
