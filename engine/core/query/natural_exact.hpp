#pragma once

#include "query/natural_mesh.hpp"

namespace naw::detail {

/// Sibson's height at one place, right to rounding for any shape and scale, but slow. Neighbours
/// whose heights are not finite give the sum of those heights.
double exact_natural_height(const Job& job, const NaturalMesh& mesh, const NaturalSeed& seed,
                            Column heights);

}  // namespace naw::detail
