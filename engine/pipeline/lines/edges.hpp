// Small questions about a constrained mesh and its edges.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include <naw/constrained.hpp>

#include "formats/row.hpp"
#include "predicates/point.hpp"

namespace naw::io {

/// Calls visit(piece) for each edge along a segment.
template <class Visit>
void for_each_piece(const ConstrainedTriangulation& mesh, std::size_t segment, const Visit& visit) {
  const auto path = mesh.path(segment);
  for (std::size_t i = 1; i < path.size(); ++i) visit(Segment{path[i - 1], path[i]});
}

/// The edge opposite corner k, with the triangle on its left.
inline Segment edge_opposite(const Triangle& triangle, std::size_t k) {
  return {triangle[(k + 1) % 3], triangle[(k + 2) % 3]};
}

inline Segment undirected(Segment edge) {
  return edge[0] < edge[1] ? edge : Segment{edge[1], edge[0]};
}

/// The z at `place` of the segment from `a` to `b`: exact at its ends, and if it is level.
double height_along(const Row& a, const Row& b, const detail::Point2& place);

inline detail::Point2 xy_of(const Row& point) { return {point[0], point[1]}; }

void sort_unique(std::vector<Segment>& edges);

/// The edges along the first `count` segments, in their order. Undirected, and perhaps repeated.
std::vector<Segment> edges_along(const ConstrainedTriangulation& mesh, std::size_t count);

/// The added points, with NaN for z.
std::vector<Row> crossings_of(const ConstrainedTriangulation& mesh);

inline Options splitting(Options call) {
  call.crossings = Crossings::split;
  return call;
}

/// For each triangle of the whole, 1 if it is among those of the submesh.
std::vector<std::uint8_t> kept_by(const Submesh& mesh);
/// The reverse.
Submesh submesh_where(const Triangulation& mesh, std::span<const std::uint8_t> keep,
                      const Options& call);

}  // namespace naw::io
