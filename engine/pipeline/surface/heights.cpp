// The steps that give a surface's vertices their final heights.
#include <algorithm>
#include <cmath>
#include <map>

#include "pipeline/surface/surface.hpp"

namespace naw::io {
namespace {

/// The edges along pieces that a rounded crossing has bent off their lines, each with its piece.
std::map<Segment, std::size_t> bent_edges(const Part& part, const ConstrainedTriangulation& mesh,
                                          const SettledLines& lines) {
  std::map<Segment, std::size_t> bent;
  for (std::size_t s = 0; s < lines.pieces.size(); ++s) {
    const auto is_off = [&](std::uint32_t v) {
      return detail::orient(lines.origins[s][0], lines.origins[s][1], xy_of(part.points[v])) != 0;
    };
    if (lines.is_draped[s] || std::ranges::none_of(mesh.path(s), is_off)) continue;
    for_each_piece(mesh, s, [&](Segment edge) { bent.insert({undirected(edge), s}); });
  }
  return bent;
}

/// A point exactly on a line misses the piece that a crossing has bent, by a rounding. Such points
/// are the corners of the slivers beside that piece, and take its height too.
void raise_beside_bends(Part& part, const ConstrainedTriangulation& mesh,
                        const SettledLines& lines) {
  struct Apex {
    std::uint32_t triangle;
    std::size_t corner, piece;
  };
  const std::map<Segment, std::size_t> bent = bent_edges(part, mesh, lines);
  const auto triangles = mesh.triangles();
  std::vector<Apex> pending;
  for (std::uint32_t t = 0; t < triangles.size() && !bent.empty(); ++t) {
    for (std::size_t k = 0; k < 3; ++k) {
      if ((mesh.constrained_edges()[t] >> k & 1) == 0) continue;
      const auto found = bent.find(undirected(edge_opposite(triangles[t], k)));
      if (found != bent.end()) pending.push_back({t, k, found->second});
    }
  }
  // The first piece has the last word.
  std::ranges::sort(pending, {}, &Apex::piece);
  while (!pending.empty()) {
    const auto [t, k, s] = pending.back();
    pending.pop_back();
    const auto [from, to] = lines.origins[s];
    const detail::Axis axis = std::abs(to[0] - from[0]) >= std::abs(to[1] - from[1]) ? 0 : 1;
    const auto [a, b] = edge_opposite(triangles[t], k);
    const auto [low, high] = std::minmax({part.points[a][axis], part.points[b][axis]});
    const detail::Point2 apex = xy_of(part.points[triangles[t][k]]);
    if (apex[axis] <= low || apex[axis] >= high || detail::orient(from, to, apex) != 0) continue;
    const auto [start, end] = lines.pieces[s];
    part.set_height(triangles[t][k],
                    height_along(lines.vertices[start], lines.vertices[end], apex));
    for (const std::size_t side : {(k + 1) % 3, (k + 2) % 3}) {
      const std::uint32_t next = mesh.neighbors()[t][side];
      if (next == none) continue;
      pending.push_back({next, detail::corner_of(mesh.neighbors()[next], t), s});
    }
  }
}

/// A point between the ends of a draped piece keeps its own height.
void raise_along_pieces(Part& part, const ConstrainedTriangulation& mesh,
                        const SettledLines& lines) {
  for (std::size_t s = 0; s < lines.pieces.size(); ++s) {
    const auto [a, b] = lines.pieces[s];
    const auto path = mesh.path(s);
    for (const std::uint32_t v : path) {
      if (lines.is_draped[s] && v != path.front() && v != path.back()) continue;
      part.set_height(v, height_along(lines.vertices[a], lines.vertices[b], xy_of(part.points[v])));
    }
  }
}

/// A crossing that has no height yet lies on the first of its segments.
void raise_crossings(Part& part, const ConstrainedTriangulation& mesh) {
  std::size_t v = part.points.size() - mesh.added_points().size();
  for (const AddedPoint& added : mesh.added_points()) {
    const auto path = mesh.path(added.segments[0]);
    if (std::isnan(part.points[v][2]))
      part.set_height(
          v, height_along(part.points[path.front()], part.points[path.back()], added.point));
    ++v;
  }
}

/// Where segments end or cross in a lake, they take the height that its water has without them.
void lay_on_water(Part& part, const ConstrainedTriangulation& mesh, const Plan& plan) {
  const SettledLines& lines = plan.lines->settled();
  const Options call = plan.stages.quiet();
  std::vector<std::uint32_t> vertices;
  std::vector<detail::Point2> places;
  for (std::size_t s = lines.pieces.size(); s < mesh.segment_count(); ++s) {
    for (const std::uint32_t v : mesh.path(s)) {
      vertices.push_back(v);
      places.push_back(xy_of(part.points[v]));
    }
  }
  if (places.empty()) return;
  const std::vector<double> levels = lines.heights_at(places, call);
  const Marks is_wet = plan.lines->floods(places, call);
  for (std::size_t i = 0; i < vertices.size(); ++i) {
    if (is_wet[i] != 0 && !std::isnan(levels[i])) part.set_height(vertices[i], levels[i]);
  }
}

}  // namespace

void settle_duplicates(Part& part, const Triangulation& mesh, const Context& context) {
  const HeightRule rule = context.recipe.duplicates;
  if (rule == HeightRule::first || mesh.vertex_count() == part.points.size()) return;
  const std::vector<double> heights =
      vertex_heights(mesh, part.view<3>(), rule, context.stages.quiet());
  const auto first = mesh.representatives();
  for (std::size_t p = 0; p < heights.size(); ++p) {
    if (first[p] == p) part.set_height(p, heights[p]);
  }
}

void raise_lines(Part& part, const ConstrainedTriangulation& mesh, const Plan& plan) {
  if (plan.lines) {
    raise_beside_bends(part, mesh, plan.lines->settled());
    raise_along_pieces(part, mesh, plan.lines->settled());
  }
  raise_crossings(part, mesh);
  if (plan.lines && plan.lines->has_lakes()) lay_on_water(part, mesh, plan);
}

}  // namespace naw::io
