#pragma once

#include <span>

#include <naw/constrained.hpp>

#include "verify/audit.hpp"

namespace naw::detail {

/// Checks that the paths follow their segments, that the constrained edges are theirs and no
/// others, and that each added point is on the paths that it names. `points` include the added
/// ones.
void check_paths(const Job& job, Points2 points, std::span<const Segment> segments,
                 const ConstrainedTriangulation& mesh);

}  // namespace naw::detail
