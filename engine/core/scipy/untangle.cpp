// Where sites are nearly on one circle, a ridge is shorter than the rounding of its ends, and may
// come out backwards. The region then crosses itself:
//
//                                            b
//     exact   ----a             rounded      |\            merged   ----a
//                  \                     ----+-a                        |
//                   b                        |                          |
//                   |                        |                          |
//
// A region is sound if a point inside sees each of its sides go counter-clockwise, once around.
// That is decided exactly. In any other region, ridges are contracted, those that disturb the
// diagram least first. A vertex moves only to a neighbour that is, within rounding, on the
// bisectors of all its ridges. So every ridge stays on its line, and the regions still share their
// sides. The regions around a vertex that moved are looked at again. This ends, because each move
// leaves one vertex fewer.
//
// A region that is itself no wider than rounding may stay tangled. It gets the convex hull of its
// vertices.
#include "scipy/untangle.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <limits>
#include <numeric>
#include <utility>

#include "hull/polygon.hpp"
#include "predicates/predicates.hpp"

namespace naw::detail {
namespace {

/// A region's vertices, in order.
using RegionRing = std::vector<std::uint32_t>;

/// How far a vertex may be from a bisector, as parts of the largest coordinate. They go from a unit
/// in the last place to what circle_centre can lose in practice.
constexpr std::array merging_tolerances = {0x1p-52, 0x1p-49, 0x1p-46, 0x1p-43, 0x1p-40};

double largest_coordinate(const Point2& p) { return std::max(std::abs(p[0]), std::abs(p[1])); }

bool is_closed_region(std::span<const std::uint32_t> ring) {
  return !ring.empty() && ring[0] != none;
}

bool winds_once_around(const Point2& eye, std::span<const std::uint32_t> ring,
                       std::span<const Point2> vertices) {
  std::size_t turns = 0;
  Point2 from = vertices[ring.back()];
  for (const std::uint32_t vertex : ring) {
    const Point2& to = vertices[vertex];
    if (orient(from, to, eye) <= 0) return false;
    if (from < eye && eye < to) ++turns;
    from = to;
  }
  return turns == 1;
}

bool is_tangled(std::span<const std::uint32_t> ring, std::span<const Point2> vertices,
                const Point2& site) {
  if (!is_closed_region(ring)) return false;
  if (!std::ranges::all_of(ring, [&](auto v) { return is_finite(vertices[v]); })) return false;
  if (winds_once_around(site, ring, vertices)) return false;
  // A site that has a close twin can be just outside its rounded region.
  Point2 mean{};
  for (const std::uint32_t vertex : ring) {
    for (Axis k = 0; k < 2; ++k) mean[k] += vertices[vertex][k] / static_cast<double>(ring.size());
  }
  return !is_finite(mean) || !winds_once_around(mean, ring, vertices);
}

bool is_near_bisector(const Point2& place, const Point2& a, const Point2& b, double tolerance) {
  const double length = largest_coordinate({b[0] - a[0], b[1] - a[1]});
  double gap = 0;
  for (Axis k = 0; k < 2; ++k) gap += (b[k] - a[k]) / length * (place[k] - (a[k] / 2 + b[k] / 2));
  const double scale = std::max({largest_coordinate(place), largest_coordinate(a),
                                 largest_coordinate(b), std::numeric_limits<double>::min()});
  return std::isfinite(gap) && std::abs(gap) <= tolerance * scale;
}

/// Contracts ridges. The diagram keeps its old numbers until finish().
class VertexMerger {
 public:
  VertexMerger(const Job& job, Points2 points, Dual& dual)
      : job_(job),
        points_(points),
        dual_(dual),
        moved_to_(dual.vertices.size()),
        first_end_(dual.vertices.size(), no_end),
        end_counts_(dual.vertices.size()),
        next_end_(2 * dual.ridge_ends.size()),
        sides_lost_(points.size()),
        is_waiting_(points.size()) {
    std::iota(moved_to_.begin(), moved_to_.end(), 0);
    job_.for_indices(next_end_.size(), [&](std::size_t end) {
      const std::uint32_t vertex = dual_.ridge_ends[end / 2][end % 2];
      if (vertex == none) return;
      next_end_[end] = end;
      if (first_end_[vertex] == no_end) first_end_[vertex] = end;
      std::swap(next_end_[end], next_end_[first_end_[vertex]]);
      ++end_counts_[vertex];
    });
  }

  void mend(std::span<const std::uint32_t> rows) {
    for (const std::uint32_t row : rows) enqueue(row);
    while (!waiting_.empty()) {
      job_.control().checkpoint();
      const std::uint32_t row = waiting_.front();
      waiting_.pop_front();
      is_waiting_[row] = false;
      mend_region(row);
    }
  }

  /// Takes the merged vertices and the contracted ridges out of the diagram.
  void finish() {
    const std::vector<std::uint32_t> numbers = drop_moved_vertices();
    const auto renumbered = [&](std::uint32_t v) { return v == none ? none : numbers[home_of(v)]; };

    std::size_t kept = 0;
    job_.for_indices(dual_.ridge_ends.size(), [&](std::size_t ridge) {
      const auto [from, to] = dual_.ridge_ends[ridge];
      if (renumbered(from) == renumbered(to)) return;
      dual_.ridge_rows[kept] = dual_.ridge_rows[ridge];
      dual_.ridge_ends[kept++] = {renumbered(from), renumbered(to)};
    });
    dual_.ridge_rows.resize(kept);
    dual_.ridge_ends.resize(kept);

    RowLists<std::uint32_t> regions{{0}, {}};
    regions.items.reserve(dual_.regions.items.size());
    job_.for_indices(points_.size(), [&](std::size_t row) {
      trace_ring(row);
      for (const std::uint32_t vertex : ring_) regions.items.push_back(renumbered(vertex));
      regions.starts.push_back(regions.items.size());
    });
    dual_.regions = std::move(regions);
  }

 private:
  static constexpr std::size_t no_end = std::numeric_limits<std::size_t>::max();

  /// The vertex that now stands for this one.
  std::uint32_t home_of(std::uint32_t vertex) {
    if (vertex == none) return none;
    while (moved_to_[vertex] != vertex) {
      moved_to_[vertex] = moved_to_[moved_to_[vertex]];
      vertex = moved_to_[vertex];
    }
    return vertex;
  }

  /// Sets ring_ to the row's region as it now is.
  void trace_ring(std::size_t row) {
    ring_.clear();
    for (const std::uint32_t vertex : dual_.regions[row]) {
      const std::uint32_t home = home_of(vertex);
      if (ring_.empty() || ring_.back() != home) ring_.push_back(home);
    }
    if (ring_.size() > 1 && ring_.back() == ring_.front()) ring_.pop_back();
  }

  void enqueue(std::uint32_t row) {
    if (is_waiting_[row]) return;
    is_waiting_[row] = true;
    waiting_.push_back(row);
  }

  void mend_region(std::uint32_t row) {
    for (const double tolerance : merging_tolerances) {
      trace_ring(row);
      if (!is_tangled(ring_, dual_.vertices, points_[row])) return;
      for (std::size_t i = 0; i < ring_.size(); ++i) {
        std::uint32_t lesser = home_of(ring_[i]);
        std::uint32_t greater = home_of(ring_[(i + 1) % ring_.size()]);
        if (lesser == greater) continue;
        // Moving the vertex with fewer ridges keeps the work on a large cluster near n log n.
        if (end_counts_[lesser] > end_counts_[greater]) std::swap(lesser, greater);
        if (can_move(lesser, greater, tolerance)) {
          move(lesser, greater);
        } else if (can_move(greater, lesser, tolerance)) {
          move(greater, lesser);
        }
      }
    }
  }

  /// Whether holds(rows, other end) for each ridge that leaves a vertex.
  template <class Holds>
  bool all_ridges_at(std::uint32_t vertex, const Holds& holds) {
    std::size_t end = first_end_[vertex];
    do {
      const std::uint32_t other = home_of(dual_.ridge_ends[end / 2][1 - end % 2]);
      if (other != vertex && !holds(dual_.ridge_rows[end / 2], other)) return false;
      end = next_end_[end];
    } while (end != first_end_[vertex]);
    return true;
  }

  [[nodiscard]] bool can_lose_side(std::uint32_t row) const {
    const std::span<const std::uint32_t> region = dual_.regions[row];
    return !is_closed_region(region) || region.size() - sides_lost_[row] > 3;
  }

  bool can_move(std::uint32_t vertex, std::uint32_t target, double tolerance) {
    return all_ridges_at(vertex, [&](const auto& rows, std::uint32_t other) {
      if (other == target) return can_lose_side(rows[0]) && can_lose_side(rows[1]);
      return is_near_bisector(dual_.vertices[target], points_[rows[0]], points_[rows[1]],
                              tolerance);
    });
  }

  void move(std::uint32_t vertex, std::uint32_t target) {
    all_ridges_at(vertex, [&](const auto& rows, std::uint32_t other) {
      for (const std::uint32_t row : rows) {
        if (other == target) ++sides_lost_[row];
        enqueue(row);
      }
      return true;
    });
    moved_to_[vertex] = target;
    end_counts_[target] += end_counts_[vertex];
    std::swap(next_end_[first_end_[vertex]], next_end_[first_end_[target]]);  // joins two cycles
  }

  /// Returns the new number of each vertex that stays.
  std::vector<std::uint32_t> drop_moved_vertices() {
    std::vector<std::uint32_t> numbers(moved_to_.size(), none);
    std::uint32_t kept = 0;
    job_.for_indices(moved_to_.size(), [&](std::size_t vertex) {
      if (moved_to_[vertex] != vertex) return;
      dual_.vertices[kept] = dual_.vertices[vertex];
      numbers[vertex] = kept++;
    });
    dual_.vertices.resize(kept);
    return numbers;
  }

  const Job job_;
  Points2 points_;
  Dual& dual_;
  std::vector<std::uint32_t> moved_to_;  // for each vertex; itself, if it has not moved
  // Ridge r has the ends 2r and 2r + 1. Those at one vertex form a cycle.
  std::vector<std::size_t> first_end_;
  std::vector<std::size_t> end_counts_;
  std::vector<std::size_t> next_end_;
  std::vector<std::uint32_t> sides_lost_;  // for each row
  std::vector<bool> is_waiting_;
  std::deque<std::uint32_t> waiting_;
  RegionRing ring_;
};

/// In ascending order.
std::vector<std::uint32_t> tangled_rows(const Job& job, Points2 points, const Dual& dual) {
  std::vector<std::vector<std::uint32_t>> by_chunk(Job::chunk_count(points.size()));
  job.for_indices(points.size(), [&](std::size_t row) {
    constexpr std::size_t ahead = 8;  // the vertices of successive rows are scattered in memory
    for (const std::uint32_t vertex : dual.regions[std::min(row + ahead, points.size() - 1)]) {
      if (vertex != none) __builtin_prefetch(&dual.vertices[vertex]);
    }
    if (is_tangled(dual.regions[row], dual.vertices, points[row])) {
      by_chunk[row / Job::chunk].push_back(static_cast<std::uint32_t>(row));
    }
  });
  std::vector<std::uint32_t> rows;
  for (const auto& some : by_chunk) rows.insert(rows.end(), some.begin(), some.end());
  return rows;
}

RegionRing hull_of_vertices(RegionRing ring, std::span<const Point2> vertices) {
  std::ranges::sort(ring, {}, [&](std::uint32_t v) { return std::pair(vertices[v], v); });
  const auto is_same_place = [&](auto a, auto b) { return vertices[a] == vertices[b]; };
  ring.erase(std::unique(ring.begin(), ring.end(), is_same_place), ring.end());
  return corners_of_sorted(ring, [&](auto a, auto b, auto c) {
    return orient(vertices[a], vertices[b], vertices[c]) > 0;
  });
}

/// The convex hull of a region's vertices. If they are all on one line, new vertices give it an
/// area: they are a unit in the last place from one of its ends.
RegionRing convex_region(std::span<const std::uint32_t> region, std::vector<Point2>& vertices) {
  RegionRing ring = hull_of_vertices({region.begin(), region.end()}, vertices);
  while (ring.size() < 3) {
    const Point2 first = vertices[ring.front()];
    const Point2 last = vertices[ring.back()];
    const double scale = std::max(
        {largest_coordinate(first), largest_coordinate(last), std::numeric_limits<double>::min()});
    const double step = scale * std::numeric_limits<double>::epsilon();
    const Axis across = std::abs(last[0] - first[0]) > std::abs(last[1] - first[1]) ? 1 : 0;
    Point2 beside = first;
    beside[across] -= std::copysign(step, first[across]);  // towards 0, so as not to overflow
    ring.push_back(static_cast<std::uint32_t>(vertices.size()));
    vertices.push_back(beside);
  }
  return hull_of_vertices(ring, vertices);
}

void make_convex(const Job& job, std::span<const std::uint32_t> rows, Dual& dual) {
  RowLists<std::uint32_t> regions{{0}, {}};
  regions.items.reserve(dual.regions.items.size());
  RegionRing hull;
  job.serial().for_indices(dual.regions.starts.size() - 1, [&](std::size_t row) {
    std::span<const std::uint32_t> region = dual.regions[row];
    if (std::ranges::binary_search(rows, row)) {
      hull = convex_region(region, dual.vertices);
      region = hull;
    }
    regions.items.insert(regions.items.end(), region.begin(), region.end());
    regions.starts.push_back(regions.items.size());
  });
  dual.regions = std::move(regions);
}

}  // namespace

void untangle(const Job& job, Points2 points, Dual& dual) {
  const std::vector<std::uint32_t> tangled = tangled_rows(job, points, dual);
  if (tangled.empty()) return;
  VertexMerger merger(job.serial(), points, dual);
  merger.mend(tangled);
  merger.finish();
  const std::vector<std::uint32_t> slivers = tangled_rows(job, points, dual);
  if (!slivers.empty()) make_convex(job, slivers, dual);
}

}  // namespace naw::detail
