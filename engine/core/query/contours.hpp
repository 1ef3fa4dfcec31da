// Contour lines of a mesh that may be one part of a larger surface. Lines that reach the rim come
// back raw, with the edges at their ends. Joining those of all parts by their edges, finishing each
// with finish_contour, and sorting by level and then by points gives the bytes of naw::contours.
//
// In these calls `values` has one for each row, and `levels` are finite, ascending and distinct.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include <naw/constrained.hpp>
#include <naw/query.hpp>

#include "predicates/point.hpp"
#include "runtime/job.hpp"

namespace naw::detail {

/// For each level, how many triangles it passes through. It counts each triangle as progress.
std::vector<std::uint64_t> contour_sizes(const Job& job, const Submesh& mesh,
                                         std::span<const double> values,
                                         std::span<const double> levels);

/// The mesh edges at a line's ends, each as {vertex below the level, vertex at or above it}.
struct ContourEnds {
  Segment enters;
  Segment leaves;
};

struct ContourPieces {
  /// The rings, finished and in canonical order.
  Contours closed;
  /// The other lines, by ascending level. Each has one point for each edge crossed, repeats kept.
  Contours open;
  /// One for each open line.
  std::vector<ContourEnds> ends;
};

/// Traces every level. With its result, it needs about 50 bytes for each crossing, a byte for each
/// row (four from 255 levels up), and scratch for one block of triangles on each thread. It counts
/// up to two items of progress for each triangle.
ContourPieces trace_contours(const Job& job, const Submesh& mesh, Points2 points,
                             std::span<const double> values, std::span<const double> levels);

/// Turns a raw line into a finished one: drops repeated points, turns a ring to its canonical
/// start, and empties a line of no length. A ring leaves by the edge that it entered by, so its
/// last point repeats its first.
void finish_contour(std::vector<Point2>& line, bool is_ring);

}  // namespace naw::detail
