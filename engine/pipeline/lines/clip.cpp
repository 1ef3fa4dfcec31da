// To cut a surface, its points are triangulated again with the polygons' edges, and with every edge
// that might otherwise give way: those along lines, those of its rim, and those of each triangle
// that the polygons' edges touch. Any other lies between two untouched triangles, and so is still
// locally Delaunay. Each new triangle is thus within an old one.
#include "pipeline/lines/clip.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <iterator>
#include <utility>

#include "constrained/inside.hpp"
#include "query/barycentric.hpp"

namespace naw::io {
namespace {

using detail::Point2;

/// Exactly, with their edges and ends.
bool segment_meets(const std::array<Point2, 2>& ends, const std::array<Point2, 3>& corners) {
  const auto& [a, b] = ends;
  int sides = 0;
  for (std::size_t k = 0; k < 3; ++k) {
    const Point2& next = corners[(k + 1) % 3];
    if (detail::orient(corners[k], next, a) < 0 && detail::orient(corners[k], next, b) < 0)
      return false;
    sides += detail::orient(a, b, corners[k]);
  }
  return std::abs(sides) < 3;
}

/// The edges of the triangles that some segments meet.
class TouchedEdges {
 public:
  TouchedEdges(const Triangulation& mesh, Points2 points)
      : mesh_(mesh), points_(points), last_toucher_(mesh.triangles().size(), none) {
    for (std::uint32_t t = 0; t < last_toucher_.size(); ++t) {
      if (std::ranges::count(mesh.neighbors()[t], none) > 0) outermost_.push_back(t);
    }
  }

  /// `holder` is a triangle at one of its ends, or none. The mesh is convex, so those that a
  /// segment meets hang together, and if both its ends are outside, one of them is outermost.
  void add(const std::array<Point2, 2>& ends, std::uint32_t holder) {
    ++segment_;
    std::vector<std::uint32_t> to_try = holder == none ? outermost_ : std::vector{holder};
    while (!to_try.empty()) {
      const std::uint32_t t = to_try.back();
      to_try.pop_back();
      if (t == none || last_toucher_[t] == segment_) continue;
      const Triangle& triangle = mesh_.triangles()[t];
      if (!segment_meets(ends, detail::corners_of(triangle, points_))) continue;
      if (last_toucher_[t] == none) touched_.push_back(t);
      std::ranges::copy(mesh_.neighbors()[t], std::back_inserter(to_try));
      last_toucher_[t] = segment_;
    }
  }

  /// Three for each triangle, from the largest down.
  [[nodiscard]] std::vector<Segment> edges() const {
    std::vector<std::pair<int, Triangle>> by_size;
    by_size.reserve(touched_.size());
    for (const std::uint32_t t : touched_) {
      const auto [a, b, c] = detail::corners_of(mesh_.triangles()[t], points_);
      const detail::ScaledVector area = detail::twice_area(a, b, c);
      by_size.emplace_back(area.exponent + std::ilogb(area.vector[2]), mesh_.triangles()[t]);
    }
    std::ranges::sort(by_size, std::greater());
    std::vector<Segment> edges;
    for (const auto& [size, triangle] : by_size) {
      for (std::size_t k = 0; k < 3; ++k) edges.push_back(undirected(edge_opposite(triangle, k)));
    }
    return edges;
  }

 private:
  const Triangulation& mesh_;
  Points2 points_;
  std::vector<std::uint32_t> last_toucher_;
  std::vector<std::uint32_t> outermost_;
  std::uint32_t segment_ = 0;
  std::vector<std::uint32_t> touched_;
};

/// The edge of what the polygons cover, as closed rings.
struct ClipEdge {
  std::vector<Row> corners;
  std::vector<Segment> pieces;
};

ClipEdge edge_of_cover(const Arrangement& polygons) {
  ClipEdge edge;
  std::vector<std::uint32_t> numbers(polygons.points().size(), none);
  const auto number = [&](std::uint32_t v) {
    if (numbers[v] != none) return numbers[v];
    edge.corners.push_back(polygons.points()[v]);
    return numbers[v] = static_cast<std::uint32_t>(edge.corners.size() - 1);
  };
  for (std::size_t s = 0; s < polygons.segments().size(); ++s) {
    for_each_piece(polygons.mesh(), s, [&](Segment piece) {
      if (polygons.covered_sides(piece) == 1)
        edge.pieces.push_back(undirected({number(piece[0]), number(piece[1])}));
    });
  }
  sort_unique(edge.pieces);
  return edge;
}

/// Gives the corners their heights, NaN beyond the surface, and returns the edges that they
/// disturb.
std::vector<Segment> lay_on(const Triangulation& mesh, const KeptPoints& kept, ClipEdge& edge,
                            const Options& call) {
  const Locator locator(mesh, kept.view<2>(), call);
  const Points2 corners(edge.corners);
  const std::vector<double> heights = locator.interpolate(
      corners, vertex_heights(mesh, kept.view<3>(), HeightRule::first, call), call);
  for (std::size_t c = 0; c < heights.size(); ++c) edge.corners[c][2] = heights[c];

  const std::vector<std::uint32_t> holders = locator.locate(corners, call);
  TouchedEdges touched(mesh, kept.view<2>());
  for (const auto& [a, b] : edge.pieces) {
    detail::throw_if_stopped(call);
    touched.add({corners[a], corners[b]}, std::min(holders[a], holders[b]));
  }
  return touched.edges();
}

void add_rim(const Submesh& mesh, std::vector<Segment>& segments) {
  for (std::size_t t = 0; t < mesh.triangles().size(); ++t) {
    for (std::size_t k = 0; k < 3; ++k) {
      if (mesh.neighbors()[t][k] == none) segments.push_back(edge_opposite(mesh.triangles()[t], k));
    }
  }
}

/// Gives the points from `first` on the heights of the old edges that they cut: the segments from
/// `lines[0]` on, of which those before `lines[1]` are along lines. Where the cuts through a sliver
/// round to one point, the earlier edge has the last word: a shore, so that a lake stays flat, a
/// line, or else that of the larger triangle, which would otherwise be tilted.
void raise_cuts(const ConstrainedTriangulation& mesh, std::span<const Segment> segments,
                std::array<std::size_t, 2> lines, std::span<Row> points, std::size_t first) {
  std::vector<std::array<Row, 2>> ends;  // as they were
  ends.reserve(segments.size());
  for (const auto& [a, b] : segments) ends.push_back({points[a], points[b]});
  for (std::size_t s = segments.size(); s-- > lines[0];) {
    for (const std::uint32_t v : mesh.path(s)) {
      if (v >= first || s < lines[1])
        points[v][2] = height_along(ends[s][0], ends[s][1], xy_of(points[v]));
    }
  }
}

/// Of the points from `first` on, those that no triangle uses become skipped rows. One that
/// rounding has brought in from just beyond the surface takes the height of a neighbour.
void keep_used(const Submesh& mesh, std::span<Row> points, std::size_t first) {
  std::vector<bool> is_used(points.size());
  for (const Triangle& triangle : mesh.triangles()) {
    for (const std::uint32_t v : triangle) {
      if (v < first) continue;
      is_used[v] = true;
      for (const std::uint32_t other : triangle) {
        if (std::isnan(points[v][2])) points[v][2] = points[other][2];
      }
    }
  }
  for (std::size_t v = first; v < points.size(); ++v) {
    if (!is_used[v]) points[v] = skipped_row;
  }
}

}  // namespace

Bounds Clip::narrowed(const Bounds& bounds) const {
  auto box = detail::Box<2>::empty();
  for (const Row& point : polygons_.points()) box = box.joined({xy_of(point), xy_of(point)});
  const auto x = [&](double side) { return std::clamp(side, bounds.min_x, bounds.max_x); };
  const auto y = [&](double side) { return std::clamp(side, bounds.min_y, bounds.max_y); };
  return {x(box.low[0]), y(box.low[1]), x(box.high[0]), y(box.high[1])};
}

void Clip::mask(const detail::GridFrame& frame, std::span<double> cells,
                const Options& call) const {
  constexpr std::size_t cells_at_once = 1 << 17;
  std::vector<Point2> centres;
  for (std::size_t first = 0; first < cells.size(); first += cells_at_once) {
    centres.resize(std::min(cells_at_once, cells.size() - first));
    for (std::size_t c = 0; c < centres.size(); ++c) {
      centres[c] = {frame.centre_x((first + c) % frame.columns),
                    frame.centre_y((first + c) / frame.columns)};
    }
    const std::vector<std::uint8_t> is_inside = polygons_.covers(centres, call);
    for (std::size_t c = 0; c < centres.size(); ++c) {
      if (is_inside[c] == 0) cells[first + c] = no_data;
    }
  }
}

Surface Clip::cut(const Surface& surface, KeptPoints& kept, const Options& call) const {
  if (surface.mesh.triangles().empty()) return surface;
  ClipEdge edge = edge_of_cover(polygons_);
  const std::vector<Segment> touched = lay_on(surface.mesh.whole(), kept, edge, call);
  const auto first_new = static_cast<std::uint32_t>(kept.points.size());
  kept.append(edge.corners);

  // In turn: the polygons' edge, the lines, the touched edges and the rim.
  std::vector<Segment> segments = edge.pieces;
  for (Segment& piece : segments) piece = {first_new + piece[0], first_new + piece[1]};
  segments.insert(segments.end(), surface.lines.begin(), surface.lines.end());
  const std::size_t lines_end = segments.size();
  segments.insert(segments.end(), touched.begin(), touched.end());
  const std::size_t rim_start = segments.size();
  add_rim(surface.mesh, segments);

  const ConstrainedTriangulation mesh =
      constrained_delaunay(kept.view<2>(), segments, splitting(call));
  kept.append(crossings_of(mesh));
  raise_cuts(mesh, segments, {edge.pieces.size(), lines_end}, kept.points, first_new);

  std::vector<std::uint8_t> keep = detail::odd_side(mesh, 0, edge.pieces.size(), call);
  std::ranges::transform(keep, detail::odd_side(mesh, rim_start, segments.size(), call),
                         keep.begin(), std::bit_and());
  Surface inside{submesh_where(mesh, keep, call), edges_along(mesh, lines_end)};
  keep_used(inside.mesh, kept.points, first_new);
  return inside;
}

}  // namespace naw::io
