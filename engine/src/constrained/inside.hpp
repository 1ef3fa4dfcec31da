#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include <naw/constrained.hpp>

namespace naw::detail {

/// For each triangle, 1 if it is behind an odd number of the segments from `first` up to `last`,
/// and else 0. Throws if those do not form closed rings.
std::vector<std::uint8_t> odd_side(const ConstrainedTriangulation& mesh, std::size_t first,
                                   std::size_t last, const Options& options = {});

}  // namespace naw::detail
