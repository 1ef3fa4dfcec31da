#include "pipeline/surface/surface.hpp"

#include <algorithm>

#include "pipeline/recipe/options.hpp"
#include "pipeline/surface/doubts.hpp"
#include "runtime/compact.hpp"

namespace naw::io {
namespace {

/// The share of the step that the triangulation takes.
constexpr double triangulating = 0.9;

/// Takes out the points in lakes, but for those at which a segment ends.
void flood(Part& part, const Plan& plan) {
  Marks is_flooded = plan.lines->floods(part.view<2>(), plan.stages.quiet());
  if (plan.files->segments) {
    for (const auto& [a, b] : plan.files->segments->among(part)) is_flooded[a] = is_flooded[b] = 0;
  }
  part.skip(is_flooded);
}

std::size_t piece_count(const Plan& plan) {
  return plan.lines ? plan.lines->settled().pieces.size() : 0;
}

/// The mesh's segments are the lines' pieces, and then those of the file of segments. The lines'
/// vertices and any crossings are added to the part.
ConstrainedTriangulation force_lines(Part& part, Plan& plan) {
  if (plan.lines && plan.lines->has_lakes()) flood(part, plan);
  std::vector<Segment> segments;
  CrossingWords refusal;
  if (const std::shared_ptr<const SegmentFile>& file = plan.files->segments) {
    segments = file->among(part);
    refusal = file->refusal(piece_count(plan), plan);
  }
  if (plan.lines) {
    const auto first = static_cast<std::uint32_t>(part.points.size());
    std::vector<Segment> pieces = plan.lines->settled().pieces;
    for (Segment& piece : pieces) piece = {first + piece[0], first + piece[1]};
    segments.insert(segments.begin(), pieces.begin(), pieces.end());
    part.append(plan.lines->settled().vertices);
  }
  const Options call = plan.stages.call(0, triangulating);
  if (!plan.files->segments) return constrained_delaunay(part.view<2>(), segments, call);
  ConstrainedTriangulation mesh = force_edges(part.view<2>(), segments, plan.memory, call, refusal);
  part.append(crossings_of(mesh));
  return mesh;
}

Census census_of(const Part& part, const Triangulation& mesh, std::size_t crossings) {
  Census census = {part.own,  mesh.vertex_count(), 0, mesh.boundary().size(),
                   crossings, mesh.dimension()};
  for (std::size_t p = part.own; p < part.points.size(); ++p) {
    if (mesh.representatives()[p] != p) continue;
    --census.vertices;
    census.added_vertices += holds(part.area, part.points[p]) ? 1 : 0;
  }
  return census;
}

/// Makes the surface's mesh, and returns it again if it is constrained.
std::optional<ConstrainedTriangulation> triangulate_in(Surface& surface, Plan& plan) {
  Part& part = surface.part;
  std::optional<ConstrainedTriangulation> forced;
  if (plan.lines || plan.files->segments) {
    surface.mesh = forced.emplace(force_lines(part, plan));
    surface.lines = edges_along(*forced, forced->segment_count());
  } else {
    surface.mesh = delaunay(part.view<2>(), plan.engine_call(triangulating));
  }
  settle_duplicates(part, surface.mesh.whole(), plan);
  surface.census = census_of(part, surface.mesh.whole(), forced ? forced->crossing_count() : 0);
  return forced;
}

/// Water is kept, however large its triangles are.
void keep_water(Surface& surface, const Plan& plan) {
  const Triangulation whole = surface.mesh.whole();
  Marks keep = kept_by(surface.mesh);
  std::vector<detail::Point2> middles;
  for (std::size_t t = 0; t < keep.size(); ++t) {
    if (keep[t] != 0) continue;
    std::array corners = detail::corners_of(whole.triangles()[t], surface.part.view<2>());
    std::ranges::sort(corners);  // so that it rounds alike in every part
    const auto& [a, b, c] = corners;
    middles.push_back({a[0] / 3 + b[0] / 3 + c[0] / 3, a[1] / 3 + b[1] / 3 + c[1] / 3});
  }
  const Marks is_water = plan.lines->floods(middles, plan.stages.quiet());
  auto next = is_water.begin();
  for (std::uint8_t& kept : keep) kept = kept != 0 ? kept : *next++;
  surface.mesh = submesh_where(whole, keep, plan.stages.quiet());
}

}  // namespace

Surface triangulate(Part part, Plan& plan) {
  Surface surface{std::move(part)};
  triangulate_in(surface, plan);
  return surface;
}

Surface build_surface(Part part, std::size_t index, Plan& plan) {
  const Options quiet = plan.stages.quiet();
  Surface surface{std::move(part)};
  const std::optional<ConstrainedTriangulation> forced = triangulate_in(surface, plan);
  if (forced) {
    if (checks_line_heights(plan)) save_far_heights(surface.part, index, *forced, plan);
    raise_lines(surface.part, *forced, plan);
  }
  if (trims(plan.recipe)) {
    surface.mesh = trim(surface.mesh.whole(), surface.part.view<2>(), plan.recipe.trim,
                        plan.stages.call(triangulating));
    if (plan.lines && plan.lines->has_lakes()) keep_water(surface, plan);
  }
  if (const auto& segments = plan.files->segments; forced && segments && plan.recipe.inside) {
    Marks keep = segments->inside(*forced, piece_count(plan), quiet);
    std::ranges::transform(keep, kept_by(surface.mesh), keep.begin(), std::bit_and());
    surface.mesh = submesh_where(*forced, keep, quiet);
  }
  return surface;
}

bool drops_triangles(const Plan& plan) {
  return trims(plan.recipe) || plan.recipe.inside || plan.recipe.tolerance || plan.cuts_at_clip();
}

Shared<const Triangle> Surface::own_triangles(const Context& context) const {
  const auto all = mesh.triangles();
  if (part.is_whole()) return {all, std::make_shared<Submesh>(mesh)};
  Shared<Triangle> own;
  context.run_job(all.size(), [&](const detail::Job& job) {
    const auto list = indices_where(job, all.size(), [&](std::size_t t) { return owns(all[t]); });
    own = Shared<Triangle>::of_size(list.size());
    job.for_indices(list.size(), [&](std::size_t i) { own[i] = all[list[i]]; });
  });
  return own;
}

Submesh Surface::own_mesh(const Context& context) const {
  if (part.is_whole()) return mesh;
  const auto all = mesh.whole().triangles();
  Marks keep = kept_by(mesh);
  context.for_indices(all.size(), [&](std::size_t t) { keep[t] = owns(all[t]) ? keep[t] : 0; });
  return submesh_where(mesh.whole(), keep, context.stages.quiet());
}

std::vector<double> Surface::heights(const Context& context) const {
  std::vector<double> z(part.points.size());
  context.for_indices(z.size(), [&](std::size_t p) { z[p] = part.points[p][2]; });
  return z;
}

}  // namespace naw::io
