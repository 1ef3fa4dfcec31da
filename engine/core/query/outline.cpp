// A walk along the rim that keeps to one side's triangles passes through each point where rings
// touch more than once. Cutting it there leaves simple rings.
#include <algorithm>
#include <numeric>
#include <utility>

#include "predicates/predicates.hpp"
#include "query/common.hpp"
#include "query/components.hpp"
#include "runtime/compact.hpp"

namespace naw {
namespace {

/// A simple loop of rows, and a triangle beside it.
struct RimRing {
  std::vector<std::uint32_t> rows;
  std::uint32_t triangle;
};

/// The edges without a neighbour. The one opposite corner k of the ith triangle that has any is
/// number 3 i + k.
class Rim {
 public:
  Rim(const detail::Job& job, const Submesh& mesh)
      : triangles_(mesh.triangles()),
        neighbors_(mesh.neighbors()),
        holders_(indices_where(job, triangles_.size(),
                               [&](std::size_t t) { return detail::is_on_rim(neighbors_[t]); })),
        links_(job.buffer<Link>(3 * holders_.size())),
        on_path_(mesh.whole().representatives().size()) {
    const auto index_of = job.buffer<std::uint32_t>(triangles_.size());
    job.for_indices(holders_.size(),
                    [&](std::size_t i) { index_of[holders_[i]] = static_cast<std::uint32_t>(i); });
    job.for_indices(holders_.size(), [&](std::size_t i) {
      constexpr std::size_t ahead = 8;
      if (i + ahead < holders_.size()) expect_around(holders_[i + ahead], holders_[i + ahead - 1]);
      for (std::size_t k = 0; k < 3; ++k) links_[3 * i + k] = link(holders_[i], k, index_of.data());
    });
  }

  std::vector<RimRing> cut_into_rings(const detail::Job& job) && {
    rings_.reserve(holders_.size());  // a ring has three edges or more
    job.serial().for_indices(links_.size(), [&](std::size_t edge) {
      if (links_[edge].next != none) trace(edge);
    });
    return std::move(rings_);
  }

 private:
  /// The row at which an edge ends, and the edge after it: none if it is inner, or was traced.
  struct Link {
    std::uint32_t row;
    std::uint32_t next;
  };

  /// Holders may be sparse, and the turn to the next edge passes triangles that are stored near by.
  [[gnu::always_inline]] void expect_around(std::size_t t, std::size_t previous) const {
    constexpr std::size_t per_line = 5;
    constexpr std::size_t reach = 3 * per_line;
    const std::size_t end = std::min(t + reach + 1, triangles_.size());
    for (std::size_t near = std::max(t - std::min(t, reach), previous + reach + 1); near < end;
         near += per_line) {
      __builtin_prefetch(&triangles_[near]);
      __builtin_prefetch(&neighbors_[near]);
    }
  }

  [[nodiscard]] Link link(std::size_t t, std::size_t k, const std::uint32_t* index_of) const {
    if (neighbors_[t][k] != none) return {none, none};
    const std::uint32_t row = triangles_[t][detail::corner_before[k]];
    for (k = detail::corner_after[k]; neighbors_[t][k] != none;
         k = detail::corner_before[detail::corner_of(triangles_[t], row)]) {
      t = neighbors_[t][k];
    }
    return {row, static_cast<std::uint32_t>(3 * index_of[t] + k)};
  }

  /// Goes round from the end of `first`, back to there.
  void trace(std::size_t first) {
    path_.assign(1, links_[first].row);
    on_path_[path_[0]] = true;
    std::size_t edge = first;
    do {
      edge = std::exchange(links_[edge].next, none);
      const std::uint32_t row = links_[edge].row;
      if (on_path_[row]) {
        close_ring(row, holders_[first / 3]);
      } else {
        path_.push_back(row);
      }
      on_path_[row] = true;
    } while (edge != first);
    on_path_[path_[0]] = false;
  }

  /// Takes the loop from `row` back to itself off the path.
  void close_ring(std::uint32_t row, std::uint32_t triangle) {
    const auto after = std::find(path_.rbegin(), path_.rend(), row).base();
    rings_.push_back({{after - 1, path_.end()}, triangle});
    path_.erase(after, path_.end());
    for (const std::uint32_t passed : rings_.back().rows) on_path_[passed] = false;
  }

  std::span<const Triangle> triangles_;
  std::span<const Triangle> neighbors_;
  detail::Buffer<std::uint32_t> holders_;
  detail::Buffer<Link> links_;
  std::vector<bool> on_path_;
  std::vector<std::uint32_t> path_;
  std::vector<RimRing> rings_;
};

/// Where a ring goes in the result: by its component, and then by its first edge.
struct RingPlace {
  std::array<std::uint32_t, 3> key;
  bool is_shell;
};

/// Turns the ring to start at its least point, where it is convex if it is a shell.
RingPlace settle_ring(RimRing& ring, const detail::Components& components, const Points2& points) {
  std::vector<std::uint32_t>& rows = ring.rows;
  const auto less = [&](auto a, auto b) { return detail::precedes(points[a], points[b]); };
  std::rotate(rows.begin(), std::min_element(rows.begin(), rows.end(), less), rows.end());
  return {{components.first_of(ring.triangle), rows[0], rows[1]},
          detail::orient(points[rows.back()], points[rows[0]], points[rows[1]]) > 0};
}

std::vector<Outline> trace_outlines(const detail::Job& job, const Submesh& mesh, Points2 points) {
  std::vector<RimRing> rings = Rim(job, mesh).cut_into_rings(job);
  const detail::Components components(job, mesh.neighbors());
  const auto places = job.buffer<RingPlace>(rings.size());
  constexpr std::size_t per_task = 1024;  // each waits for several scattered points
  job.for_each((rings.size() + per_task - 1) / per_task, [&](std::size_t task) {
    for (std::size_t r = task * per_task; r < std::min(rings.size(), (task + 1) * per_task); ++r) {
      places[r] = settle_ring(rings[r], components, points);
    }
  });
  const auto order = job.buffer<std::uint32_t>(rings.size());
  std::iota(order.begin(), order.end(), 0);
  job.sort(order.span(), [&](auto a, auto b) { return places[a].key < places[b].key; });

  std::vector<Outline> result;
  result.reserve(std::ranges::count_if(places, &RingPlace::is_shell));
  std::uint32_t component = none;
  for (const std::uint32_t r : order) {
    if (std::exchange(component, places[r].key[0]) != places[r].key[0]) result.emplace_back();
    if (places[r].is_shell) {
      result.back().shell = std::move(rings[r].rows);
    } else {
      result.back().holes.push_back(std::move(rings[r].rows));
    }
  }
  return result;
}

}  // namespace

std::vector<Outline> outlines(const Submesh& mesh, Points2 points, const Options& options) {
  detail::require_points_of(mesh.whole(), points);
  const std::size_t triangles = mesh.triangles().size();
  return detail::run_query(options, triangles / 16, triangles, [&](const detail::Job& job) {
    return trace_outlines(job, mesh, points);
  });
}

}  // namespace naw
