#include "pipeline/surface/cut.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <iterator>
#include <utility>

#include "constrained/inside.hpp"

namespace naw::io {
namespace {

using detail::Point2;

/// Tells the triangles so thin that an edge which rounding has bent may pass right through them.
class SliverTest {
 public:
  SliverTest(const Part& part, const Plan& plan) : points_(part.view<2>()) {
    // Of the largest coordinate, this is the most that a split segment may stray.
    constexpr double most_stray = 0x1p-44;
    const auto [low, high] = plan_view(plan.box());
    width_ = most_stray * std::max({-low[0], -low[1], high[0], high[1]});
  }

  bool operator()(const Triangle& triangle) const {
    using detail::operator-;
    std::array corners = detail::corners_of(triangle, points_);
    std::ranges::sort(corners);  // so that it rounds alike in every part
    const Point2 u = corners[1] - corners[0];
    const Point2 v = corners[2] - corners[0];
    return std::abs(detail::cross(u, v)) <
           width_ * std::max({v[0], std::abs(u[1]), std::abs(v[1])});
  }

 private:
  Points2 points_;
  double width_;
};

/// The corners of the touched triangles, and of the slivers that hang on them.
Marks strip_vertices(const Surface& surface, std::vector<std::uint32_t> strip, const Plan& plan) {
  const Triangulation& mesh = surface.mesh.whole();
  const SliverTest is_sliver(surface.part, plan);
  Marks vertices(surface.part.points.size());
  Marks is_seen(mesh.triangles().size());
  for (std::size_t i = 0; i < strip.size(); ++i) {
    for (const std::uint32_t v : mesh.triangles()[strip[i]]) vertices[v] = 1;
    for (const std::uint32_t next : mesh.neighbors()[strip[i]]) {
      if (next != none && std::exchange(is_seen[next], 1) == 0 && is_sliver(mesh.triangles()[next]))
        strip.push_back(next);
    }
  }
  return vertices;
}

/// An edge that the cut surface must have. A new corner takes its height from the old edge that it
/// cuts. Where the cuts through a sliver round to one point, the edge that comes first by kind and
/// rank wins: a shore, so that a lake stays flat, a line, or else that of the larger triangle,
/// which would otherwise be tilted.
struct ForcedEdge {
  enum Kind { clip, line, touched, rim };

  Segment ends;
  Kind kind;
  std::int64_t rank = 0;
};

/// In the order of their kinds. The clip's corners are the part's points from `first_new` on.
std::vector<ForcedEdge> edges_to_force(const Surface& surface, const Clip& clip,
                                       std::span<const std::uint32_t> touched,
                                       std::uint32_t first_new) {
  std::vector<ForcedEdge> edges;
  for (const auto& [a, b] : clip.pieces())
    edges.push_back({{first_new + a, first_new + b}, ForcedEdge::clip});
  for (const Segment& edge : surface.lines)
    edges.push_back({edge, ForcedEdge::line, std::ssize(edges)});

  std::vector<std::pair<int, Triangle>> by_size;
  for (const std::uint32_t t : touched) {
    Triangle triangle = surface.mesh.whole().triangles()[t];
    std::array corners = detail::corners_of(triangle, surface.part.view<2>());
    std::ranges::sort(corners);
    const detail::ScaledVector area = detail::twice_area(corners[0], corners[1], corners[2]);
    by_size.emplace_back(area.exponent + std::ilogb(area.vector[2]), triangle);
  }
  std::ranges::sort(by_size, std::greater());
  for (const auto& [size, triangle] : by_size) {
    for (std::size_t k = 0; k < 3; ++k)
      edges.push_back({undirected(edge_opposite(triangle, k)), ForcedEdge::touched, -size});
  }

  const Submesh& mesh = surface.mesh;
  for (std::size_t t = 0; t < mesh.triangles().size(); ++t) {
    for (std::size_t k = 0; k < 3; ++k) {
      if (mesh.neighbors()[t][k] == none)
        edges.push_back({edge_opposite(mesh.triangles()[t], k), ForcedEdge::rim});
    }
  }
  return edges;
}

/// The edges at the strip's vertices by themselves, cut where they cross. Its points are in the
/// order of their rows, so it is the same in every part.
class Strip {
 public:
  /// Adds the crossings to the part.
  Strip(Part& part, std::span<const ForcedEdge> edges, const Marks& is_in_strip, const Plan& plan)
      : edges_(edges), segment_of_(edges.size(), none) {
    Marks is_taken = is_in_strip;
    for (std::uint32_t e = 0; e < edges.size(); ++e) {
      const auto [a, b] = edges[e].ends;
      if (is_in_strip[a] == 0 && is_in_strip[b] == 0) continue;
      is_taken[a] = is_taken[b] = 1;
      segment_of_[e] = static_cast<std::uint32_t>(taken_edges_.size());
      taken_edges_.push_back(e);
    }
    for (std::uint32_t p = 0; p < is_taken.size(); ++p) {
      if (is_taken[p] != 0) point_of_.push_back(p);
    }
    std::ranges::sort(point_of_, {}, [&](std::uint32_t p) { return part.row(p); });
    std::vector<std::uint32_t> vertex_of(part.points.size());
    for (const std::uint32_t p : point_of_) {
      vertex_of[p] = static_cast<std::uint32_t>(vertices_.size());
      vertices_.push_back(part.points[p]);
    }
    for (const std::uint32_t e : taken_edges_)
      segments_.push_back({vertex_of[edges[e].ends[0]], vertex_of[edges[e].ends[1]]});

    mesh_ = force_edges(Points2(vertices_), segments_, plan.memory, plan.stages.quiet());
    for (std::size_t i = 0; i < mesh_.added_points().size(); ++i)
      point_of_.push_back(static_cast<std::uint32_t>(part.points.size() + i));
    part.append(crossings_of(mesh_));
  }

  /// Gives heights to the points from `first_new` on, and to any that a line is now bent through.
  void raise_cuts(Part& part, std::size_t first_new) const {
    const auto precedence = [&](std::uint32_t e) {
      return std::tuple(edges_[e].kind, edges_[e].rank, undirected(segments_[segment_of_[e]]));
    };
    std::vector<std::uint32_t> winners_last = taken_edges_;
    std::ranges::sort(winners_last, std::greater(), precedence);
    for (const std::uint32_t e : winners_last) {
      if (edges_[e].kind == ForcedEdge::clip) break;
      const auto [a, b] = undirected(segments_[segment_of_[e]]);
      for (const std::uint32_t v : mesh_.path(segment_of_[e])) {
        const std::uint32_t p = point_of_[v];
        if (p >= first_new || edges_[e].kind == ForcedEdge::line)
          part.set_height(p, height_along(vertices_[a], vertices_[b], xy_of(part.points[p])));
      }
    }
  }

  /// Appends what has become of all the edges of one kind, and returns where that ends.
  std::size_t add_pieces(ForcedEdge::Kind kind, std::vector<Segment>& pieces) const {
    for (std::size_t e = 0; e < edges_.size(); ++e) {
      if (edges_[e].kind != kind) continue;
      if (segment_of_[e] == none) {
        pieces.push_back(edges_[e].ends);
        continue;
      }
      for_each_piece(mesh_, segment_of_[e], [&](Segment piece) {
        pieces.push_back({point_of_[piece[0]], point_of_[piece[1]]});
      });
    }
    return pieces.size();
  }

 private:
  std::span<const ForcedEdge> edges_;
  /// From the edges to the strip's segments, or none; and back.
  std::vector<std::uint32_t> segment_of_;
  std::vector<std::uint32_t> taken_edges_;
  /// From the strip's vertices to the part's points.
  std::vector<std::uint32_t> point_of_;
  /// These have the heights from before the cut.
  std::vector<Row> vertices_;
  std::vector<Segment> segments_;
  ConstrainedTriangulation mesh_;
};

/// Of the points from `first_new` on, those that no triangle uses become skipped rows. One that
/// rounding has brought in from just beyond the surface takes the height of its nearest neighbour.
void keep_used(const Submesh& mesh, std::span<Row> points, std::size_t first_new) {
  // For each, the distance and height of the nearest corner that has one, which may be itself.
  std::vector<std::array<double, 2>> nearest(points.size() - first_new, {INFINITY, NAN});
  for (const Triangle& triangle : mesh.triangles()) {
    for (const std::uint32_t v : triangle) {
      for (std::size_t k = 0; k < 3 && v >= first_new; ++k) {
        const auto [x, y, z] = points[triangle[k]];
        const double distance = std::hypot(x / 2 - points[v][0] / 2, y / 2 - points[v][1] / 2);
        if (!std::isnan(z))
          nearest[v - first_new] = std::min(nearest[v - first_new], {distance, z});
      }
    }
  }
  for (std::size_t v = first_new; v < points.size(); ++v) {
    points[v][2] = nearest[v - first_new][1];
    if (std::isnan(points[v][2])) points[v] = skipped_row;
  }
}

}  // namespace

void cut_at_clip(Surface& surface, Plan& plan) {
  if (surface.mesh.triangles().empty()) return;
  const Options call = plan.stages.quiet();
  Part& part = surface.part;
  std::vector<Row> corners = plan.clip->corners();
  std::vector<std::uint32_t> touched;
  {
    const Locator locator(surface.mesh.whole(), part.view<2>(), call);
    const std::vector<double> heights =
        locator.interpolate(Points2(corners), surface.heights(plan), call);
    for (std::size_t c = 0; c < corners.size(); ++c) corners[c][2] = heights[c];
    touched = plan.clip->touched(surface.mesh.whole(), part.view<2>(),
                                 locator.locate(Points2(corners), call), call);
  }
  Marks is_in_strip = strip_vertices(surface, touched, plan);
  const auto first_new = static_cast<std::uint32_t>(part.points.size());
  part.append(corners);
  is_in_strip.resize(part.points.size(), 1);
  const std::vector<ForcedEdge> edges = edges_to_force(surface, *plan.clip, touched, first_new);
  surface.mesh = {};

  const Strip strip(part, edges, is_in_strip, plan);
  strip.raise_cuts(part, first_new);
  std::vector<Segment> pieces;
  const std::size_t clip_end = strip.add_pieces(ForcedEdge::clip, pieces);
  const std::size_t lines_end = strip.add_pieces(ForcedEdge::line, pieces);
  const std::size_t rim_start = strip.add_pieces(ForcedEdge::touched, pieces);
  const std::size_t rim_end = strip.add_pieces(ForcedEdge::rim, pieces);
  const ConstrainedTriangulation mesh = constrained_delaunay(part.view<2>(), pieces, call);

  Marks keep = detail::odd_side(mesh, 0, clip_end, call);
  std::ranges::transform(keep, detail::odd_side(mesh, rim_start, rim_end, call), keep.begin(),
                         std::bit_and());
  surface.mesh = submesh_where(mesh, keep, call);
  surface.lines = edges_along(mesh, lines_end);
  keep_used(surface.mesh, part.points, first_new);
}

void mark_strip(Marks& marks, const Surface& surface, const Plan& plan) {
  const Options call = plan.stages.quiet();
  const Triangulation& mesh = surface.mesh.whole();
  const Points2 xy = surface.part.view<2>();
  const auto holders = Locator(mesh, xy, call).locate(Points2(plan.clip->corners()), call);
  for (const std::uint32_t t : plan.clip->touched(mesh, xy, holders, call)) {
    for (const std::uint32_t v : mesh.triangles()[t]) marks[v] = 1;
  }
  mark_corners(marks, mesh.triangles(), call, SliverTest(surface.part, plan));
  mark_corners(marks, mesh.triangles(), call, [inner = marks](const Triangle& t) {
    return (inner[t[0]] | inner[t[1]] | inner[t[2]]) != 0;
  });
}

}  // namespace naw::io
