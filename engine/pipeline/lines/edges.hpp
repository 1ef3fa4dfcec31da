// Small questions about a constrained mesh and its edges.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include <naw/constrained.hpp>

#include "pipeline/cloud/frontier.hpp"
#include "pipeline/run/context.hpp"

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

void sort_unique(std::vector<Segment>& edges);

/// The edges along the first `count` segments, in their order. Undirected, and perhaps repeated.
std::vector<Segment> edges_along(const ConstrainedTriangulation& mesh, std::size_t count);

/// The added points, with NaN for z.
std::vector<Row> crossings_of(const ConstrainedTriangulation& mesh);

/// What lines take that are triangulated by themselves. It is half of the engine's worst case.
inline constexpr std::uint64_t bytes_per_forced_segment = 240;

/// Words the fault of two segments that cross, from their indices.
using CrossingWords = std::function<Warning(std::size_t first, std::size_t second)>;

/// As constrained_delaunay(), for segments that may cross any number of times: it keeps to the
/// memory limit. Crossings are split, unless there are words to refuse them with.
ConstrainedTriangulation force_edges(Points2 points, std::span<const Segment> segments,
                                     const Memory& memory, Options call,
                                     const CrossingWords& refusal = {});

/// The triangles of the whole mesh that are among those of the submesh.
Marks kept_by(const Submesh& mesh);
/// The submesh of the triangles that are marked.
Submesh submesh_where(const Triangulation& mesh, const Marks& keep, const Options& call);

}  // namespace naw::io
