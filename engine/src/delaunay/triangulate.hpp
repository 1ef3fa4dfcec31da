#pragma once

#include <naw/options.hpp>
#include <naw/triangulation.hpp>

#include "order/tile.hpp"
#include "runtime/job.hpp"

namespace naw::detail {

/// The whole Delaunay job: order, sweep, merge, result.
Triangulation triangulate(const Job& job, Points2 points, const Options& options,
                          const TileShape& shape = {});

}  // namespace naw::detail
