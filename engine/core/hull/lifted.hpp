// Delaunay triangulation as the paper does it: one sweep of the points lifted to a paraboloid.
#pragma once

#include <cstdint>

#include <naw/triangulation.hpp>

#include "order/tiling.hpp"

namespace naw::detail {

/// One tile, in z(x(y)) order of the exactly lifted points.
Tiling<2> order_lifted(const Job& job, Points2 points, bool skip_invalid,
                       std::uint32_t* representatives);

Triangulation triangulate_lifted(const Job& job, Points2 points, const Options& options);

}  // namespace naw::detail
