// The figures that show triangles. Points must be of the `uniform` shape, in [-250, 250]^2.
#pragma once

#include <span>
#include <string>

#include "trace.hpp"

namespace naw::bench {

/// The paper's Figure 1: five steps of its sweep, and the downward facets of the last.
std::string draw_insertions(Points2 points, std::span<const Snapshot> steps);

/// The tiles of `many`, and the triangles of `few` by whether they join two tiles.
std::string draw_tiles(Points2 many, Points2 few);

}  // namespace naw::bench
