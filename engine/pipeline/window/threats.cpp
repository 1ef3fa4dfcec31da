#include "pipeline/window/threats.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>

#include "predicates/predicates.hpp"

namespace naw::io {
namespace {

/// Halves the group of boxes again and again, and asks each half only about what meets the whole.
void mark_threatening(std::span<std::size_t> group, std::span<const Rectangle> boxes,
                      const Threats& threats, Marks& marks) {
  Rectangle all = Rectangle::empty();
  for (const std::size_t b : group) all = all.joined(boxes[b]);
  Threats met;
  std::ranges::copy_if(threats.circles, std::back_inserter(met.circles),
                       [&](const Circle& circle) { return circle.may_meet(all); });
  std::ranges::copy_if(threats.hull_edges, std::back_inserter(met.hull_edges),
                       [&](const DirectedEdge& edge) { return edge.is_reached_by(all); });
  if (met.circles.empty() && met.hull_edges.empty()) return;
  if (group.size() == 1) {
    marks[group[0]] = 1;
    return;
  }
  const detail::Axis axis = all.longest_axis();
  const std::size_t half = group.size() / 2;
  std::ranges::nth_element(group, group.begin() + static_cast<std::ptrdiff_t>(half), {},
                           [&](std::size_t b) { return std::pair(boxes[b].low[axis], b); });
  mark_threatening(group.first(half), boxes, met, marks);
  mark_threatening(group.subspan(half), boxes, met, marks);
}

}  // namespace

Circle::Circle(std::array<detail::Point2, 3> corners) {
  using detail::operator-;
  std::ranges::rotate(corners, std::ranges::min_element(corners));
  origin_ = corners[0];
  const detail::Point2 b = corners[1] - origin_, c = corners[2] - origin_;
  const double bb = b[0] * b[0] + b[1] * b[1], cc = c[0] * c[0] + c[1] * c[1];
  square_ = std::max(detail::cross(b, c), 0.0);
  linear_ = {bb * c[1] - cc * b[1], cc * b[0] - bb * c[0]};
  size_ = std::max({std::abs(b[0]), std::abs(b[1]), std::abs(c[0]), std::abs(c[1])});
}

// The sum is the determinant of the in-circle test. Each axis has a parabola of its own, which is
// least at the place in the box that is nearest to the centre. With s for size_, and r for the
// farthest that the box or a corner is from the origin, the terms of the sum add up to 12 s^2 r^2
// at most, and each has under 16 roundings. Within these sizes, nothing overflows, and what
// underflows is far below that error.
bool Circle::may_meet_anywhere(const Rectangle& box) const {
  double least = 0;
  double reach = size_;
  for (detail::Axis k = 0; k < 2; ++k) {
    const double low = box.low[k] - origin_[k], high = box.high[k] - origin_[k];
    const double centre = linear_[k] == 0 ? 0 : linear_[k] / (2 * square_);
    const double nearest = std::min(std::max(centre, low), high);
    least += (square_ * nearest - linear_[k]) * nearest;
    reach = std::max({reach, -low, high});
  }
  const bool is_usual = size_ > 0x1p-200 && reach < 0x1p200;
  return !is_usual || least <= 0x1p-44 * (size_ * reach) * (size_ * reach);
}

// What is left before a wall is less than half of the circle, and so is within half the wall's
// length of its middle. Three quarters of the length around the wall leave room for rounding.
bool Circle::may_meet(const Rectangle& box) const {
  if (!wall_) return may_meet_anywhere(box);
  const auto& [from, to] = *wall_;
  const double reach = 0.75 * std::hypot(to[0] - from[0], to[1] - from[1]);
  Rectangle near = box;
  for (detail::Axis k = 0; k < 2; ++k) {
    near.low[k] = std::max(box.low[k], std::min(from[k], to[k]) - reach);
    near.high[k] = std::min(box.high[k], std::max(from[k], to[k]) + reach);
    if (near.low[k] > near.high[k]) return false;
  }
  return DirectedEdge{to, from}.is_reached_by(near) && may_meet_anywhere(near);
}

// The centre is at linear_ / (2 square_). The error is bounded as above.
bool Circle::has_centre_beyond(const DirectedEdge& edge) const {
  using detail::operator-;
  const detail::Point2 way = edge.to - edge.from, start = edge.from - origin_;
  const detail::Point2 to_centre = {linear_[0] - 2 * square_ * start[0],
                                    linear_[1] - 2 * square_ * start[1]};
  const double length = std::max(std::abs(way[0]), std::abs(way[1]));
  const double reach = std::max({size_, length, std::abs(start[0]), std::abs(start[1])});
  const bool is_usual = std::min(size_, length) > 0x1p-200 && reach < 0x1p200;
  return is_usual && detail::cross(way, to_centre) < -0x1p-44 * (size_ * size_) * (length * reach);
}

// The walk goes towards the centre. Each edge on its way crosses the whole circle, since no corner
// that can be seen from the triangle is inside. Each further triangle's own circle holds that
// centre too, so no corner lies between an edge and the centre, and at most one of the next two
// edges has the centre beyond.
Circle visible_circle(std::uint32_t triangle, const Triangulation& mesh, Points2 points,
                      std::span<const std::uint8_t> constrained) {
  Circle circle(detail::corners_of(mesh.triangles()[triangle], points));
  while (triangle != none && !constrained.empty()) {
    const std::array corners = detail::corners_of(mesh.triangles()[triangle], points);
    const auto edge = [&](std::size_t k) {
      return DirectedEdge{corners[(k + 1) % 3], corners[(k + 2) % 3]};
    };
    std::size_t k = 0;
    while (k < 3 && !circle.has_centre_beyond(edge(k))) ++k;
    if (k == 3) break;
    if ((constrained[triangle] >> k & 1) != 0) {
      circle.hide_beyond(edge(k));
      break;
    }
    triangle = mesh.neighbors()[triangle][k];
  }
  return circle;
}

bool DirectedEdge::is_reached_by(const Rectangle& box) const {
  const detail::Point2 rightmost = {(to[1] > from[1] ? box.high : box.low)[0],
                                    (to[0] > from[0] ? box.low : box.high)[1]};
  return detail::orient(from, to, rightmost) <= 0;
}

Marks Threats::met_by(std::span<const Rectangle> boxes) const {
  Marks marks(boxes.size());
  std::vector<std::size_t> all(boxes.size());
  std::iota(all.begin(), all.end(), 0);
  if (!all.empty()) mark_threatening(all, boxes, *this, marks);
  return marks;
}

}  // namespace naw::io
