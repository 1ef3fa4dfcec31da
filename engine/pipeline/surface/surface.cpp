#include "pipeline/surface/surface.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "pipeline/lines/linework.hpp"
#include "pipeline/products/summary.hpp"
#include "pipeline/recipe/options.hpp"

namespace naw::io {
namespace {

/// The share of the stage that the triangulation takes. The lesser calls report no progress.
constexpr double trim_from = 0.9;

void set_heights(KeptPoints& kept, const Triangulation& mesh, std::span<const double> heights) {
  const auto first = mesh.representatives();
  for (std::size_t i = 0; i < heights.size(); ++i) {
    if (first[i] == i) kept.points[i][2] = heights[i];
  }
}

/// The points from `given` on are not the input's.
void report_surface(Worksheet& sheet, const Submesh& mesh, std::size_t given) {
  const Triangulation& whole = mesh.whole();
  std::size_t vertices = whole.vertex_count();
  for (std::size_t p = given; p < whole.representatives().size(); ++p)
    vertices -= whole.representatives()[p] == p ? 1 : 0;
  Report& report = sheet.report;
  report.dimension = whole.dimension();
  report.triangles = mesh.triangles().size();
  report.summary = surface_summary(report, vertices, whole.triangles().size());
}

Surface surface_of_points(Worksheet& sheet) {
  const Points2 xy = sheet.kept.view<2>();
  const Triangulation whole = delaunay(xy, engine_call(sheet, trim_from));
  const TrimOptions limits = trims(sheet.recipe) ? sheet.recipe.trim : TrimOptions{};
  Surface surface{trim(whole, xy, limits, sheet.stages.call(trim_from))};
  if (!is_plain(sheet.recipe)) settle_heights(sheet, whole);
  report_surface(sheet, surface.mesh, xy.size());
  return surface;
}

/// A crossing lies on the first of its segments.
void raise_crossings(const ConstrainedTriangulation& mesh, std::span<Row> points) {
  const auto added = mesh.added_points();
  for (std::size_t i = 0; i < added.size(); ++i) {
    const auto path = mesh.path(added[i].segments[0]);
    points.last(added.size())[i][2] =
        height_along(points[path.front()], points[path.back()], added[i].point);
  }
}

Surface surface_with_segments(Worksheet& sheet, const SegmentFile& segments) {
  const Recipe& recipe = sheet.recipe;
  const Options quiet = quietly(sheet.stages.call());
  const std::size_t given = sheet.kept.points.size();
  const ConstrainedTriangulation whole = segments.triangulate(
      sheet.kept, recipe.crossings, holds_points(recipe, sheet.format) ? "" : sheet.format.name,
      sheet.stages.call(0, trim_from));
  settle_heights(sheet, whole);
  raise_crossings(whole, sheet.kept.points);
  Submesh mesh = trim(whole, sheet.kept.view<2>(), recipe.trim, quiet);
  if (recipe.inside) {
    std::vector<std::uint8_t> keep = kept_by(mesh);
    std::ranges::transform(keep, segments.inside(whole, quiet), keep.begin(), std::bit_and());
    mesh = submesh_where(whole, keep, quiet);
  }
  report_surface(sheet, mesh, given);
  sheet.report.summary += segments_summary(segments.size(), whole.crossing_count());
  return {mesh, edges_along(whole, segments.size())};
}

std::optional<Ground> ground_to_drape_on(Worksheet& sheet) {
  if (sheet.lines.first_to_drape() == nullptr) return {};
  const Points2 xy = sheet.kept.view<2>();
  const Triangulation mesh = delaunay(xy, engine_call(sheet, trim_from / 2));
  if (mesh.dimension() < 2) {
    naming_file(sheet.lines.first_to_drape()->name, [] {
      refuse("it has lines without z, and the points no surface to drape them on");
    });
  }
  return Ground{mesh, xy,
                vertex_heights(mesh, sheet.kept.view<3>(), sheet.recipe.duplicates,
                               quietly(sheet.stages.call()))};
}

Surface surface_with_lines(Worksheet& sheet) {
  const Recipe& recipe = sheet.recipe;
  const Options quiet = quietly(sheet.stages.call());
  KeptPoints& kept = sheet.kept;
  const Linework lines(sheet.lines, recipe.crossings, ground_to_drape_on(sheet), quiet);
  const SettledLines& settled = lines.settled();
  if (lines.has_lakes()) kept.skip(lines.floods(kept.view<2>(), quiet));
  const std::size_t given = kept.points.size();
  sheet.report.skipped = sheet.report.points - given;
  sheet.lines.require_land(given);

  std::vector<std::uint32_t> places(settled.vertices.size());
  std::iota(places.begin(), places.end(), static_cast<std::uint32_t>(given));
  kept.append(settled.vertices);
  const ConstrainedTriangulation whole =
      lines.triangulate(kept.view<2>(), places, sheet.stages.call(trim_from / 2, trim_from));
  set_heights(kept, whole, lines.heights(whole, kept.view<3>(), recipe.duplicates, quiet));
  Surface surface{lines.trim(whole, kept.view<2>(), recipe.trim, quiet),
                  edges_along(whole, settled.pieces.size())};
  report_surface(sheet, surface.mesh, given);
  report_lines(sheet, settled);
  return surface;
}

void require_lines_near(const Worksheet& sheet) {
  auto box = detail::Box<2>::empty();
  for (const Row& point : sheet.kept.points) box = box.joined({xy_of(point), xy_of(point)});
  sheet.lines.require_near(box, sheet.input.coordinate_system);
}

}  // namespace

Surface make_surface(Worksheet& sheet) {
  sheet.stages.next();
  if (is_plain(sheet.recipe)) return surface_of_points(sheet);
  require_lines_near(sheet);
  Surface surface = sheet.lines.segments ? surface_with_segments(sheet, *sheet.lines.segments)
                    : sheet.lines.has_linework() ? surface_with_lines(sheet)
                                                 : surface_of_points(sheet);
  // A raster's cells are masked instead, which needs no new triangles.
  if (!sheet.lines.clips.empty() && sheet.recipe.product != Product::raster) {
    const Options quiet = quietly(sheet.stages.call());
    surface = Clip(sheet.lines.clips, quiet).cut(surface, sheet.kept, quiet);
    sheet.report.triangles = surface.mesh.triangles().size();
    sheet.report.summary += ", clipped to " + counted(sheet.report.triangles, "triangle");
  }
  return surface;
}

void settle_heights(Worksheet& sheet, const Triangulation& mesh) {
  if (sheet.recipe.duplicates == HeightRule::first) return;
  set_heights(sheet.kept, mesh,
              vertex_heights(mesh, sheet.kept.view<3>(), sheet.recipe.duplicates,
                             quietly(sheet.stages.call())));
}

std::vector<Segment> visible_lines(const Surface& surface) {
  std::vector<Segment> edges;
  if (surface.lines.empty()) return edges;
  std::vector<Segment> lines = surface.lines;
  sort_unique(lines);
  for (const Triangle& triangle : surface.mesh.triangles()) {
    for (std::size_t k = 0; k < 3; ++k) {
      const Segment edge = undirected(edge_opposite(triangle, k));
      if (std::ranges::binary_search(lines, edge)) edges.push_back(edge);
    }
  }
  sort_unique(edges);
  return edges;
}

}  // namespace naw::io
