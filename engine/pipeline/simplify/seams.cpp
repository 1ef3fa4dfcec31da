// A zone has only the vertices along its halves' seams and their neighbours, but that gives each
// vertex that it may remove its true triangles. The witnesses under those are read from below. On
// flat ground they may be most of the zone's points, so they are taken a batch at a time.
#include "pipeline/simplify/seams.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "pipeline/simplify/choice.hpp"
#include "pipeline/simplify/steps.hpp"

namespace naw::io {
namespace {

/// Indices of triangles.
using TriangleIds = std::vector<std::uint32_t>;

/// Some vertices that are tried together, and all their triangles.
struct SeamBatch {
  std::vector<std::uint32_t> vertices;
  TriangleIds triangles;
  std::uint64_t witnesses = 0;
};

/// A vertex that is yet to be tried, and its triangles.
struct SeamStar {
  std::uint32_t vertex;
  TriangleIds triangles;
};

Surface triangulate_seam(std::span<const SeamVertex> vertices, std::size_t zone, Plan& plan) {
  std::vector<NumberedPoint> points(vertices.size());
  std::ranges::transform(vertices, points.begin(), &SeamVertex::vertex);
  return triangulate(plan.parts.part_of(zone, points, {}, "kept points beside the cuts"), plan);
}

/// Tries some of the vertices that a zone may remove. Its batches share no triangle, so one
/// triangulation serves them all. A vertex between two of them waits for the next round.
class SeamRound {
 public:
  /// `removed` are from earlier rounds.
  SeamRound(std::span<SeamVertex> vertices, std::span<const NumberedPoint> removed,
            std::size_t zone, Plan& plan)
      : vertices_(vertices),
        removed_(removed),
        zone_(zone),
        plan_(plan),
        surface_(triangulate_seam(vertices, zone, plan)),
        triangles_(surface_.mesh.triangles()),
        locator_(surface_.mesh.whole(), surface_.part.view<2>(), plan.stages.quiet()) {}

  /// Clears `may_go` for the vertices that it has tried, and marks those that it has removed.
  Marks run() {
    Marks is_removed(vertices_.size());
    for (const SeamBatch& batch : make_batches()) prune(batch, is_removed);
    return is_removed;
  }

 private:
  /// Calls visit(witness, triangle) for each witness under the triangles.
  template <class Visit>
  void for_each_witness(const TriangleIds& triangles, const Visit& visit) const {
    Marks is_wanted(triangles_.size());
    for (const std::uint32_t t : triangles) is_wanted[t] = 1;
    const auto look_at = [&](std::span<const NumberedPoint> points) {
      const TriangleIds holders = locator_.locate(view_of<2>(points), plan_.stages.quiet());
      for (std::size_t i = 0; i < points.size(); ++i) {
        if (holders[i] != none && is_wanted[holders[i]] != 0) visit(points[i].point, holders[i]);
      }
    };
    look_at(removed_);
    for (const std::size_t zone : zones_meeting(triangles, zone_))
      look_at(plan_.store.load(witnesses_entry, zone));
  }

  /// The zones below one that some of the triangles meet.
  [[nodiscard]] std::vector<std::size_t> zones_meeting(const TriangleIds& triangles,
                                                       std::size_t outer) const {
    const std::vector<Zone>& zones = plan_.parts.zones();
    std::vector<std::size_t> found;
    if (zones[outer].is_part()) return found;
    for (const std::size_t half : {zones[outer].first_half, zones[outer].first_half + 1}) {
      const Rectangle area = clamped(zones[half].area, extent_);
      TriangleIds meeting;
      std::ranges::copy_if(triangles, std::back_inserter(meeting), [&](std::uint32_t t) {
        return triangle_meets(detail::corners_of(triangles_[t], surface_.part.view<2>()), area);
      });
      if (meeting.empty()) continue;
      found.push_back(half);
      std::ranges::copy(zones_meeting(meeting, half), std::back_inserter(found));
    }
    return found;
  }

  /// In their order along the zone's cut.
  [[nodiscard]] std::vector<SeamStar> untried_stars() const {
    std::vector<SeamStar> stars;
    std::vector<std::uint32_t> star_of(surface_.part.points.size(), none);
    for (std::uint32_t v = 0; v < vertices_.size(); ++v) {
      if (vertices_[v].zone != zone_ || vertices_[v].may_go == 0) continue;
      star_of[v] = static_cast<std::uint32_t>(stars.size());
      stars.push_back({v, {}});
    }
    for (std::uint32_t t = 0; t < triangles_.size(); ++t) {
      for (const std::uint32_t v : triangles_[t]) {
        if (star_of[v] != none) stars[star_of[v]].triangles.push_back(t);
      }
    }
    const Zone& zone = plan_.parts.zones()[zone_];
    const bool is_cut_along_x =
        plan_.parts.zones()[zone.first_half].area.high[0] == zone.area.high[0];
    std::ranges::sort(stars, {}, [&](const SeamStar& star) {
      const auto [x, y, z] = vertices_[star.vertex].vertex.point;
      return is_cut_along_x ? std::pair(x, y) : std::pair(y, x);
    });
    return stars;
  }

  /// For each triangle of the stars.
  [[nodiscard]] std::vector<std::uint64_t> count_witnesses(std::span<const SeamStar> stars) const {
    TriangleIds all;
    for (const SeamStar& star : stars) std::ranges::copy(star.triangles, std::back_inserter(all));
    std::vector<std::uint64_t> counts(triangles_.size());
    for_each_witness(all, [&](const Row& /*witness*/, std::uint32_t t) { ++counts[t]; });
    return counts;
  }

  /// A vertex with more witnesses than a whole batch may have is tried no further, and stays.
  std::vector<SeamBatch> make_batches() {
    const std::uint64_t room = std::max(plan_.memory.part_points(),
                                        plan_.memory.ceiling() / plan_.needs.bytes_per_point / 4);
    const std::vector<SeamStar> stars = untried_stars();
    const std::vector<std::uint64_t> counts = count_witnesses(stars);
    std::vector<SeamBatch> batches(1);
    constexpr std::size_t no_batch = SIZE_MAX;
    std::vector<std::size_t> batch_of(triangles_.size(), no_batch);
    for (const auto& [vertex, triangles] : stars) {
      std::uint64_t all = 0;
      std::uint64_t fresh = 0;
      std::size_t earliest = no_batch;
      for (const std::uint32_t t : triangles) {
        all += counts[t];
        fresh += batch_of[t] == no_batch ? counts[t] : 0;
        earliest = std::min(earliest, batch_of[t]);
      }
      if (all > room) {
        vertices_[vertex].may_go = 0;
        continue;
      }
      if (batches.back().witnesses + fresh > room) batches.emplace_back();
      const std::size_t current = batches.size() - 1;
      if (earliest < current) continue;
      vertices_[vertex].may_go = 0;
      batches.back().vertices.push_back(vertex);
      batches.back().witnesses += fresh;
      for (const std::uint32_t t : triangles) {
        if (std::exchange(batch_of[t], current) == no_batch) batches.back().triangles.push_back(t);
      }
    }
    return batches;
  }

  /// The batch's points are its vertices, their neighbours and then the witnesses. The edges
  /// between neighbours cannot change, and are constrained so that they stand in for any lines.
  void prune(const SeamBatch& batch, Marks& is_removed) const {
    std::vector<Row> points;
    std::vector<Role> roles;
    std::vector<std::uint32_t> point_of(surface_.part.points.size(), none);
    const auto take = [&](std::uint32_t v, Role role) {
      if (point_of[v] != none) return;
      point_of[v] = static_cast<std::uint32_t>(points.size());
      points.push_back(surface_.part.points[v]);
      roles.push_back(role);
    };
    for (const std::uint32_t v : batch.vertices) take(v, Role::vertex);
    std::vector<Segment> edges;
    for (const std::uint32_t t : batch.triangles) {
      for (const std::uint32_t v : triangles_[t]) take(v, Role::held);
      for (std::size_t k = 0; k < 3; ++k) {
        const auto [a, b] = edge_opposite(triangles_[t], k);
        if (roles[point_of[a]] == Role::held && roles[point_of[b]] == Role::held)
          edges.push_back({point_of[a], point_of[b]});
      }
    }
    points.reserve(points.size() + batch.witnesses);
    for_each_witness(batch.triangles,
                     [&](const Row& witness, std::uint32_t /*t*/) { points.push_back(witness); });
    roles.resize(points.size(), Role::dropped);

    const Marks is_kept =
        choose_vertices(points, roles, edges, plan_.recipe, plan_.stages.quiet()).is_kept;
    for (const std::uint32_t v : batch.vertices) is_removed[v] = is_kept[point_of[v]] == 0 ? 1 : 0;
  }

  std::span<SeamVertex> vertices_;
  std::span<const NumberedPoint> removed_;
  std::size_t zone_;
  Plan& plan_;
  Rectangle extent_ = plan_view(plan_.box());
  Surface surface_;
  std::span<const Triangle> triangles_;
  Locator locator_;
};

}  // namespace

// Of two zones that hold one vertex, the one with the smaller index encloses the other.
Marks left_for_later(const Surface& surface, std::span<const SeamVertex> vertices,
                     std::size_t zone) {
  Marks marks(surface.part.points.size());
  for (std::size_t v = 0; v < vertices.size(); ++v)
    marks[v] = vertices[v].zone < zone && vertices[v].may_go != 0 ? 1 : 0;
  return marks;
}

void save_seam(const Surface& surface, std::span<const SeamVertex> vertices, std::size_t zone,
               Plan& plan) {
  const Marks may_go = left_for_later(surface, vertices, zone);
  Marks is_near(may_go.size());
  mark_corners(is_near, surface.mesh.triangles(), plan.stages.quiet(), [&](const Triangle& t) {
    return (may_go[t[0]] | may_go[t[1]] | may_go[t[2]]) != 0;
  });
  std::vector<SeamVertex> needed;
  for (std::size_t v = 0; v < vertices.size(); ++v) {
    if (vertices[v].zone < zone || is_near[v] != 0) needed.push_back(vertices[v]);
  }
  plan.store.save(seam_entry, zone, std::move(needed));
}

void simplify_seam(Plan& plan, std::size_t zone) {
  const std::size_t first_half = plan.parts.zones()[zone].first_half;
  const auto row_of = [](const SeamVertex& each) { return each.vertex.row; };
  std::vector<SeamVertex> vertices;
  std::ranges::merge(plan.store.load(seam_entry, first_half),
                     plan.store.load(seam_entry, first_half + 1), std::back_inserter(vertices), {},
                     row_of, row_of);

  std::vector<NumberedPoint> removed;
  const auto is_untried = [&](const SeamVertex& v) { return v.zone == zone && v.may_go != 0; };
  while (std::ranges::any_of(vertices, is_untried)) {
    const Marks is_removed = SeamRound(vertices, removed, zone, plan).run();
    std::vector<SeamVertex> left;
    for (std::size_t v = 0; v < vertices.size(); ++v) {
      if (is_removed[v] != 0) {
        removed.push_back(vertices[v].vertex);
      } else {
        left.push_back(vertices[v]);
      }
    }
    vertices = std::move(left);
  }
  plan.store.save(witnesses_entry, zone, std::move(removed));
  if (zone > 0) save_seam(triangulate_seam(vertices, zone, plan), vertices, zone, plan);
}

}  // namespace naw::io
