#pragma once

#include <span>
#include <string>

#include <naw/export.h>
#include <naw/constrained.hpp>
#include <naw/hull.hpp>
#include <naw/options.hpp>
#include <naw/points.hpp>
#include <naw/triangulation.hpp>

namespace naw {

/// True if nothing is wrong.
struct Verdict {
  /// The first fault found, in one line that names the triangle or row; empty if there is none.
  std::string fault;

  explicit operator bool() const noexcept { return fault.empty(); }
};

/// Checks in exact arithmetic that `triangles`, from any source, are a Delaunay triangulation of
/// `points`. Ties may be broken either way, and any one copy of a repeated point may be used.
/// Throws naw::Error for points that naw::delaunay would refuse. Of the options, it heeds
/// skip_invalid, stop_token and deadline.
[[nodiscard]] NAW_API Verdict verify(Points2 points, std::span<const Triangle> triangles,
                                     const Options& options = {});

/// The same, and checks the neighbours, boundary, duplicate map, counts and dimension too.
[[nodiscard]] NAW_API Verdict verify(Points2 points, const Triangulation& mesh,
                                     const Options& options = {});

/// The same for a constrained triangulation of the input `points` and `segments`. Each path must be
/// of constrained edges, and exactly along its segment or, if crossings were split, within 2^-44 of
/// the largest coordinate. Every other edge must be locally Delaunay.
[[nodiscard]] NAW_API Verdict verify(Points2 points, std::span<const Segment> segments,
                                     const ConstrainedTriangulation& mesh,
                                     const Options& options = {});

/// Checks in exact arithmetic that `triangles`, from any source, are the convex hull of `points`:
/// closed, facing outward, and with only true corners for vertices.
[[nodiscard]] NAW_API Verdict verify(Points3 points, std::span<const Triangle> triangles,
                                     const Options& options = {});

/// The same, and checks all else in the hull that is exact: not its planes and measures.
[[nodiscard]] NAW_API Verdict verify(Points3 points, const Hull& hull, const Options& options = {});
[[nodiscard]] NAW_API Verdict verify(Points2 points, const Hull& hull, const Options& options = {});

}  // namespace naw
