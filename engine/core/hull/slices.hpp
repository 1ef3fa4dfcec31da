#pragma once

#include <cstddef>

#include "order/tiling.hpp"

namespace naw::detail {

/// Voxels and other quantised points come in flat slices across a tile, and only a corner of a
/// slice's polygon can be a corner of the hull. Drops the others, whose every test in space would
/// be a tie, and returns how many they were.
std::size_t thin_slices(const Job& job, Tiling<3>& tiling);

}  // namespace naw::detail
