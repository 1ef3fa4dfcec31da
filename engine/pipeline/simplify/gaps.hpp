// A gap is a triangle of the input's surface that trimming or `inside` has dropped. Its corners are
// held, so it is a triangle of the simplified surface too. It is dropped there again, and no other
// is, however large.
#pragma once

#include <span>

#include "pipeline/simplify/choice.hpp"
#include "pipeline/surface/surface.hpp"

namespace naw::io {

/// Saves the gaps that a part owns, and holds the corners of all that its surface has.
void hold_gaps(const Surface& surface, std::size_t part, std::span<Role> roles, Plan& plan);

/// Drops the gaps from a simplified surface, at least where it meets `reach` or a clip's edge.
void drop_gaps(Surface& surface, const Rectangle& reach, const Plan& plan);

}  // namespace naw::io
