// From the caller's rows and segments to a network in canonical order, and back once it is settled.
#include "constrained/split.hpp"

#include <algorithm>
#include <numeric>

#include "constrained/settle.hpp"

namespace naw::detail {
namespace {

class Splitter {
 public:
  Splitter(const Job& job, Points2 points, const Paths& paths)
      : job_(job), points_(points), paths_(paths), vertices_(points.size(), none) {
    list_vertices();
    list_lines();
  }

  Network& network() { return network_; }

  /// A crossing at an input point becomes that row, and any other a new one.
  std::vector<AddedPoint> number_crossings(std::span<const std::uint32_t> representatives) {
    const std::vector<Point2>& places = network_.points;
    std::vector<Network::Junction> fresh = network_.junctions;
    std::erase_if(fresh, [&](const auto& junction) { return junction.vertex < rows_.size(); });
    const auto place_of = [&](const Network::Junction& junction) {
      return places[junction.vertex];
    };
    std::ranges::sort(fresh, {}, place_of);
    rows_.resize(places.size(), none);
    job_.for_indices(points_.size(), [&](std::size_t row) {
      if (representatives[row] != row) return;
      const auto found = std::ranges::lower_bound(fresh, points_[row], {}, place_of);
      if (found != fresh.end() && place_of(*found) == points_[row]) {
        rows_[found->vertex] = static_cast<std::uint32_t>(row);
      }
    });
    std::vector<AddedPoint> added;
    for (const auto& [vertex, lines] : fresh) {
      if (rows_[vertex] != none) continue;
      rows_[vertex] = static_cast<std::uint32_t>(points_.size() + added.size());
      const auto [low, high] =
          std::minmax(network_.segments[lines[0]], network_.segments[lines[1]]);
      added.push_back({places[vertex], {low, high}});
    }
    return added;
  }

  void list_parts(SplitSegments& split, const ConstraintBudget& budget) const {
    split.starts.push_back(0);
    job_.serial().for_indices(paths_.size(), [&](std::size_t s) {
      if (paths_[s].size() == 1) split.parts.push_back({paths_[s][0], paths_[s][0]});
      paths_.for_each_edge(s, s + 1, [&](auto /*segment*/, std::uint32_t from, std::uint32_t to) {
        const auto line = std::ranges::lower_bound(keys_, key(from, to)) - keys_.begin();
        const auto& route = network_.routes[static_cast<std::size_t>(line)];
        const bool is_forward = route[0] == vertices_[from];
        const auto stop = [&](std::size_t i) {
          return rows_[route[is_forward ? i : route.size() - 1 - i]];
        };
        for (std::size_t i = 1; i < route.size(); ++i)
          split.parts.push_back({stop(i - 1), stop(i)});
      });
      split.starts.push_back(split.parts.size());
      budget.check(split.added.size(), split.parts.size());
    });
  }

 private:
  [[nodiscard]] std::uint64_t key(std::uint32_t from, std::uint32_t to) const {
    return edge_key(vertices_[from], vertices_[to]);
  }

  void list_vertices() {
    paths_.for_each_edge(0, paths_.size(), [&](auto /*segment*/, auto from, auto to) {
      vertices_[from] = vertices_[to] = 0;
    });
    for (std::uint32_t row = 0; row < points_.size(); ++row) {
      if (vertices_[row] != none) rows_.push_back(row);
    }
    job_.sort(rows_, [&](auto a, auto b) { return precedes(points_[a], points_[b]); });
    for (const std::uint32_t row : rows_) {
      vertices_[row] = static_cast<std::uint32_t>(network_.points.size());
      network_.points.push_back(points_[row]);
    }
  }

  void list_lines() {
    std::vector<std::pair<std::uint64_t, std::uint32_t>> edges;
    paths_.for_each_edge(0, paths_.size(), [&](std::uint32_t segment, auto from, auto to) {
      edges.emplace_back(key(from, to), segment);
    });
    std::vector<std::uint32_t> order(edges.size());
    std::iota(order.begin(), order.end(), 0);
    job_.sort(order, [&](auto a, auto b) { return edges[a] < edges[b]; });
    for (const std::uint32_t i : order) {
      const auto [ends, segment] = edges[i];
      if (!keys_.empty() && keys_.back() == ends) continue;
      keys_.push_back(ends);
      network_.routes.push_back(
          {static_cast<std::uint32_t>(ends >> 32), static_cast<std::uint32_t>(ends)});
      network_.segments.push_back(segment);
    }
  }

  const Job& job_;
  Points2 points_;
  const Paths& paths_;
  Network network_;
  std::vector<std::uint32_t> vertices_;  // for each row
  std::vector<std::uint32_t> rows_;      // for each vertex
  std::vector<std::uint64_t> keys_;      // for each line
};

}  // namespace

SplitSegments split_segments(const Job& job, Points2 points, const Paths& paths,
                             std::span<const std::uint32_t> representatives,
                             const ConstraintBudget& budget, const ForceTuning& tuning) {
  Splitter splitter(job, points, paths);
  settle(job, splitter.network(), budget, tuning);
  SplitSegments split;
  split.added = splitter.number_crossings(representatives);
  split.crossing_count = splitter.network().junctions.size();
  splitter.list_parts(split, budget);
  return split;
}

}  // namespace naw::detail
