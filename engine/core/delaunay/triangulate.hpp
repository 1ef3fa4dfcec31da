#pragma once

#include <naw/options.hpp>
#include <naw/triangulation.hpp>

#include "delaunay/result.hpp"
#include "order/tile.hpp"
#include "runtime/job.hpp"

namespace naw::detail {

/// Order, sweep and merge.
SweptMesh sweep_points(const Job& job, Points2 points, const Options& options,
                       const TileShape& shape);

/// The whole Delaunay job: order, sweep, merge, result.
Triangulation triangulate(const Job& job, Points2 points, const Options& options,
                          const TileShape& shape = {});

}  // namespace naw::detail
