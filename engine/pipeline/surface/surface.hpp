// From the kept points to their triangles: with any segments or lines, trimmed, and clipped.
#pragma once

#include "pipeline/lines/clip.hpp"
#include "pipeline/products/products.hpp"

namespace naw::io {

/// Goes through the stage of triangulating, and fills in the report. The vertices of lines and
/// crossings are added to the kept points. Unless is_plain(), their z become the winning heights.
Surface make_surface(Worksheet& sheet);

/// Gives the first of the points at each x and y the height that wins there.
void settle_heights(Worksheet& sheet, const Triangulation& mesh);

/// The edges along lines that the surface's triangles have.
std::vector<Segment> visible_lines(const Surface& surface);

}  // namespace naw::io
