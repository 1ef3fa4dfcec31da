#pragma once

#include <cstdint>
#include <vector>

#include "order/tiling.hpp"

namespace naw::detail {

/// The rows of the corners of the planar hull, counter-clockwise from the least.
std::vector<std::uint32_t> convex_polygon(const Job& job, const Tiling<2>& tiling);

}  // namespace naw::detail
