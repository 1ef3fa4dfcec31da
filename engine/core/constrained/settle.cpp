// A rounded crossing bends both its lines, which can make them cross others. So the routes are
// forced in rounds, and each pair of parts that cross is mended in one of two ways:
//
//   1. If their lines themselves cross, both are routed through that crossing, computed exactly
//   from
//      the lines' own ends and rounded once.
//   2. Otherwise a bend has carried one route over a vertex of the other, and it is routed through
//      that vertex. No point is made.
//
// It ends, because the vertices come from a fixed set, the ends and the pairs' crossings; each
// round adds one to a route that lacked it; and none is ever taken out. It stays close, because a
// vertex is always measured from the line itself, and a route runs through its vertices in their
// order along it.
#include "constrained/settle.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <utility>

#include "predicates/normal.hpp"
#include "predicates/predicates.hpp"
#include "predicates/stages.hpp"

namespace naw::detail {
namespace {

/// Of the largest coordinate. It is half of what is promised, and a hundred roundings or more.
constexpr double most_stray = 0x1p-45;

/// The order of points along a line: by the axis on which it is longer, and then by the other.
class Along {
 public:
  Along(const Point2& from, const Point2& to) {
    const Point2 way = to - from;
    axis_ = std::abs(way[1]) > std::abs(way[0]) ? 1 : 0;
    signs_ = {way[0] < 0 ? -1.0 : 1.0, way[1] < 0 ? -1.0 : 1.0};
  }

  bool operator()(const Point2& p, const Point2& q) const {
    return precedes<2>({signs_[0] * p[0], signs_[1] * p[1]}, {signs_[0] * q[0], signs_[1] * q[1]},
                       axis_);
  }

 private:
  Axis axis_;
  Point2 signs_;
};

class Settler {
 public:
  explicit Settler(Network& network)
      : network_(network), points_(network.points), given_(points_.size()) {
    for (const Point2& p : points_) {
      tolerance_ = std::max({tolerance_, most_stray * std::abs(p[0]), most_stray * std::abs(p[1])});
    }
  }

  /// Returns whether any routes crossed.
  bool run_round(const Job& job, const ConstraintBudget& budget, const ForceTuning& tuning) {
    std::vector<Segment> parts;
    std::vector<std::uint32_t> lines;
    for_each_part([&](std::uint32_t line, Segment part) {
      parts.push_back(part);
      lines.push_back(line);
    });
    budget.check(points_.size() - given_, parts.size());
    const ForcedMesh forced = force_segments(job, points_, parts, budget, tuning, true);
    for (std::size_t i = 0; i < parts.size(); ++i) {
      const auto path = forced.paths[i];
      for (const std::uint32_t cut : path.subspan(1, path.size() - 2))
        stops_.push_back({lines[i], cut});
    }
    add_stops();

    const auto owners = owners_of_edges(forced.crossings);
    job.serial().for_indices(forced.crossings.size(), [&](std::size_t i) {
      const auto& [segment, part, edge] = forced.crossings[i];
      for (const std::uint32_t other : owners.at(edge_key(edge[0], edge[1]))) {
        mend({lines[segment], part}, {other, edge});
      }
      budget.check(points_.size() - given_, parts.size() + stops_.size());
    });
    add_stops();
    return !forced.crossings.empty();
  }

  void list_junctions() {
    for (const auto& [vertex, lines] : junctions_) network_.junctions.push_back({vertex, lines});
  }

 private:
  struct Part {
    std::uint32_t line;
    Segment ends;
  };
  /// A line, and a vertex that its route is to take.
  using Stop = std::array<std::uint32_t, 2>;

  template <class Visit>
  void for_each_part(const Visit& visit) const {
    for (std::uint32_t line = 0; line < network_.routes.size(); ++line) {
      const auto& route = network_.routes[line];
      for (std::size_t i = 1; i < route.size(); ++i) visit(line, Segment{route[i - 1], route[i]});
    }
  }

  [[nodiscard]] std::array<Point2, 2> ends_of(std::uint32_t line) const {
    return {points_[network_.routes[line].front()], points_[network_.routes[line].back()]};
  }

  /// The order of vertices along a line.
  [[nodiscard]] auto order_on(std::uint32_t line) const {
    const auto [from, to] = ends_of(line);
    return [this, along = Along(from, to)](std::uint32_t u, std::uint32_t v) {
      return along(points_[u], points_[v]);
    };
  }

  [[nodiscard]] bool takes(std::uint32_t line, std::uint32_t vertex) const {
    const auto& route = network_.routes[line];
    return std::binary_search(route.begin(), route.end(), vertex, order_on(line));
  }

  /// The lines whose routes have each edge that was crossed.
  [[nodiscard]] std::map<std::uint64_t, std::vector<std::uint32_t>> owners_of_edges(
      std::span<const Crossing> crossings) const {
    std::map<std::uint64_t, std::vector<std::uint32_t>> owners;
    for (const Crossing& crossing : crossings) owners[edge_key(crossing.edge[0], crossing.edge[1])];
    for_each_part([&](std::uint32_t line, Segment part) {
      const auto found = owners.find(edge_key(part[0], part[1]));
      if (found != owners.end()) found->second.push_back(line);
    });
    return owners;
  }

  // Routes change only between the steps of a round, so that each is mended as it was forced.
  void add_stops() {
    std::sort(stops_.begin(), stops_.end());
    for (auto stop = stops_.begin(); stop != stops_.end();) {
      const std::uint32_t line = (*stop)[0];
      const auto order = order_on(line);
      auto& route = network_.routes[line];
      for (; stop != stops_.end() && (*stop)[0] == line; ++stop) route.push_back((*stop)[1]);
      std::sort(route.begin(), route.end(), order);
      route.erase(std::unique(route.begin(), route.end()), route.end());
    }
    stops_.clear();
  }

  void mend(const Part& one, const Part& other) {
    const auto vertex = junction(one.line, other.line);
    if (vertex && !(takes(one.line, *vertex) && takes(other.line, *vertex))) {
      stops_.insert(stops_.end(), {{one.line, *vertex}, {other.line, *vertex}});
    } else if (const auto stop = nearest_end(one, other)) {
      stops_.push_back(*stop);
    } else {
      refuse_crossing(network_.segments[one.line], network_.segments[other.line],
                      ", and no point near enough can be found to split them at");
    }
  }

  /// The vertex at which two lines cross, if they do.
  std::optional<std::uint32_t> junction(std::uint32_t one, std::uint32_t other) {
    const auto [a, b] = ends_of(one);
    const auto [c, d] = ends_of(other);
    if (orient(a, b, c) * orient(a, b, d) >= 0 || orient(c, d, a) * orient(c, d, b) >= 0) return {};
    const std::uint32_t vertex = vertex_at(big_integer::crossing_point(a, b, c, d));
    junctions_.insert({vertex, {one, other}});
    return vertex;
  }

  std::uint32_t vertex_at(const Point2& p) {
    const auto given = std::span(points_).first(given_);
    const auto found = std::lower_bound(given.begin(), given.end(), p);
    if (found != given.end() && *found == p)
      return static_cast<std::uint32_t>(found - given.begin());
    const auto [added, is_new] = added_.insert({p, static_cast<std::uint32_t>(points_.size())});
    if (is_new) points_.push_back(p);
    return added->second;
  }

  /// Of the four ends, the one that is nearest the other part's line, and new to its route. One
  /// that falls within that part comes before one that does not.
  [[nodiscard]] std::optional<Stop> nearest_end(const Part& one, const Part& other) const {
    std::optional<std::tuple<bool, double, Stop>> best;
    for (const auto& [target, source] : {std::pair(one, other), std::pair(other, one)}) {
      const auto& route = network_.routes[target.line];
      const auto order = order_on(target.line);
      const auto [from, to] = ends_of(target.line);
      for (const std::uint32_t end : source.ends) {
        if (!order(route.front(), end) || !order(end, route.back()) || takes(target.line, end))
          continue;
        const bool is_beside = order(target.ends[0], end) != order(end, target.ends[1]);
        const double distance = distance_from_line(from, to, points_[end]);
        const std::tuple choice(is_beside, distance, Stop{target.line, end});
        if (distance <= tolerance_ && (!best || choice < *best)) best = choice;
      }
    }
    return best ? std::optional(std::get<Stop>(*best)) : std::nullopt;
  }

  Network& network_;
  std::vector<Point2>& points_;
  std::size_t given_;
  double tolerance_ = DBL_TRUE_MIN;  // among subnormals, one rounding is more than the share
  std::map<Point2, std::uint32_t> added_;
  std::map<std::uint32_t, std::array<std::uint32_t, 2>> junctions_;
  std::vector<Stop> stops_;
};

}  // namespace

void settle(const Job& job, Network& network, const ConstraintBudget& budget,
            const ForceTuning& tuning) {
  Settler settler(network);
  while (settler.run_round(job, budget, tuning)) {
  }
  settler.list_junctions();
}

void refuse_crossing(std::uint32_t one, std::uint32_t other, const char* remark) {
  const auto [low, high] = std::minmax(one, other);
  throw Error({low, high}, "segments " + std::to_string(low) + " and " + std::to_string(high) +
                               " cross" + remark);
}

}  // namespace naw::detail
