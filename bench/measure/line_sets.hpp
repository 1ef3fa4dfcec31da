// Points with segments, in the unit square. The segments form wavy lines that do not meet.
#pragma once

#include <cstddef>
#include <cstdint>

#include "peers/contender.hpp"

namespace naw::bench {

/// Uniform points, and then those of 200 lines of 100 long segments: `size` in all. A small set has
/// fewer segments.
PointSet breaklines_set(std::size_t size, std::uint64_t seed);

/// All the points lie on 200 lines, and are joined in order.
PointSet contours_set(std::size_t size, std::uint64_t seed);

}  // namespace naw::bench
