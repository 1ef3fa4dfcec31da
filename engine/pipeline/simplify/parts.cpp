// Simplifies one part, and gives it its final surface once the seams are done.
#include <algorithm>
#include <iterator>
#include <map>
#include <numeric>

#include "pipeline/simplify/gaps.hpp"
#include "pipeline/simplify/seams.hpp"
#include "pipeline/simplify/steps.hpp"
#include "simplify/slope.hpp"

namespace naw::io {
namespace {

/// A part's own kept points, with their final heights, before any seam is simplified.
constexpr Entry<NumberedPoint> chosen_entry = {"chosen"};
/// The greatest error of its dropped points that are not witnesses.
constexpr Entry<double> inner_error_entry = {"inner-error"};

/// The share of a part's step that is done before its vertices are chosen, and after.
constexpr double before_choosing = 0.2, after_choosing = 0.9;

/// Holds the points that are not the part's own, the lines and the gaps.
std::vector<Role> roles_of(const Surface& surface, std::size_t index, Plan& plan) {
  const Part& part = surface.part;
  std::vector<Role> roles(part.points.size(), Role::dropped);
  for (std::size_t p = part.own; p < part.points.size(); ++p)
    roles[surface.mesh.whole().representatives()[p]] = Role::held;
  for (const auto& [a, b] : surface.lines) roles[a] = roles[b] = Role::held;
  hold_gaps(surface, index, roles, plan);
  return roles;
}

/// The kept points with the same lines. It has all its triangles.
Surface surface_of_kept(const Surface& full, const Marks& is_kept, const Plan& plan) {
  Surface surface{full.part.only(is_kept)};
  std::vector<std::uint32_t> numbers(full.lines.empty() ? 0 : is_kept.size());
  std::exclusive_scan(is_kept.begin(), is_kept.begin() + std::ssize(numbers), numbers.begin(), 0U);
  for (const auto& [a, b] : full.lines) surface.lines.push_back({numbers[a], numbers[b]});
  surface.mesh = constrained_delaunay(surface.part.view<2>(), surface.lines, plan.stages.quiet());
  return surface;
}

void save_counts(const Surface& surface, std::size_t index, double max_error, Plan& plan) {
  const Part& part = surface.part;
  Marks is_used(part.points.size());
  mark_corners(is_used, surface.mesh.triangles(), plan.stages.quiet(),
               [](const Triangle&) { return true; });
  std::uint64_t vertices = 0;
  for (std::size_t p = 0; p < is_used.size(); ++p)
    vertices += is_used[p] != 0 && holds(part.area, part.points[p]) ? 1 : 0;
  plan.store.save_one(simplified_entry, index,
                      {vertices, surface.own_triangles(plan).size(), max_error});
}

std::uint32_t smallest_zone_around(const Rectangle& box, std::span<const Zone> zones) {
  const Row low = {box.low[0], box.low[1], 0};
  const Row high = {box.high[0], box.high[1], 0};
  std::size_t zone = 0;
  while (!zones[zone].is_part()) {
    const std::size_t first = zones[zone].first_half;
    const std::size_t half = holds(zones[first].area, low) ? first : first + 1;
    if (!holds(zones[half].area, high)) break;
    zone = half;
  }
  return static_cast<std::uint32_t>(zone);
}

/// For each own point that has neighbours in the halo, the box around it and them.
std::map<std::uint32_t, Rectangle> reaches_into_halo(const Surface& surface) {
  const Part& part = surface.part;
  const std::span<const Triangle> triangles = surface.mesh.whole().triangles();
  const auto is_in_halo = [&](std::uint32_t p) { return p >= part.own && p < part.given; };
  const auto box_at = [&](std::uint32_t p) {
    return Rectangle{xy_of(part.points[p]), xy_of(part.points[p])};
  };
  std::map<std::uint32_t, Rectangle> boxes;
  for (const Triangle& triangle : triangles) {
    for (const std::uint32_t outer : triangle) {
      if (!is_in_halo(outer)) continue;
      for (const std::uint32_t p : triangle) {
        if (p >= part.own) continue;
        Rectangle& box = boxes.try_emplace(p, box_at(p)).first->second;
        box = box.joined(box_at(outer));
      }
    }
  }
  return boxes;
}

/// Holds the seam vertices, and returns them by their points.
std::map<std::uint32_t, SeamVertex> hold_seam(const Surface& surface, std::span<Role> roles,
                                              const Plan& plan) {
  std::map<std::uint32_t, SeamVertex> seam;
  for (const auto& [p, box] : reaches_into_halo(surface)) {
    const bool may_go = std::exchange(roles[p], Role::held) != Role::held;
    seam[p] = {{surface.part.points[p], surface.part.row(p)},
               smallest_zone_around(box, plan.parts.zones()),
               may_go};
  }
  return seam;
}

/// Some dropped points, and the triangles that hold them.
class DroppedPoints {
 public:
  DroppedPoints(std::span<const NumberedPoint> points, const Surface& surface, const Plan& plan)
      : points_(points), surface_(surface), plan_(plan) {
    const Options call = plan.stages.quiet();
    holders_ = Locator(surface.mesh.whole(), surface.part.view<2>(), call)
                   .locate(view_of<2>(points), call);
  }

  [[nodiscard]] const Triangle& triangle_over(std::size_t i) const {
    return surface_.mesh.whole().triangles()[holders_[i]];
  }

  /// Of the points for which counts(i) holds.
  template <class Counts>
  [[nodiscard]] double greatest_error(const Counts& counts) const {
    const std::span<const Row> vertices = surface_.part.points;
    std::vector<double> greatest(detail::Job::chunk_count(points_.size()) + 1);
    plan_.for_indices(points_.size(), [&](std::size_t i) {
      if (!counts(i)) return;
      const auto [a, b, c] = triangle_over(i);
      const detail::Slope slope(vertices[a], vertices[b], vertices[c]);
      double& so_far = greatest[i / detail::Job::chunk];
      if (const double error = slope.error(points_[i].point); error > so_far) so_far = error;
    });
    // The true error is within the tolerance, so any excess is rounding.
    return std::min(std::ranges::max(greatest), *plan_.recipe.tolerance);
  }

 private:
  std::span<const NumberedPoint> points_;
  const Surface& surface_;
  const Plan& plan_;
  std::vector<std::uint32_t> holders_;
};

/// Saves the dropped points under the triangles that a seam may change, and the others' error.
void save_witnesses(std::span<const NumberedPoint> points, const Surface& surface,
                    const Marks& may_go, std::size_t index, Plan& plan) {
  const DroppedPoints dropped(points, surface, plan);
  const auto is_witness = [&](std::size_t i) {
    const auto [a, b, c] = dropped.triangle_over(i);
    return (may_go[a] | may_go[b] | may_go[c]) != 0;
  };
  plan.store.save_one(inner_error_entry, index,
                      dropped.greatest_error([&](std::size_t i) { return !is_witness(i); }));
  std::vector<NumberedPoint> witnesses;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (is_witness(i)) witnesses.push_back(points[i]);
  }
  plan.store.save(witnesses_entry, index, std::move(witnesses));
}

/// The vertices of a part that the seams have removed, in the order of their rows.
std::vector<NumberedPoint> removed_by_seams(const Plan& plan, std::size_t part) {
  const std::vector<Zone>& zones = plan.parts.zones();
  const Rectangle& area = zones[part].area;
  std::vector<NumberedPoint> removed;
  for (std::size_t zone = 0; zone != part;) {
    for (const NumberedPoint& vertex : plan.store.load(witnesses_entry, zone)) {
      if (holds(area, vertex.point)) removed.push_back(vertex);
    }
    const std::size_t first = zones[zone].first_half;
    zone = encloses(zones[first].area, area) ? first : first + 1;
  }
  std::ranges::sort(removed, {}, &NumberedPoint::row);
  return removed;
}

}  // namespace

Surface simplify_at_once(Surface surface, Plan& plan) {
  plan.stages.enter("simplify");
  const std::vector<Role> roles = roles_of(surface, 0, plan);
  surface.mesh = {};
  const VertexChoice choice = choose_vertices(surface.part.view<3>(), roles, surface.lines,
                                              plan.recipe, plan.stages.call(0, after_choosing));
  surface = surface_of_kept(surface, choice.is_kept, plan);
  drop_gaps(surface, plan_view(plan.box()), plan);
  save_counts(surface, 0, choice.max_error, plan);
  return surface;
}

void simplify_part(Surface surface, std::size_t index, Plan& plan) {
  const Part& part = surface.part;
  std::vector<Role> roles = roles_of(surface, index, plan);
  const std::map<std::uint32_t, SeamVertex> seam = hold_seam(surface, roles, plan);
  Marks is_first(part.own);
  for (std::size_t p = 0; p < part.own; ++p)
    is_first[p] = surface.mesh.whole().representatives()[p] == p ? 1 : 0;
  surface.mesh = {};
  const Marks is_kept = choose_vertices(part.view<3>(), roles, surface.lines, plan.recipe,
                                        plan.stages.call(before_choosing, after_choosing))
                            .is_kept;

  std::vector<SeamVertex> kept;
  std::vector<NumberedPoint> dropped;
  dropped.reserve(part.own);
  for (std::uint32_t p = 0; p < part.own; ++p) {
    const NumberedPoint point = {part.points[p], part.row(p)};
    if (is_kept[p] != 0) {
      const auto found = seam.find(p);
      const SeamVertex inner = {point, static_cast<std::uint32_t>(index), 0};
      kept.push_back(found == seam.end() ? inner : found->second);
    } else if (is_first[p] != 0) {
      dropped.push_back(point);
    }
  }
  std::vector<NumberedPoint> chosen(kept.size());
  std::ranges::transform(kept, chosen.begin(), &SeamVertex::vertex);
  plan.store.save(chosen_entry, index, std::move(chosen));

  surface = surface_of_kept(surface, is_kept, plan);
  save_seam(surface, kept, index, plan);
  save_witnesses(dropped, surface, left_for_later(surface, kept, index), index, plan);
}

Part load_kept(const Plan& plan, std::size_t zone, bool with_halo) {
  if (!plan.parts.zones()[zone].is_part()) return plan.parts.load(zone, kept_sieve, with_halo);
  std::vector<NumberedPoint> kept;
  std::ranges::set_difference(plan.store.load(chosen_entry, zone), removed_by_seams(plan, zone),
                              std::back_inserter(kept), {}, &NumberedPoint::row,
                              &NumberedPoint::row);
  Shared<const NumberedPoint> halo;
  if (with_halo) halo = plan.store.load(kept_sieve.halo, zone);
  return plan.parts.part_of(zone, kept, halo, "kept points of a part and its halo");
}

Surface simplified_surface(Plan& plan, std::size_t part, const Rectangle& reach) {
  Surface surface = triangulate(load_kept(plan, part, true), plan);
  drop_gaps(surface, reach, plan);
  double max_error = plan.store.load_one(inner_error_entry, part);
  const auto measure = [&](std::span<const NumberedPoint> points) {
    const DroppedPoints dropped(points, surface, plan);
    max_error = std::max(max_error, dropped.greatest_error([](std::size_t) { return true; }));
  };
  measure(plan.store.load(witnesses_entry, part));
  measure(removed_by_seams(plan, part));
  save_counts(surface, part, max_error, plan);
  return surface;
}

}  // namespace naw::io
