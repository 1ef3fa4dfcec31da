#include "query/point_locator.hpp"

#include <algorithm>
#include <optional>
#include <set>
#include <utility>

#include "query/barycentric.hpp"

namespace naw::detail {
namespace {

// So that a walk from a landmark takes about ten steps.
constexpr std::size_t triangles_per_landmark = 64;
// Sorted queries are mostly nearer to the one before than to a landmark.
constexpr std::size_t steps_before_jumping = 12;
// A walk that is longer than this runs along slivers or in circles, and is finished alone.
constexpr std::size_t most_guesses = 48;

// The moves other than 0, 1 and 2, which cross the edge opposite that corner.
constexpr int arrived = 3;
constexpr int too_close_to_call = 4;

/// Crosses the edge that the place is farthest beyond, by area. It is written to be vectorised.
int guess_move(const Probe& probe) {
  const Weights weights(probe.corners, probe.place);
  const double least = weights.least();
  double move = weights.of[1] == least ? 1 : 2;
  move = weights.of[0] == least ? 0 : move;
  move = least < -weights.error ? move : too_close_to_call;
  move = least > weights.error ? arrived : move;
  return static_cast<int>(move);
}

/// Whether `corner` is left of the line to p from a + e (b - a) + e^2 (c - a), for an infinitesimal
/// e. The turn is affine in that origin, and no line holds all of a, b and c.
bool is_left_of_path(const std::array<Point2, 3>& origin, const Point2& p, const Point2& corner) {
  for (const Point2& from : origin) {
    if (const int turn = orient(from, p, corner)) return turn > 0;
  }
  return false;
}

}  // namespace

PointLocator::PointLocator(const Job& job, Triangulation mesh, Points2 points)
    : mesh_(std::move(mesh)),
      points_(points),
      triangles_(mesh_.triangles()),
      neighbors_(mesh_.neighbors()),
      landmarks_((triangles_.size() + triangles_per_landmark - 1) / triangles_per_landmark) {
  job.for_indices(landmarks_.size(), [&](std::size_t i) {
    const auto t = static_cast<std::uint32_t>(i * triangles_per_landmark);
    // Between two tracks of points, the first corners may all be on one of them.
    landmarks_[i] = {points[triangles_[t][i % 3]], t, 0};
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

// All the walkers take a step at a time, without a branch that depends on where it leads.
void PointLocator::locate(Isa isa, const Search& search, std::span<const Run> runs) const {
  const Point2* const places = search.places;
  std::array<Walker, most_runs> walkers;
  std::size_t count = 0;
  for (const Run& run : runs) {
    if (triangles_.empty()) {
      std::fill(search.found + run.begin, search.found + run.end, none);
      continue;
    }
    walkers[count] = {run, {}, 0};
    jump(places[run.begin], walkers[count++].trail);
  }
  alignas(64) std::array<Probe, most_runs> probes;
  std::array<int, most_runs> moves;
  const Points2 points = points_;
  while (count != 0) {
    for (std::size_t i = 0; i < count; ++i)
      expect_corners(triangles_[walkers[i].trail.triangle], points);
    for (std::size_t i = 0; i < count; ++i) {
      const Walker& walker = walkers[i];
      probes[i] = {corners_of(triangles_[walker.trail.triangle], points),
                   places[walker.left.begin]};
    }
    run_wide(isa, [&, count](auto /*width*/) {
      for (std::size_t i = 0; i < count; ++i) moves[i] = guess_move(probes[i]);
    });
    for (std::size_t i = 0; i < count; ++i) step(walkers[i], moves[i], search);
    const auto is_done = [](const Walker& walker) { return walker.left.begin == walker.left.end; };
    count = std::remove_if(walkers.data(), walkers.data() + count, is_done) - walkers.data();
  }
}

inline void PointLocator::step(Walker& walker, int move, const Search& search) const {
  const auto [places, found, holder] = search;
  std::uint32_t& t = walker.trail.triangle;
  std::uint32_t& place = walker.left.begin;
  if (move == too_close_to_call || walker.steps == most_guesses) [[unlikely]] {
    found[place] = walk(places[place], holder, t);
    ++place;
    walker.steps = 0;
    return;
  }
  const std::array next = {neighbors_[t][0], neighbors_[t][1], neighbors_[t][2], t};
  const std::uint32_t reached = found[place] = next[move];
  if (reached != none) [[likely]] {
    t = reached;
  }
  const std::uint32_t goes_on = std::uint32_t{move != arrived} & std::uint32_t{reached != none};
  place += 1 - goes_on;
  walker.steps = (walker.steps + 1) * goes_on;
  if (walker.steps == steps_before_jumping) jump(places[place], walker.trail);
  __builtin_prefetch(&triangles_[t]);
  __builtin_prefetch(&neighbors_[t]);
  __builtin_prefetch(&places[std::min(place + 4, walker.left.end)]);
}

// Each step crosses an edge that has p beyond it, and t is left where the walk ends. Always taking
// the first such edge is quickest, but can go round in circles unless the mesh is Delaunay. Then a
// mark that is moved ever more seldom is met again (Brent's method), and the walk follows the
// segment to p from a point just inside that triangle. The segment meets no vertex on the way and
// no triangle twice, so it ends in any triangulation. Of two edges, their common corner tells which
// it crosses.
std::uint32_t PointLocator::walk(const Point2& p, Holder holder, std::uint32_t& t) const {
  std::uint32_t mark = none;
  std::optional<std::array<Point2, 3>> origin;
  for (std::size_t steps = 0;; ++steps) {
    // Three rounds of the triangles to find a circle, and one along the segment.
    require_argument(steps <= 4 * triangles_.size(), other_points);
    const auto corners = corners_of(triangles_[t], points_);
    require_finite(corners);
    if (t == mark && !origin) origin = corners;
    if ((steps & (steps - 1)) == 0) mark = t;

    const std::array sides = Barycentric(corners, p).sides();
    std::size_t edge = std::ranges::min_element(sides) - sides.begin();
    if (sides[edge] > 0) return t;
    if (sides[edge] == 0) return holder == Holder::any ? t : first_holder(p, t, edge);
    if (origin && std::ranges::count(sides, -1) > 1) {
      const std::size_t k = std::ranges::max_element(sides) - sides.begin();
      edge = is_left_of_path(*origin, p, corners[k]) ? corner_after[k] : corner_before[k];
    }
    if (neighbors_[t][edge] == none) return none;
    t = neighbors_[t][edge];
  }
}

/// Of the triangles that hold a place on an edge of t, or at an end of that edge.
std::uint32_t PointLocator::first_holder(const Point2& p, std::uint32_t t, std::size_t edge) const {
  std::uint32_t first = std::min(t, neighbors_[t][edge]);
  for (const std::uint32_t row : triangles_[t]) {
    if (points_[row] != p) continue;
    for_each_around(triangles_, neighbors_, t, row, [&](std::uint32_t other, std::size_t /*k*/) {
      first = std::min(first, other);
    });
  }
  return first;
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
