#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "simplify/spots.hpp"

namespace naw::detail {

/// The spots that are corners of the convex hull, in order around it. There are fewer than three if
/// the spots are collinear.
std::vector<std::uint32_t> corner_spots(const Job& job, std::span<const Spot> spots);

}  // namespace naw::detail
