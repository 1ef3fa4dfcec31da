#include "pipeline/surface/steps.hpp"

#include "pipeline/products/summary.hpp"
#include "pipeline/simplify/steps.hpp"
#include "pipeline/surface/cut.hpp"
#include "pipeline/surface/layers.hpp"

namespace naw::io {
namespace {

constexpr Sieve draping_sieve = {{"ground"}, "points beside the cuts and under the lines"};
constexpr Sieve frontier_sieve = {
    {"frontier"}, "points beside the cuts, beside wide gaps or on one circle", {"halo"}};

/// Of each part's own points, and of the whole plane, which has all of the hull.
constexpr Entry<Census> census_entry = {"census"};
/// A part's own triangles, once they are trimmed and once they are clipped.
constexpr Entry<std::uint64_t> trimmed_entry = {"trimmed"};
constexpr Entry<std::uint64_t> clipped_entry = {"clipped"};

/// A zone's area with the margin, as far as there are points.
Rectangle reach_of(Rectangle area, double margin, const Plan& plan) {
  const detail::Box<3> box = plan.box();
  for (detail::Axis k = 0; k < 2; ++k) {
    area.low[k] = std::max(area.low[k] - margin, box.low[k]);
    area.high[k] = std::min(area.high[k] + margin, box.high[k]);
  }
  return area;
}

/// Enough of a zone's points to find its frontier, and the triangles under the lines' vertices.
Part load_for_draping(const Plan& plan, std::size_t zone) {
  if (!plan.parts.zones()[zone].is_part()) return plan.parts.load(zone, draping_sieve);
  Depths depths = plan.parts.depths_of(zone, 0);
  const Points2 places = plan.lines->places();
  for (std::size_t p = 0; p < places.size(); ++p) depths.add_obstacle(places[p], places[p]);
  depths.settle();
  return plan.parts.load_shallow(zone, depths);
}

/// Enough of a zone's points to find its frontier, with the lines.
Part load_for_frontier(const Plan& plan, std::size_t zone, double margin) {
  if (!plan.parts.zones()[zone].is_part()) return plan.parts.load(zone, frontier_sieve);
  Depths depths = plan.parts.depths_of(zone, margin);
  if (plan.lines) plan.lines->obstruct(depths);
  depths.settle();
  return plan.parts.load_shallow(zone, depths);
}

/// A stand-in is no point of the input.
void unmark_stand_ins(Marks& marks, const Part& part) {
  std::ranges::fill(std::span(marks).subspan(part.own), 0);
}

/// Whether the sieve is for the points that simplifying has kept.
bool is_for_kept(const Sieve& sieve) { return sieve.entry.name == kept_sieve.entry.name; }

/// Only the surface that is clipped needs the strip along the clip's edge.
bool needs_strip(const Plan& plan, const Sieve& sieve) {
  return plan.cuts_at_clip() && (!plan.recipe.tolerance || is_for_kept(sieve));
}

/// Adds the points that choose(layer) marks in any upper layer. Layers are not simplified.
template <class Choose>
void mark_in_layers(Marks& marks, const Surface& surface, const Sieve& sieve, const Plan& plan,
                    const Choose& choose) {
  if (is_for_kept(sieve)) return;
  for_each_layer(surface, plan, [&](const Layer& layer) {
    const Marks chosen = choose(layer.surface);
    for (std::size_t p = 0; p < chosen.size(); ++p) marks[layer.sources[p]] |= chosen[p];
  });
}

void save_frontier(const Surface& surface, const Sieve& sieve, std::size_t zone, double margin,
                   Plan& plan) {
  const auto frontier = [&](const Surface& of) {
    return frontier_of(of.mesh.whole(), of.part.view<2>(), of.part.area, margin,
                       plan.stages.quiet());
  };
  Marks marks = frontier(surface);
  mark_in_layers(marks, surface, sieve, plan, frontier);
  if (needs_strip(plan, sieve)) mark_strip(marks, surface, plan);
  unmark_stand_ins(marks, surface.part);
  save_marked(surface.part, marks, sieve.entry, zone, plan);
}

// Each triangle of the whole that meets a half and has a corner outside it has all three among
// these points, and so is one of their triangles too. The same holds if only its circle meets.
void save_halos(const Surface& surface, const Sieve& sieve, std::size_t zone, double margin,
                Plan& plan) {
  const Options call = plan.stages.quiet();
  const Part& part = surface.part;
  const std::size_t first_half = plan.parts.zones()[zone].first_half;
  for (const std::size_t half : {first_half, first_half + 1}) {
    const Rectangle& area = plan.parts.zones()[half].area;
    const auto needed = [&](const Surface& of) {
      const Triangulation& mesh = of.mesh.whole();
      Marks marks = corners_meeting(mesh, of.part.view<2>(), reach_of(area, margin, plan), call);
      if (plan.needs.has_wide_halo)
        mark_neighbors_of(marks, mesh, of.part.view<2>(), area, margin, call);
      return marks;
    };
    Marks marks = needed(surface);
    mark_in_layers(marks, surface, sieve, plan, needed);
    if (needs_strip(plan, sieve)) mark_strip(marks, surface, plan);
    for (std::size_t p = 0; p < part.given; ++p)
      marks[p] = holds(area, part.points[p]) ? 0 : marks[p];
    save_marked(part, marks, sieve.halo, half, plan);
  }
}

std::uint64_t sum_over_parts(const Plan& plan, Entry<std::uint64_t> entry) {
  std::uint64_t sum = 0;
  for (const std::size_t part : plan.parts.leaves()) sum += plan.store.load_one(entry, part);
  return sum;
}

void count_simplified(const Plan& plan, Report& report) {
  report.triangles = 0;
  for (const std::size_t part : plan.parts.leaves()) {
    const SimplifiedCounts counts = plan.store.load_one(simplified_entry, part);
    report.kept_vertices += counts.vertices;
    report.triangles += counts.triangles;
    report.max_error = std::max(report.max_error, counts.max_error);
  }
  report.summary += simplified_summary(report);
}

}  // namespace

void save_marked(const Part& part, const Marks& marks, Entry<NumberedPoint> entry, std::size_t zone,
                 Context& context) {
  std::vector<NumberedPoint> marked;
  for (std::size_t p = 0; p < part.given; ++p) {
    if (marks[p] != 0) marked.push_back({part.points[p], part.row(p)});
  }
  context.store.save(entry, zone, std::move(marked));
}

bool needs_draping(const Plan& plan) {
  if (!plan.lines) return false;
  const detail::Box<3>& box = plan.parts.total().box;
  const bool is_all_coast = box.low[2] >= -highest_coast && box.high[2] <= highest_coast;
  return plan.recipe.cut_lines || plan.files->first_to_drape() != nullptr ||
         (!is_all_coast && std::ranges::any_of(plan.files->linework(), &NamedLines::is_at_zero));
}

void sift_for_draping(Plan& plan, std::size_t zone) {
  const Options call = plan.stages.quiet();
  Part part = load_for_draping(plan, zone);
  const Triangulation mesh = delaunay(part.view<2>(), plan.engine_call(1));
  settle_duplicates(part, mesh, plan);
  Marks marks = frontier_of(mesh, part.view<2>(), part.area, 0, call);
  for (const std::uint32_t t :
       Locator(mesh, part.view<2>(), call).locate(plan.lines->places(), call)) {
    for (std::size_t k = 0; k < 3 && t != none; ++k) marks[mesh.triangles()[t][k]] = 1;
  }
  unmark_stand_ins(marks, part);
  save_marked(part, marks, draping_sieve.entry, zone, plan);
}

std::shared_ptr<const Linework> drape_lines(Plan& plan) {
  const Part part = plan.parts.load(0, draping_sieve);
  Options call = plan.stages.quiet();
  call.algorithm = plan.recipe.algorithm;
  const Triangulation mesh = delaunay(part.view<2>(), call);
  const NamedLines* to_drape = plan.files->first_to_drape();
  if (mesh.dimension() < 2) {
    if (to_drape == nullptr) return plan.lines;
    naming_file(to_drape->name, [] {
      refuse("it has lines without z, and the points no surface to drape them on");
    });
  }
  const detail::Box<3>& box = plan.parts.total().box;
  const Ground ground{mesh,
                      part.view<2>(),
                      vertex_heights(mesh, part.view<3>(), plan.recipe.duplicates, call),
                      {box.low[2], box.high[2]}};
  auto draped = std::make_shared<const Linework>(*plan.files, &ground, plan);
  // Lines at sea level stay as they were, without the vertices that the hull has added.
  const bool is_needed =
      to_drape != nullptr || plan.recipe.cut_lines || !draped->settled().lifted.empty();
  return is_needed ? draped : plan.lines;
}

void find_frontier(Plan& plan, std::size_t zone, double margin, bool is_left_unfinished) {
  // A count needs every point, and so may the strip along a clip and the upper layers.
  const bool needs_all =
      is_left_unfinished || needs_strip(plan, frontier_sieve) || plan.recipe.pit_free != 0;
  const Surface surface = triangulate(
      needs_all ? plan.parts.load(zone, frontier_sieve) : load_for_frontier(plan, zone, margin),
      plan);
  save_frontier(surface, frontier_sieve, zone, margin, plan);
  if (is_left_unfinished) plan.store.save_one(census_entry, zone, surface.census);
}

void find_halos(Plan& plan, std::size_t zone, double margin) {
  const Surface surface = triangulate(plan.parts.load(zone, frontier_sieve, true), plan);
  if (zone == 0) plan.store.save_one(census_entry, 0, surface.census);
  save_halos(surface, frontier_sieve, zone, margin, plan);
}

Surface triangulate_part(Plan& plan, std::size_t part) {
  return triangulate(plan.parts.load(part, frontier_sieve, true), plan);
}

Surface full_surface(Plan& plan, std::size_t part) {
  Surface surface = build_surface(plan.parts.load(part, frontier_sieve, true), part, plan);
  plan.store.save_one(census_entry, part, surface.census);
  if (drops_triangles(plan))
    plan.store.save_one(trimmed_entry, part, surface.own_triangles(plan).size());
  return surface;
}

void find_kept_frontier(Plan& plan, std::size_t zone, double margin) {
  save_frontier(triangulate(load_kept(plan, zone, false), plan), kept_sieve, zone, margin, plan);
}

void find_kept_halos(Plan& plan, std::size_t zone, double margin) {
  save_halos(triangulate(load_kept(plan, zone, true), plan), kept_sieve, zone, margin, plan);
}

Surface final_surface(Plan& plan, std::size_t part, double margin) {
  Surface surface;
  if (!plan.recipe.tolerance) {
    surface = full_surface(plan, part);
  } else if (plan.parts.zones().size() == 1) {
    surface = simplify_at_once(full_surface(plan, part), plan);
  } else {
    surface = simplified_surface(plan, part, reach_of(plan.parts.zones()[part].area, margin, plan));
  }
  if (plan.cuts_at_clip()) {
    cut_at_clip(surface, plan);
    plan.store.save_one(clipped_entry, part, surface.own_triangles(plan).size());
  }
  return surface;
}

void count_surface(const Plan& plan, Report& report) {
  const Census top = plan.store.load_one(census_entry, 0);
  Census all{};
  for (const std::size_t part : plan.parts.leaves()) {
    const Census census = plan.store.load_one(census_entry, part);
    all.points += census.points;
    all.vertices += census.vertices;
    all.added_vertices += census.added_vertices;
  }
  if (!plan.inputs.is_narrowed()) plan.files->require_land(all.points);
  // This is Euler's formula.
  const std::uint64_t triangles =
      top.dimension == 2 ? 2 * (all.vertices + all.added_vertices) - top.boundary - 2 : 0;
  report.skipped = report.points - all.points;
  report.dimension = static_cast<int>(top.dimension);
  report.triangles = drops_triangles(plan) ? sum_over_parts(plan, trimmed_entry) : triangles;
  report.summary = surface_summary(report, all.vertices, triangles);

  if (plan.lines || plan.files->segments) {
    std::uint64_t segments = plan.files->segments ? plan.files->segments->size() : 0;
    std::uint64_t crossings = top.crossings;
    if (plan.lines) {
      segments += plan.lines->settled().segment_count;
      crossings += plan.lines->settled().crossing_count;
    }
    report.summary += ", " + counted(segments, "segment");
    if (crossings > 0) report.summary += " (" + counted(crossings, "crossing") + ")";
  }
  if (plan.recipe.tolerance) count_simplified(plan, report);
  if (plan.cuts_at_clip()) {
    report.triangles = sum_over_parts(plan, clipped_entry);
    report.summary += ", clipped to " + counted(report.triangles, "triangle");
  }
}

}  // namespace naw::io
