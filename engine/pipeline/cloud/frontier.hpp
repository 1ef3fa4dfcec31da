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

#include <atomic>
#include <cstdint>
#include <vector>

#include <naw/triangulation.hpp>

#include "pipeline/cloud/zones.hpp"
#include "query/barycentric.hpp"

namespace naw::io {

/// For each point or triangle, 1 if it is chosen and else 0.
using Marks = std::vector<std::uint8_t>;

/// Marks the corners of each triangle for which test(triangle) holds, in parallel.
template <class Test>
void mark_corners(Marks& marks, std::span<const Triangle> triangles, const Options& call,
                  const Test& test) {
  detail::run_job(detail::resources_here(), call, marks.size(), [&](const detail::Job& job) {
    job.for_indices(triangles.size(), [&](std::size_t t) {
      if (!test(triangles[t])) return;
      for (const std::uint32_t point : triangles[t])
        std::atomic_ref(marks[point]).store(1, std::memory_order_relaxed);
    });
  });
}

/// Exactly, with their edges. The corners are counter-clockwise, or two of them are the same.
bool triangle_meets(const std::array<detail::Point2, 3>& corners, const Rectangle& area);

/// The frontier of the zone `area`, whose points these are.
Marks frontier_of(const Triangulation& mesh, Points2 points, const Rectangle& area, double margin,
                  const Options& call = {});

/// The corners of the triangles that meet a finite rectangle.
Marks corners_meeting(const Triangulation& mesh, Points2 points, const Rectangle& area,
                      const Options& call = {});

/// Whether the triangle's circle may meet an area, whose sides may be infinite, or come within
/// `margin` of it.
bool circle_may_meet(const std::array<detail::Point2, 3>& corners, const Rectangle& area,
                     double margin);

/// Marks the points that would be neighbours of a place in that area, if it were inserted: the
/// corners of the triangles whose circles may meet it, and the ends of the hull's edges that face
/// it. They include its natural neighbours, and its nearest points.
void mark_neighbors_of(Marks& marks, const Triangulation& mesh, Points2 points,
                       const Rectangle& area, double margin, const Options& call);

}  // namespace naw::io
