// Which points of a zone matter beyond it. Both tests may say yes too often, and never too seldom.
//
// A triangle whose circle is inside a zone is a triangle of the whole survey, since no other zone
// has a point there. So a triangle of the whole that leaves the zone, or comes within `margin` of
// its edge, has for its corners there only frontier points: those on the zone's own hull, or on a
// circle of its own triangulation that reaches as far.
//
// All this holds with constrained edges too, if every triangulation has all of them. A circle may
// then hold points that are hidden behind one, but no further point can change what is hidden.
#pragma once

#include <cstdint>
#include <vector>

#include <naw/triangulation.hpp>

#include "pipeline/cloud/zones.hpp"
#include "runtime/job.hpp"

namespace naw::io {

/// The frontier of the zone `area`, whose points these are. Ascending.
detail::Buffer<std::uint32_t> frontier_of(const detail::Job& job, const Triangulation& mesh,
                                          Points2 points, const Rectangle& area, double margin);

/// The corners of the triangles that meet a finite rectangle. Ascending.
detail::Buffer<std::uint32_t> corners_meeting(const detail::Job& job, const Triangulation& mesh,
                                              Points2 points, const Rectangle& area);

}  // namespace naw::io
