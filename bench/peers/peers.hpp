// The adapters, one source file each.
#pragma once

#include "contender.hpp"

namespace naw::bench {

/// From this size up, NAW's main rows pay for a new engine, and so for fresh memory, in each call.
inline constexpr std::size_t new_engine_size = 100'000;

Contender naw_delaunay(unsigned threads);
Contender naw_delaunay_reused(unsigned threads);

Contender cgal_delaunay();
Contender qhull_delaunay();
Contender shull_delaunay();
Contender sweepline_delaunay();

}  // namespace naw::bench
