#include "pipeline/surface/steps.hpp"

#include "pipeline/products/summary.hpp"
#include "pipeline/surface/cut.hpp"

namespace naw::io {
namespace {

constexpr Sieve ground_sieve = {{"ground"}, "points beside the cuts and under the lines"};
constexpr Sieve frontier_sieve = {{"frontier"},
                                  "points beside the cuts, beside wide gaps or on one circle"};

/// Of each part's own points, and of the whole plane, which has all of the hull.
constexpr Entry<Census> census_entry = {"census"};
/// A part's own triangles, before any clip and after it.
constexpr Entry<std::array<std::uint64_t, 2>> triangles_entry = {"triangles"};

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
Part load_for_ground(const Plan& plan, std::size_t zone) {
  if (!plan.parts.zones()[zone].is_part()) return plan.parts.load(zone, ground_sieve);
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

}  // namespace

void save_marked(const Part& part, const Marks& marks, Entry<NumberedPoint> entry, std::size_t zone,
                 Context& context) {
  std::vector<NumberedPoint> marked;
  for (std::size_t p = 0; p < part.given; ++p) {
    if (marks[p] != 0) marked.push_back({part.points[p], part.row(p)});
  }
  context.store.save(entry, zone, std::move(marked));
}

bool needs_ground(const Plan& plan) {
  if (!plan.lines) return false;
  const detail::Box<3>& box = plan.parts.total().box;
  const bool is_all_coast = box.low[2] >= -highest_coast && box.high[2] <= highest_coast;
  return plan.recipe.cut_lines || plan.files->first_to_drape() != nullptr ||
         (!is_all_coast && std::ranges::any_of(plan.files->linework(), &NamedLines::is_at_zero));
}

void find_ground(Plan& plan, std::size_t zone) {
  const Options call = plan.stages.quiet();
  Part part = load_for_ground(plan, zone);
  const Triangulation mesh = delaunay(part.view<2>(), plan.engine_call(1));
  settle_duplicates(part, mesh, plan);
  Marks marks = frontier_of(mesh, part.view<2>(), part.area, 0, call);
  for (const std::uint32_t t :
       Locator(mesh, part.view<2>(), call).locate(plan.lines->places(), call)) {
    for (std::size_t k = 0; k < 3 && t != none; ++k) marks[mesh.triangles()[t][k]] = 1;
  }
  unmark_stand_ins(marks, part);
  save_marked(part, marks, ground_sieve.entry, zone, plan);
}

std::shared_ptr<const Linework> drape_lines(Plan& plan) {
  const Part part = plan.parts.load(0, ground_sieve);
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
  // A count needs every point, and so may the strip along a clip.
  const bool needs_all = is_left_unfinished || plan.cuts_at_clip();
  const Surface surface = triangulate(
      needs_all ? plan.parts.load(zone, frontier_sieve) : load_for_frontier(plan, zone, margin),
      plan);
  const Part& part = surface.part;
  Marks marks =
      frontier_of(surface.mesh.whole(), part.view<2>(), part.area, margin, plan.stages.quiet());
  if (plan.cuts_at_clip()) mark_strip(marks, surface, plan);
  unmark_stand_ins(marks, part);
  save_marked(part, marks, frontier_sieve.entry, zone, plan);
  if (is_left_unfinished) plan.store.save_one(census_entry, zone, surface.census);
}

// Each triangle of the whole that meets a half and has a corner outside it has all three among
// these points, and so is one of their triangles too.
void find_halos(Plan& plan, std::size_t zone, double margin) {
  const Surface surface = triangulate(plan.parts.load(zone, frontier_sieve, true), plan);
  const Part& part = surface.part;
  if (zone == 0) plan.store.save_one(census_entry, 0, surface.census);
  const std::size_t first_half = plan.parts.zones()[zone].first_half;
  for (const std::size_t half : {first_half, first_half + 1}) {
    const Rectangle& area = plan.parts.zones()[half].area;
    Marks marks = corners_meeting(surface.mesh.whole(), part.view<2>(),
                                  reach_of(area, margin, plan), plan.stages.quiet());
    if (plan.cuts_at_clip()) mark_strip(marks, surface, plan);
    for (std::size_t p = 0; p < part.given; ++p)
      marks[p] = holds(area, part.points[p]) ? 0 : marks[p];
    save_marked(part, marks, halo_entry, half, plan);
  }
}

Surface surface_of_part(Plan& plan, std::size_t part) {
  Surface surface = build_surface(plan.parts.load(part, frontier_sieve, true), part, plan);
  plan.store.save_one(census_entry, part, surface.census);
  if (!drops_triangles(plan)) return surface;
  const std::uint64_t clipped =
      plan.cuts_at_clip() ? surface.own_triangles(plan).size() : surface.unclipped;
  plan.store.save_one(triangles_entry, part, {surface.unclipped, clipped});
  return surface;
}

void count_surface(const Plan& plan, Report& report) {
  const Census top = plan.store.load_one(census_entry, 0);
  Census all{};
  std::uint64_t unclipped = 0;
  std::uint64_t clipped = 0;
  for (const std::size_t part : plan.parts.leaves()) {
    const Census census = plan.store.load_one(census_entry, part);
    all.points += census.points;
    all.vertices += census.vertices;
    all.added_vertices += census.added_vertices;
    if (!drops_triangles(plan)) continue;
    const auto [before, after] = plan.store.load_one(triangles_entry, part);
    unclipped += before;
    clipped += after;
  }
  if (!plan.inputs.is_narrowed()) plan.files->require_land(all.points);
  // This is Euler's formula.
  const std::uint64_t triangles =
      top.dimension == 2 ? 2 * (all.vertices + all.added_vertices) - top.boundary - 2 : 0;
  report.skipped = report.points - all.points;
  report.dimension = static_cast<int>(top.dimension);
  report.triangles = drops_triangles(plan) ? unclipped : triangles;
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
  if (plan.cuts_at_clip()) {
    report.triangles = clipped;
    report.summary += ", clipped to " + counted(clipped, "triangle");
  }
}

}  // namespace naw::io
