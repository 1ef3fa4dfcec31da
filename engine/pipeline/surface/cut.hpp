// Cuts a surface at the edge of the clip, and changes no height inside it.
//
// The points are triangulated again with the clip's edge, and with every edge that might otherwise
// give way: those along lines, those of the rim, and those of each triangle that the clip's edge
// touches. Any other lies between two untouched triangles, and so is still locally Delaunay. Each
// new triangle is thus within an old one.
//
// The new corners are rounded, which bends the edges that they cut. So that all parts agree on
// them, each has the true triangles all along the clip's edge, and cuts that strip by itself first.
#pragma once

#include "pipeline/surface/surface.hpp"

namespace naw::io {

/// Adds the new corners to the part. Those that no triangle uses become skipped rows.
void cut_at_clip(Surface& surface, Plan& plan);

/// Marks the points that the strip may need, and then the neighbours of all that are marked.
void mark_strip(Marks& marks, const Surface& surface, const Plan& plan);

}  // namespace naw::io
