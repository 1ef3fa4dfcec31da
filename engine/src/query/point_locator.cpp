#include "query/point_locator.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "query/barycentric.hpp"

namespace naw::detail {
namespace {

// So that a walk from a landmark takes about ten steps.
constexpr std::size_t triangles_per_landmark = 64;
// Sorted queries are mostly nearer to the one before than to a landmark.
constexpr std::size_t steps_before_jumping = 12;

}  // namespace

PointLocator::PointLocator(const Job& job, Triangulation mesh, Points2 points)
    : mesh_(std::move(mesh)),
      points_(points),
      triangles_(mesh_.triangles()),
      neighbors_(mesh_.neighbors()),
      landmarks_((triangles_.size() + triangles_per_landmark - 1) / triangles_per_landmark) {
  job.for_indices(landmarks_.size(), [&](std::size_t i) {
    const auto t = static_cast<std::uint32_t>(i * triangles_per_landmark);
    landmarks_[i] = {points[triangles_[t][0]], t, 0};
    require_argument(is_finite(landmarks_[i].at), other_points);
  });
  arrange(job, landmarks_);
}

void PointLocator::arrange(const Job& job, std::span<Landmark> landmarks) {
  if (landmarks.size() < 2) return;
  Box<2> box = Box<2>::empty();
  for (const Landmark& landmark : landmarks) box = box.joined({landmark.at, landmark.at});
  const Axis axis = box.longest_axis();
  const std::size_t middle = landmarks.size() / 2;
  std::nth_element(landmarks.data(), &landmarks[middle], landmarks.data() + landmarks.size(),
                   [&](const Landmark& a, const Landmark& b) { return a.at[axis] < b.at[axis]; });
  landmarks[middle].axis = axis;
  job.fork_join(
      landmarks.size(), [&] { arrange(job, landmarks.first(middle)); },
      [&] { arrange(job, landmarks.subspan(middle + 1)); });
}

void PointLocator::jump(const Point2& p, Trail& trail) const {
  std::span<const Landmark> range = landmarks_;
  while (range.size() > 2) {
    const std::size_t middle = range.size() / 2;
    const Landmark& cut = range[middle];
    range = p[cut.axis] < cut.at[cut.axis] ? range.first(middle) : range.subspan(middle + 1);
  }
  if (range[0].triangle != trail.landmark) trail = {range[0].triangle, range[0].triangle};
}

// Crossing any edge that has the place beyond it cannot go round in circles on a Delaunay mesh.
std::uint32_t PointLocator::locate(const Point2& p, Trail& trail) const {
  if (triangles_.empty()) return none;
  std::uint32_t& t = trail.triangle;
  const std::size_t patience = t == none ? 0 : steps_before_jumping;
  for (std::size_t steps = 0;; ++steps) {
    if (steps == patience) jump(p, trail);
    require_argument(steps <= patience + triangles_.size(), other_points);
    const auto corners = corners_of(triangles_[t], points_);
    require_argument(is_finite(corners[0]) && is_finite(corners[1]) && is_finite(corners[2]),
                     other_points);
    const Barycentric place(corners, p);
    const std::array sides = {place.side(0), place.side(1), place.side(2)};
    const std::size_t least = std::ranges::min_element(sides) - sides.begin();
    if (sides[least] > 0) return t;
    if (sides[least] == 0) {
      const std::size_t corner = std::ranges::find(corners, p) - corners.begin();
      if (corner == 3) return std::min(t, neighbors_[t][least]);
      std::uint32_t first = t;
      for_each_around(
          triangles_, neighbors_, t, triangles_[t][corner],
          [&](std::uint32_t other, std::size_t /*k*/) { first = std::min(first, other); });
      return first;
    }
    if (neighbors_[t][least] == none) return none;
    t = neighbors_[t][least];
  }
}

// A vertex that is not the nearest has a nearer neighbour. Equally near ones lie on an empty
// circle, and so are joined by edges.
std::uint32_t PointLocator::nearest(const Point2& p, Trail& trail) const {
  if (triangles_.empty()) return nearest_on_chain(p);
  jump(p, trail);
  std::uint32_t best = triangles_[trail.triangle][0];
  std::vector<std::pair<std::uint32_t, std::uint32_t>> pending;  // a tied row, and a triangle at it
  std::set<std::uint32_t> tied;
  for (std::pair here(best, trail.triangle);;) {
    std::pair nearer(none, none);
    const auto consider = [&](std::uint32_t row, std::uint32_t t) {
      if (row == best || row == here.first) return;
      require_argument(is_finite(points_[row]) && is_finite(points_[best]), other_points);
      const int order = compare_distances(points_[row], points_[best], p);
      if (order < 0) {
        nearer = {best = row, t};
        pending.clear();
        tied.clear();
      } else if (order == 0 && tied.insert(row).second) {
        pending.emplace_back(row, t);
      }
    };
    for_each_around(triangles_, neighbors_, here.second, here.first, [&](auto t, std::size_t k) {
      consider(triangles_[t][(k + 1) % 3], t);
      if (neighbors_[t][(k + 1) % 3] == none) consider(triangles_[t][(k + 2) % 3], t);
    });
    trail.triangle = here.second;
    if (nearer.first != none) {
      here = nearer;
    } else if (!pending.empty()) {
      here = pending.back();
      pending.pop_back();
    } else {
      return tied.empty() ? best : std::min(best, *tied.begin());
    }
  }
}

std::uint32_t PointLocator::nearest_on_chain(const Point2& p) const {
  const auto chain = mesh_.boundary();
  if (chain.empty()) return none;
  const auto to_next = [&](const std::uint32_t& row) {
    require_argument(is_finite(points_[row]) && is_finite(points_[(&row)[1]]), other_points);
    return compare_distances(points_[row], points_[(&row)[1]], p);
  };
  const auto found = std::partition_point(
      chain.begin(), chain.end() - 1, [&](const std::uint32_t& row) { return to_next(row) > 0; });
  return found + 1 != chain.end() && to_next(*found) == 0 ? std::min(found[0], found[1]) : *found;
}

}  // namespace naw::detail
