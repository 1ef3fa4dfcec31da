#pragma once

#include "pipeline/run/plan.hpp"

namespace naw::io {

/// Gives the vertices on lines, the crossings of segments, and the vertices in water their heights.
/// The mesh's segments are the lines' pieces, and then those of any file of segments.
void raise_lines(Part& part, const ConstrainedTriangulation& mesh, const Plan& plan);

}  // namespace naw::io
