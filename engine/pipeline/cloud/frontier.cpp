#include "pipeline/cloud/frontier.hpp"

#include <cmath>
#include <limits>

#include "predicates/predicates.hpp"

namespace naw::io {
namespace {

using Corners = std::array<detail::Point2, 3>;

// The circle is within its diameter, abc / (2 area), of any corner. With the sides scaled to 1 at
// most, twice the area is off by under 2^-48, and so by under a 2^18th of any that passes; each
// other term is off by a few roundings. The hundredth that is held back covers them all. A side
// that overflows fails, and a gap that does is cut short.
bool circle_is_inside(const Corners& corners, const Rectangle& area, double margin) {
  using detail::operator-;
  const auto& [a, b, c] = corners;
  std::array sides = {b - a, c - a, c - b};
  const double scale = 1 / std::max({std::abs(sides[0][0]), std::abs(sides[0][1]),
                                     std::abs(sides[1][0]), std::abs(sides[1][1])});
  double squares = 1;
  for (auto& [x, y] : sides) {
    x *= scale;
    y *= scale;
    squares *= x * x + y * y;
  }
  const double twice_area = detail::cross(sides[0], sides[1]);
  const double gap = std::min({std::numeric_limits<double>::max(), a[0] - area.low[0],
                               area.high[0] - a[0], a[1] - area.low[1], area.high[1] - a[1]});
  const double reach = (0.99 * gap - margin) * scale * twice_area;
  return std::isnormal(scale) && twice_area > 0x1p-30 && reach > 0 && squares < reach * reach;
}

}  // namespace

// They are apart only if a side of one has all of the other beyond it.
bool triangle_meets(const Corners& corners, const Rectangle& area) {
  const Rectangle box = Rectangle::around(corners.data(), corners.size());
  for (detail::Axis k = 0; k < 2; ++k) {
    if (box.high[k] < area.low[k] || box.low[k] > area.high[k]) return false;
  }
  for (std::size_t k = 0; k < 3; ++k) {
    const detail::Point2& from = corners[k];
    const detail::Point2& to = corners[(k + 1) % 3];
    const detail::Point2 leftmost = {(to[1] > from[1] ? area.low : area.high)[0],
                                     (to[0] > from[0] ? area.high : area.low)[1]};
    if (detail::orient(from, to, leftmost) < 0) return false;
  }
  return true;
}

// With the sides scaled to 1 at most, the centre and the radius are off by under a 2^17th of the
// radius, as in circle_is_inside(), and the hundredth that is added covers that. Anything that
// overflows or is too thin to judge may meet.
bool circle_may_meet(const Corners& corners, const Rectangle& area, double margin) {
  using detail::operator-;
  const auto& [a, b, c] = corners;
  detail::Point2 u = b - a;
  detail::Point2 v = c - a;
  const double scale =
      1 / std::max({std::abs(u[0]), std::abs(u[1]), std::abs(v[0]), std::abs(v[1])});
  u = {u[0] * scale, u[1] * scale};
  v = {v[0] * scale, v[1] * scale};
  const double twice_area = detail::cross(u, v);
  if (!std::isnormal(scale) || !(twice_area > 0x1p-30)) return true;
  const double u_square = u[0] * u[0] + u[1] * u[1];
  const double v_square = v[0] * v[0] + v[1] * v[1];
  const detail::Point2 centre = {(u_square * v[1] - v_square * u[1]) / (2 * twice_area),
                                 (v_square * u[0] - u_square * v[0]) / (2 * twice_area)};
  const auto gap_along = [&](detail::Axis k) {
    const double most = std::numeric_limits<double>::max();
    const double to_low = std::min(area.low[k] - a[k], most) * scale - centre[k];
    const double from_high = centre[k] - std::max(area.high[k] - a[k], -most) * scale;
    return std::max({0.0, to_low, from_high});
  };
  const double reach = 1.01 * (std::hypot(centre[0], centre[1]) + 2 * margin * scale);
  return !(std::hypot(gap_along(0), gap_along(1)) > reach);
}

void mark_neighbors_of(Marks& marks, const Triangulation& mesh, Points2 points,
                       const Rectangle& area, double margin, const Options& call) {
  mark_corners(marks, mesh.triangles(), call, [&](const Triangle& triangle) {
    return circle_may_meet(detail::corners_of(triangle, points), area, margin);
  });
  constexpr double most = std::numeric_limits<double>::max();
  const Rectangle finite = clamped(area, {{-most, -most}, {most, most}});
  const std::span<const std::uint32_t> hull = mesh.boundary();
  for (std::size_t i = 0; i < hull.size(); ++i) {
    const std::uint32_t next = hull[(i + 1) % hull.size()];
    const detail::Point2 from = points[hull[i]];
    const detail::Point2 to = points[next];
    const detail::Point2 rightmost = {(to[1] > from[1] ? finite.high : finite.low)[0],
                                      (to[0] > from[0] ? finite.low : finite.high)[1]};
    if (mesh.dimension() < 2 || detail::orient(from, to, rightmost) < 0)
      marks[hull[i]] = marks[next] = 1;
  }
}

Marks frontier_of(const Triangulation& mesh, Points2 points, const Rectangle& area, double margin,
                  const Options& call) {
  Marks marks(points.size());
  for (const std::uint32_t point : mesh.boundary()) marks[point] = 1;
  mark_corners(marks, mesh.triangles(), call, [&](const Triangle& triangle) {
    return !circle_is_inside(detail::corners_of(triangle, points), area, margin);
  });
  return marks;
}

Marks corners_meeting(const Triangulation& mesh, Points2 points, const Rectangle& area,
                      const Options& call) {
  Marks marks(points.size());
  mark_corners(marks, mesh.triangles(), call, [&](const Triangle& triangle) {
    return triangle_meets(detail::corners_of(triangle, points), area);
  });
  return marks;
}

}  // namespace naw::io
