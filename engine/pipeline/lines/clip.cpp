#include "pipeline/lines/clip.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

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

}  // namespace

Clip::Clip(std::span<const NamedLines> files, const Context& context)
    : polygons_(files, {}, context) {
  std::vector<std::uint32_t> numbers(polygons_.points().size(), none);
  const auto number = [&](std::uint32_t v) {
    if (numbers[v] != none) return numbers[v];
    corners_.push_back(polygons_.points()[v]);
    return numbers[v] = static_cast<std::uint32_t>(corners_.size() - 1);
  };
  for (std::size_t s = 0; s < polygons_.segments().size(); ++s) {
    for_each_piece(polygons_.mesh(), s, [&](Segment piece) {
      if (polygons_.covered_sides(piece) == 1)
        pieces_.push_back(undirected({number(piece[0]), number(piece[1])}));
    });
  }
  sort_unique(pieces_);
}

Rectangle Clip::box() const {
  return plan_view(detail::Box<3>::around(polygons_.points().data(), polygons_.points().size()));
}

Bounds Clip::narrowed(const Bounds& bounds) const {
  const auto [low, high] = box();
  const auto x = [&](double side) { return std::clamp(side, bounds.min_x, bounds.max_x); };
  const auto y = [&](double side) { return std::clamp(side, bounds.min_y, bounds.max_y); };
  return {x(low[0]), y(low[1]), x(high[0]), y(high[1])};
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
    const Marks is_inside = polygons_.covers(centres, call);
    for (std::size_t c = 0; c < centres.size(); ++c) {
      if (is_inside[c] == 0) cells[first + c] = no_data;
    }
  }
}

// The mesh is convex, so the triangles that a piece meets hang together. If both its ends are
// outside, one of those triangles is on the rim.
std::vector<std::uint32_t> Clip::touched(const Triangulation& mesh, Points2 points,
                                         std::span<const std::uint32_t> holders,
                                         const Options& call) const {
  std::vector<std::uint32_t> on_rim;
  for (std::uint32_t t = 0; t < mesh.triangles().size(); ++t) {
    if (detail::is_on_rim(mesh.neighbors()[t])) on_rim.push_back(t);
  }
  auto extent = Rectangle::empty();
  for (const std::uint32_t v : mesh.boundary()) extent = extent.joined({points[v], points[v]});
  std::vector<std::uint32_t> found;
  std::vector<std::uint32_t> last_toucher(mesh.triangles().size(), none);
  for (std::uint32_t p = 0; p < pieces_.size(); ++p) {
    detail::throw_if_stopped(call);
    const auto [a, b] = pieces_[p];
    const Point2 ends[] = {xy_of(corners_[a]), xy_of(corners_[b])};
    if (!meet(extent, Rectangle::around(ends, 2))) continue;
    const std::uint32_t holder = std::min(holders[a], holders[b]);
    std::vector<std::uint32_t> to_try = holder == none ? on_rim : std::vector{holder};
    while (!to_try.empty()) {
      const std::uint32_t t = to_try.back();
      to_try.pop_back();
      if (t == none || last_toucher[t] == p) continue;
      const std::array corners = detail::corners_of(mesh.triangles()[t], points);
      if (!segment_meets({ends[0], ends[1]}, corners)) continue;
      if (last_toucher[t] == none) found.push_back(t);
      last_toucher[t] = p;
      std::ranges::copy(mesh.neighbors()[t], std::back_inserter(to_try));
    }
  }
  return found;
}

}  // namespace naw::io
