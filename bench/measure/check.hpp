// Judges a contender's triangles, outside the timing.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "peers/contender.hpp"

namespace naw::bench {

/// Says in one line how the triangles are wrong, or returns nothing if they are right. With
/// `rewind`, which is for peers since not all promise a winding, planar ones may go either way.
using Check = std::string (*)(const PointSet& points, std::vector<Triangle> triangles, bool rewind);

/// Accepts any exact Delaunay triangulation, however it breaks ties.
std::string check_delaunay(const PointSet& points, std::vector<Triangle> triangles, bool rewind);

/// Accepts the triangles of our constrained triangulation, once that is verified. So the points
/// must have no ties, and every contender must wind them counter-clockwise.
std::string check_constrained(const PointSet& points, std::vector<Triangle> triangles, bool rewind);

/// Accepts the exact hull, however it splits flat faces. Every contender must wind it outward.
std::string check_hull(const PointSet& points, std::vector<Triangle> triangles, bool rewind);

/// Accepts a Delaunay triangulation of some of the points that covers them all, and is within the
/// set's tolerance of each, to rounding. Of points with equal x and y, the first counts.
std::string check_simplified(const PointSet& points, std::vector<Triangle> triangles, bool rewind);

/// How many of the `rows` are corners of the triangles.
std::size_t count_vertices(std::span<const Triangle> triangles, std::size_t rows);

/// A hash that ignores the triangles' order. It recognises a result that was checked before.
std::uint64_t fingerprint(std::span<const Triangle> triangles);

}  // namespace naw::bench
