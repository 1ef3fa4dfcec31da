#pragma once

#include <span>

#include <naw/query.hpp>

#include "query/frame.hpp"

namespace naw::detail {

/// Sets the cells whose centres are in the mesh, or within `rounding` of its rim. A value depends
/// on the triangles around its centre, and not on their order, the numbering of their corners, or
/// the window of the raster that `frame` is. It has max_grid_cells at most.
void paint(const Submesh& mesh, Points2 points, std::span<const double> heights,
           const GridFrame& frame, double rounding, std::span<double> cells,
           const Options& options);

/// Sets the same cells as paint(), to natural-neighbour heights. A value depends only on its centre
/// and on the triangles of its cavity. A centre just beyond the rim gets what paint() gives it.
void paint_natural(const Submesh& mesh, Points2 points, std::span<const double> heights,
                   const GridFrame& frame, double rounding, std::span<double> cells,
                   const Options& options);

}  // namespace naw::detail
