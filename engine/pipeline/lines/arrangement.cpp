#include "pipeline/lines/arrangement.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "predicates/predicates.hpp"
#include "query/common.hpp"

namespace naw::io {
namespace {

/// Ascending.
using RegionSet = std::vector<std::uint32_t>;
/// An undirected piece, and a region that it bounds.
using RegionWall = std::pair<Segment, std::uint32_t>;

/// The regions on the other side of an edge.
RegionSet regions_beyond(RegionSet regions, std::span<const RegionWall> walls, Segment edge) {
  const Segment piece = undirected(edge);
  for (auto wall = std::ranges::lower_bound(walls, piece, {}, &RegionWall::first);
       wall != walls.end() && wall->first == piece; ++wall) {
    const std::uint32_t region = wall->second;
    const auto at = std::ranges::lower_bound(regions, region);
    if (at != regions.end() && *at == region) {
      regions.erase(at);
    } else {
      regions.insert(at, region);
    }
  }
  return regions;
}

}  // namespace

Arrangement::Arrangement(std::span<const NamedLines> areas,
                         std::span<const NamedLines* const> lines, const Context& context) {
  const Options call = context.stages.quiet();
  for (const NamedLines& file : areas) add(file, true);
  for (const NamedLines* file : lines) add(*file, false);
  mesh_ = force_edges(Points2(points_), segments_, context.memory, call);
  std::ranges::copy(crossings_of(mesh_), std::back_inserter(points_));
  covered_.resize(mesh_.triangles().size());
  if (region_count_ == 0 || covered_.empty()) return;
  find_covered(call);
  note_covered_edges();
  locator_.emplace(mesh_, Points2(points_), call);
}

void Arrangement::add(const NamedLines& file, bool is_area) {
  const Line* previous = nullptr;
  for (const Line& line : file.content.lines) {
    if (is_area && (previous == nullptr || previous->region != line.region)) ++region_count_;
    previous = &line;
    check_point_count(points_.size() + line.points.size());
    const auto first = static_cast<std::uint32_t>(points_.size());
    points_.insert(points_.end(), line.points.begin(), line.points.end());
    for (std::uint32_t p = first + 1; p < points_.size(); ++p) segments_.push_back({p - 1, p});
    origins_.resize(segments_.size(), {&file, &line, is_area ? region_count_ : none});
  }
}

// One flood from the outside serves all the regions: it carries those that it is inside of, and
// toggles each whose ring it crosses.
void Arrangement::find_covered(const Options& call) {
  std::vector<RegionWall> walls;
  for (std::size_t s = 0; s < segments_.size() && origins_[s].region != none; ++s) {
    for_each_piece(mesh_, s,
                   [&](Segment e) { walls.emplace_back(undirected(e), origins_[s].region); });
  }
  std::ranges::sort(walls);

  const auto triangles = mesh_.triangles();
  const auto neighbors = mesh_.neighbors();
  std::vector<bool> is_reached(triangles.size());
  std::vector<std::pair<std::uint32_t, RegionSet>> to_leave;
  const auto enter = [&](std::uint32_t t, RegionSet regions) {
    is_reached[t] = true;
    covered_[t] = regions.empty() ? 0 : 1;
    to_leave.emplace_back(t, std::move(regions));
  };
  std::uint32_t start = 0;
  while (std::ranges::count(neighbors[start], none) == 0) ++start;
  const std::size_t outer = detail::corner_of(neighbors[start], none);
  enter(start, regions_beyond({}, walls, edge_opposite(triangles[start], outer)));
  while (!to_leave.empty()) {
    const auto [t, regions] = std::move(to_leave.back());
    to_leave.pop_back();
    if (t % detail::Job::chunk == 0) detail::throw_if_stopped(call);
    for (std::size_t k = 0; k < 3; ++k) {
      const std::uint32_t next = neighbors[t][k];
      if (next != none && !is_reached[next])
        enter(next, regions_beyond(regions, walls, edge_opposite(triangles[t], k)));
    }
  }
}

void Arrangement::note_covered_edges() {
  is_covered_corner_.resize(points_.size());
  for (std::size_t t = 0; t < covered_.size(); ++t) {
    for (std::size_t k = 0; k < 3 && is_covered(t); ++k) {
      is_covered_corner_[mesh_.triangles()[t][k]] = 1;
      if ((mesh_.constrained_edges()[t] >> k & 1) != 0)
        covered_edges_.push_back(edge_opposite(mesh_.triangles()[t], k));
    }
  }
  std::ranges::sort(covered_edges_);
}

int Arrangement::covered_sides(Segment piece) const {
  return int{std::ranges::binary_search(covered_edges_, piece)} +
         int{std::ranges::binary_search(covered_edges_, Segment{piece[1], piece[0]})};
}

bool Arrangement::touches_cover(std::uint32_t triangle, const detail::Point2& place) const {
  const Triangle& corners = mesh_.triangles()[triangle];
  for (std::size_t k = 0; k < 3; ++k) {
    if (xy_of(points_[corners[k]]) == place) return is_covered_corner_[corners[k]] != 0;
    const std::uint32_t beyond = mesh_.neighbors()[triangle][k];
    const auto [a, b] = edge_opposite(corners, k);
    if (beyond != none && is_covered(beyond) &&
        detail::orient(xy_of(points_[a]), xy_of(points_[b]), place) == 0)
      return true;
  }
  return false;
}

Marks Arrangement::covers(Points2 places, const Options& call) const {
  if (!locator_) return Marks(places.size());
  const std::vector<std::uint32_t> holders = locator_->locate(places, call);
  return detail::run_query(call, places.size(), 0, [&](const detail::Job& job) {
    Marks found(places.size());
    job.for_indices(places.size(), [&](std::size_t p) {
      const std::uint32_t t = holders[p];
      found[p] = t != none && (is_covered(t) || touches_cover(t, places[p])) ? 1 : 0;
    });
    return found;
  });
}

}  // namespace naw::io
