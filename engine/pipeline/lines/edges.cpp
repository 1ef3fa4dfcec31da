#include "pipeline/lines/edges.hpp"

#include <algorithm>
#include <cmath>

#include "formats/readers/binary.hpp"
#include "query/submesh.hpp"

namespace naw::io {

double height_along(const Row& a, const Row& b, const detail::Point2& place) {
  if (place == xy_of(a)) return a[2];
  if (place == xy_of(b)) return b[2];
  const detail::Axis k = std::abs(b[0] - a[0]) >= std::abs(b[1] - a[1]) ? 0 : 1;
  const double scale = std::isfinite(b[k] - a[k]) ? 1 : 0.5;
  const double share = (place[k] * scale - a[k] * scale) / (b[k] * scale - a[k] * scale);
  return std::lerp(a[2], b[2], std::clamp(share, 0.0, 1.0));
}

void sort_unique(std::vector<Segment>& edges) {
  std::ranges::sort(edges);
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
}

std::vector<Segment> edges_along(const ConstrainedTriangulation& mesh, std::size_t count) {
  std::vector<Segment> edges;
  for (std::size_t s = 0; s < count; ++s)
    for_each_piece(mesh, s, [&](Segment piece) { edges.push_back(undirected(piece)); });
  return edges;
}

std::vector<Row> crossings_of(const ConstrainedTriangulation& mesh) {
  std::vector<Row> rows;
  rows.reserve(mesh.added_points().size());
  for (const AddedPoint& added : mesh.added_points())
    rows.push_back({added.point[0], added.point[1], skipped_row[2]});
  return rows;
}

ConstrainedTriangulation force_edges(Points2 points, std::span<const Segment> segments,
                                     const Memory& memory, Options call,
                                     const CrossingWords& refusal) {
  call.crossings = refusal ? Crossings::refuse : Crossings::split;
  // The engine's estimate is for the worst case. It is held to that only for what crossings add.
  const std::uint64_t usual = bytes_per_forced_segment * segments.size();
  memory.require(usual, fmt::format("holding {} segments", segments.size()));
  constexpr std::uint64_t pages_never_touched = 16 << 20;
  call.memory_limit = capped_sum(memory.ceiling(), pages_never_touched + usual);
  try {
    return constrained_delaunay(points, segments, call);
  } catch (const Error& error) {
    if (error.code() == ErrorCode::memory_limit)
      memory.refuse_more("the lines and their crossings");
    const auto crossing = error.segments();
    if (!crossing || !refusal) throw;
    auto [file, cause] = refusal((*crossing)[0], (*crossing)[1]);
    throw Fault{.code = error.code(), .cause = std::move(cause), .file = std::move(file)};
  }
}

Marks kept_by(const Submesh& mesh) {
  Marks kept(mesh.whole().triangles().size());
  for (std::uint32_t t = 0; t < mesh.triangles().size(); ++t) kept[mesh.source(t)] = 1;
  return kept;
}

Submesh submesh_where(const Triangulation& mesh, const Marks& keep, const Options& call) {
  return detail::run_query(call, keep.size() / 2, 0, [&](const detail::Job& job) {
    return detail::submesh_of(job, mesh, keep);
  });
}

}  // namespace naw::io
