// What a surface shows to be doubtful about its lines.
#pragma once

#include "pipeline/surface/surface.hpp"

namespace naw::io {

/// Whether lines give heights of their own, which every part must then compare with its points.
bool checks_line_heights(const Plan& plan);

/// Saves which of the lines' vertices in a part are far from the points around them. The mesh's
/// first segments are the lines' pieces, and the points on them still have their own heights.
void save_far_heights(const Part& part, std::size_t index, const ConstrainedTriangulation& mesh,
                      Plan& plan);

/// Nothing, unless lines more than double the width or the height of the points' box.
std::optional<Warning> doubt_about_extent(const Plan& plan);

/// All that there is to say of the lines, once every part is finished.
Warnings line_warnings(const Plan& plan);

}  // namespace naw::io
