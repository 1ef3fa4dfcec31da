// A part outlines its own triangles. A polygon that reaches a seam is joined to the others there:
// an edge that two of them have in opposite directions is inside, and the rest make the new rings.
#include <algorithm>
#include <map>

#include "pipeline/products/products.hpp"

namespace naw::io {
namespace {

using detail::Point2;

struct Ring {
  /// A polygon that reaches a seam has its shell and the holes there `joined`, and any other holes
  /// `adopted` by the polygon that it becomes part of.
  enum Fate : std::uint32_t { finished, joined, adopted };

  std::uint64_t first_corner;
  std::uint64_t corners;
  std::uint32_t is_shell;
  Fate fate;
};

/// Each shell is followed by its holes.
constexpr Entry<Ring> rings_entry = {"rings"};
constexpr Entry<Point2> ring_corners_entry = {"corners"};

/// The vertices at which triangles of other parts may be.
Marks seam_of(const Surface& surface, const Plan& plan) {
  const Part& part = surface.part;
  Marks is_on_seam(part.points.size());
  if (part.is_whole()) return is_on_seam;
  for (std::size_t p = part.own; p < part.points.size(); ++p)
    is_on_seam[p] = holds(part.area, part.points[p]) ? 0 : 1;
  mark_corners(is_on_seam, surface.mesh.triangles(), plan.stages.quiet(),
               [&](const Triangle& triangle) { return !surface.owns(triangle); });
  return is_on_seam;
}

/// Some consecutive rings of a part.
struct RingRange {
  std::size_t part;
  std::size_t first;
  std::size_t count;
};

/// Gives those of the rings that have this fate.
void put_rings(const Store& store, const RingRange& range, Ring::Fate fate, TakePaths take) {
  const auto rings = store.open(rings_entry, range.part).slice(range.first, range.count);
  if (rings.empty()) return;
  const std::uint64_t start = rings.front().first_corner;
  const auto corners = store.open(ring_corners_entry, range.part)
                           .slice(start, rings.back().first_corner + rings.back().corners - start);
  std::vector<Path> paths;
  for (const Ring& ring : rings) {
    if (ring.fate != fate) continue;
    paths.push_back({ring.is_shell != 0 ? Path::Role::shell : Path::Role::hole,
                     corners.subspan(ring.first_corner - start, ring.corners)});
  }
  take(paths);
}

/// What some polygons that reach seams have become.
struct JoinedPolygon {
  /// The shell is the first.
  std::vector<std::vector<Point2>> rings;
  std::vector<RingRange> members;
};

class PolygonJoiner {
 public:
  void add_polygon(std::size_t part, std::size_t first_ring) {
    group_.push_back(members_.size());
    members_.push_back({part, first_ring, 0});
  }

  /// To the last polygon. One that is adopted has no corners here.
  void add_ring(std::span<const Point2> corners) {
    ++members_.back().count;
    for (std::size_t k = 0; k < corners.size(); ++k) {
      const Point2& next = corners[(k + 1) % corners.size()];
      if (const auto opposite = edges_.extract({next, corners[k]})) {
        group_[root(opposite.mapped())] = root(members_.size() - 1);
      } else {
        edges_.emplace(std::pair(corners[k], next), members_.size() - 1);
      }
    }
  }

  [[nodiscard]] std::uint64_t bytes() const { return 128 * (edges_.size() + members_.size()); }

  /// By the member that stands for each.
  std::map<std::size_t, JoinedPolygon> join() && {
    std::map<std::size_t, JoinedPolygon> polygons;
    for (std::size_t m = 0; m < members_.size(); ++m)
      polygons[root(m)].members.push_back(members_[m]);
    while (!edges_.empty()) {
      const std::size_t group = root(edges_.begin()->second);
      walk(edges_.begin()->first.first, group, polygons[group].rings);
    }
    return polygons;
  }

 private:
  std::size_t root(std::size_t member) {
    while (group_[member] != member) member = group_[member] = group_[group_[member]];
    return member;
  }

  /// Follows a polygon's edges until it is back at the start. The polygon hangs together, so
  /// whichever way it turns where rings touch, the loops that it closes are its simple rings.
  void walk(Point2 place, std::size_t group, std::vector<std::vector<Point2>>& rings) {
    std::vector<Point2> path = {place};
    std::map<Point2, std::size_t> on_path = {{place, 0}};
    do {
      auto edge = edges_.lower_bound({place, whole_plane.low});
      while (root(edge->second) != group) ++edge;
      place = edges_.extract(edge).key().second;
      const auto [earlier, is_new] = on_path.emplace(place, path.size());
      if (is_new) {
        path.push_back(place);
        continue;
      }
      std::vector<Point2> ring(path.begin() + static_cast<std::ptrdiff_t>(earlier->second),
                               path.end());
      for (; path.back() != place; path.pop_back()) on_path.erase(path.back());
      // At its least corner, a shell is convex.
      std::ranges::rotate(ring, std::ranges::min_element(ring));
      const bool is_shell = detail::orient(ring.back(), ring[0], ring[1]) > 0;
      rings.push_back(std::move(ring));
      if (is_shell) std::swap(rings.front(), rings.back());
    } while (path.size() > 1);
  }

  std::vector<RingRange> members_;
  /// For each member, one that it is joined to.
  std::vector<std::size_t> group_;
  /// Those whose opposite has not turned up, each with its member.
  std::map<std::pair<Point2, Point2>, std::size_t> edges_;
};

struct OutlineMaker final : Maker {
  [[nodiscard]] Needs needs(const Recipe& recipe, const Format& /*format*/) const override {
    constexpr std::uint64_t ring_bytes = 16;
    return {.bytes_per_point = bytes_with_surface(recipe, ring_bytes), .stage = {"outline", 1}};
  }

  void finish(Plan& plan, std::size_t part, const Surface& surface) const override {
    plan.stages.enter("outline");
    const Points2 xy = surface.part.view<2>();
    const Marks is_on_seam = seam_of(surface, plan);
    const auto reaches_seam = [&](const std::vector<std::uint32_t>& ring) {
      return std::ranges::any_of(ring, [&](std::uint32_t v) { return is_on_seam[v] != 0; });
    };
    std::vector<Ring> rings;
    std::vector<Point2> corners;
    const auto add = [&](const std::vector<std::uint32_t>& ring, bool is_shell, Ring::Fate fate) {
      rings.push_back({corners.size(), ring.size(), is_shell ? 1U : 0U, fate});
      for (const std::uint32_t v : ring) corners.push_back(xy[v]);
    };
    for (const auto& [shell, holes] : outlines(surface.own_mesh(plan), xy, plan.stages.call())) {
      const bool is_open = reaches_seam(shell) || std::ranges::any_of(holes, reaches_seam);
      add(shell, true, is_open ? Ring::joined : Ring::finished);
      const Ring::Fate inland = is_open ? Ring::adopted : Ring::finished;
      for (const auto& hole : holes) add(hole, false, reaches_seam(hole) ? Ring::joined : inland);
    }
    plan.store.save(rings_entry, part, std::move(rings));
    plan.store.save(ring_corners_entry, part, std::move(corners));
  }

  [[nodiscard]] Draft gather(Plan& plan, Report& report) const override {
    PolygonJoiner joiner;
    std::vector<RingRange> parts;
    std::uint64_t shells = 0;
    std::uint64_t holes = 0;
    for (const std::size_t part : plan.parts.leaves()) {
      detail::throw_if_stopped(plan.stages.quiet());
      const auto rings = plan.store.load(rings_entry, part);
      const auto corners = plan.store.load(ring_corners_entry, part);
      parts.push_back({part, 0, rings.size()});
      for (std::size_t r = 0; r < rings.size(); ++r) {
        const auto [first, count, is_shell, fate] = rings[r];
        if (fate != Ring::joined) ++(is_shell != 0 ? shells : holes);
        if (fate == Ring::finished) continue;
        if (is_shell != 0) joiner.add_polygon(part, r);
        joiner.add_ring(corners.subspan(first, fate == Ring::joined ? count : 0));
      }
      plan.memory.require(joiner.bytes(), "joining the rings that cross the cuts");
    }
    auto joined = std::move(joiner).join();
    shells += joined.size();
    for (const auto& [group, polygon] : joined) holes += polygon.rings.size() - 1;
    report.summary += ", " + counted(shells, "polygon") + ", " + counted(holes, "hole");

    return [&plan, parts, joined = std::move(joined), count = shells + holes](Output& out) {
      const auto runs = [&](TakePaths take) {
        for (const auto& [group, polygon] : joined) {
          std::vector<Path> paths;
          paths.reserve(polygon.rings.size());
          for (const std::vector<Point2>& ring : polygon.rings)
            paths.push_back({paths.empty() ? Path::Role::shell : Path::Role::hole, ring});
          take(paths);
          for (const RingRange& member : polygon.members)
            put_rings(plan.store, member, Ring::adopted, take);
        }
        for (const RingRange& part : parts) put_rings(plan.store, part, Ring::finished, take);
      };
      const CoordinateSystem system = plan.inputs.description().coordinate_system;
      put_paths(out, plan.format, {plan_view(plan.box()), count, runs, &system});
    };
  }
};

}  // namespace

const Maker& outline_maker() {
  static const OutlineMaker maker;
  return maker;
}

}  // namespace naw::io
