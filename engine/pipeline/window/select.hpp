// Chooses what to read for a raster's window, so that its cells are those of the whole survey.
//
// The cells depend on the triangles over the window, and on any ground that lines are draped on;
// search.hpp finds both. They also depend on the box around all the points, in three ways: it
// narrows a clip's grid, it decides whether lines are reprojected, and it sets the rounding within
// which a cell is on the rim. That box is somewhere between the one around the points that have
// been read and the one around the headers' boxes. Outer nodes are read until the difference is of
// no account.
#pragma once

#include "pipeline/run/plan.hpp"

namespace naw::io {

/// Whether the recipe has a window, and allows any input to go unread for it.
bool may_read_less(const Recipe& recipe);

/// The plan's inputs are open, and its lines have been read. Throws Faults.
Selection select_for_window(Plan& plan, LineCache& cache);

}  // namespace naw::io
