// From a part's points to its triangles: with any lines and segments, and trimmed.
#pragma once

#include "pipeline/run/plan.hpp"

namespace naw::io {

/// What the triangulation of a zone's own points has.
struct Census {
  /// Of the input: those that no lake has taken, and their distinct places.
  std::uint64_t points;
  std::uint64_t vertices;
  /// Those within the zone that only lines have.
  std::uint64_t added_vertices;
  std::uint64_t boundary;
  /// Those of segments, with each other and with lines.
  std::uint64_t crossings;
  std::int64_t dimension;
};

/// It is the surface of the whole cloud wherever it meets the part's area. The z of each vertex's
/// point is its final height.
struct Surface {
  Part part;
  Submesh mesh{};
  /// The edges of mesh.whole() that are along a line, in the order of their precedence.
  std::vector<Segment> lines{};
  Census census{};

  [[nodiscard]] const Row& least_corner(const Triangle& triangle) const {
    const auto place = [&](std::uint32_t p) { return xy_of(part.points[p]); };
    return part.points[std::ranges::min(triangle, {}, place)];
  }
  /// Each triangle belongs to the one part that holds its least corner.
  [[nodiscard]] bool owns(const Triangle& triangle) const {
    return std::ranges::max(triangle) < part.own || holds(part.area, least_corner(triangle));
  }
  [[nodiscard]] Shared<const Triangle> own_triangles(const Context& context) const;
  [[nodiscard]] Submesh own_mesh(const Context& context) const;
  /// For each point.
  [[nodiscard]] std::vector<double> heights(const Context& context) const;
};

/// The trimmed surface of all the part's points, which is yet to be simplified or clipped. `index`
/// is that of the part's zone.
Surface build_surface(Part part, std::size_t index, Plan& plan);

/// Its first step, which gives all the triangles. Points that share a place have their winning
/// height, but those on a line do not have the line's yet.
Surface triangulate(Part part, Plan& plan);

/// Whether the recipe may drop triangles, so that they must be counted.
bool drops_triangles(const Plan& plan);

/// Gives the vertices on lines, the crossings of segments, and the vertices in water their heights.
/// The mesh's segments are the lines' pieces, and then those of any file of segments.
void raise_lines(Part& part, const ConstrainedTriangulation& mesh, const Plan& plan);
/// Gives the first of the points at each x and y the height that wins there.
void settle_duplicates(Part& part, const Triangulation& mesh, const Context& context);

}  // namespace naw::io
