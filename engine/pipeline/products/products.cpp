#include "pipeline/products/products.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include <fmt/ranges.h>
#include <naw/naw.hpp>

#include "formats/fault.hpp"
#include "pipeline/products/compact.hpp"
#include "pipeline/products/summary.hpp"
#include "pipeline/recipe/options.hpp"
#include "pipeline/surface/surface.hpp"
#include "query/raster.hpp"

namespace naw::io {
namespace {

/// `faces` has all but the points.
void put_faces_of(Output& out, const Worksheet& sheet, Mesh faces,
                  std::span<const Segment> lines = {}) {
  const KeptPoints& kept = sheet.kept;
  faces.points = kept.points;
  faces.has_z = sheet.input.has_z;
  const CoordinateSystem* system = &sheet.input.coordinate_system;
  if (sheet.recipe.compact) {
    const UsedPoints used = used_points(faces);
    return put_mesh(out, sheet.format, {faces, {used.numbers.span()}, lines},
                    vertices_of(used.points.span()), system);
  }
  put_mesh(out, sheet.format, {faces, kept.numbering(), lines},
           sheet.every_row.value_or(vertices_of(kept.points, kept.numbering(), kept.row_count)),
           system);
}

Draft derive_delaunay(Worksheet& sheet) {
  Surface surface = make_surface(sheet);
  if (is_plain(sheet.recipe)) settle_heights(sheet, surface.mesh.whole());
  note_lack_of_z(sheet, false);
  return [&sheet, surface = std::move(surface)](Output& out) {
    const Submesh& mesh = surface.mesh;
    put_faces_of(out, sheet, {.triangles = mesh.triangles(), .neighbors = mesh.neighbors()},
                 sheet.format.mesh.is_picture ? visible_lines(surface) : std::vector<Segment>());
  };
}

void put_hull(Output& out, const Worksheet& sheet, const Hull& hull) {
  const bool as_polygons = sheet.recipe.polygons || sheet.recipe.planar;
  const bool is_picture = sheet.format.mesh.is_picture;
  Mesh faces{.triangles = hull.triangles(), .neighbors = hull.neighbors()};
  std::vector<Polygon> polygons;
  if (as_polygons && !is_picture) {
    for (std::size_t p = 0; p < hull.polygon_count(); ++p) polygons.push_back(hull.polygon(p));
    faces.triangles = {};
  }
  if ((as_polygons || is_picture) && !hull.boundary().empty()) polygons.push_back(hull.boundary());
  faces.polygons = polygons;
  put_faces_of(out, sheet, faces);
}

Draft derive_hull(Worksheet& sheet) {
  sheet.stages.next();
  Options options = engine_call(sheet, 1);
  options.merge_coplanar = sheet.recipe.polygons;
  const Hull hull = sheet.recipe.planar ? convex_hull(sheet.kept.view<2>(), options)
                                        : convex_hull(sheet.kept.view<3>(), options);
  Report& report = sheet.report;
  report.dimension = hull.dimension();
  report.triangles = hull.triangles().size();
  report.area = hull.area();
  report.volume = hull.volume();
  report.summary = hull_summary(report, hull);
  note_lack_of_z(sheet, !sheet.recipe.planar);
  return [&sheet, hull](Output& out) { put_hull(out, sheet, hull); };
}

Draft derive_raster(Worksheet& sheet) {
  const Recipe& recipe = sheet.recipe;
  sheet.inputs.require_heights(sheet.kept.points.size());
  const Submesh surface = make_surface(sheet).mesh;
  const Options quiet = quietly(sheet.stages.call());
  std::optional<Clip> clip;
  if (!sheet.lines.clips.empty()) clip.emplace(sheet.lines.clips, quiet);
  const Points2 xy = sheet.kept.view<2>();
  const Bounds bounds = bounds_of(surface.whole(), xy);
  const detail::GridFrame frame = raster_frame(recipe, sheet.format, bounds, clip);
  const std::size_t size = frame.columns * frame.rows;
  const std::uint64_t need = sheet.budget.need(xy.size()) + size * sizeof(double);
  if (size > max_grid_cells || need > sheet.budget.limit()) throw BeyondMemory{need};

  sheet.stages.next();
  std::vector<double> cells(size, no_data);
  const HeightRule unsettled = is_plain(recipe) ? recipe.duplicates : HeightRule::first;
  paint(surface, xy, vertex_heights(surface.whole(), sheet.kept.view<3>(), unsettled, quiet), frame,
        detail::rounding_in(bounds, frame.cell), cells, sheet.stages.call());
  if (clip) clip->mask(frame, cells, quiet);
  sheet.report.summary += cells_summary(frame.grid(), std::ranges::count(cells, no_data));
  return [&sheet, grid = frame.grid(), cells = std::move(cells)](Output& out) {
    put_raster(out, sheet.format, Raster{grid, cells, sheet.input.coordinate_system},
               encoding_of(sheet.recipe));
  };
}

Draft derive_outline(Worksheet& sheet) {
  const Submesh surface = make_surface(sheet).mesh;
  sheet.stages.next();
  std::vector<Outline> polygons = outlines(surface, sheet.kept.view<2>(), sheet.stages.call());
  std::size_t holes = 0;
  for (const Outline& polygon : polygons) holes += polygon.holes.size();
  sheet.report.summary +=
      ", " + counted(polygons.size(), "polygon") + ", " + counted(holes, "hole");
  return [&sheet, polygons = std::move(polygons)](Output& out) {
    put_outlines(out, sheet.format, sheet.kept.points, polygons, &sheet.input.coordinate_system);
  };
}

/// The points' own box. A side of no length gets that of the other, or 1 if both have none.
Bounds default_box(const Triangulation& mesh, Points2 points) {
  Bounds box = mesh.dimension() < 0 ? Bounds{} : bounds_of(mesh, points);
  const double half = std::max(box.max_x / 2 - box.min_x / 2, box.max_y / 2 - box.min_y / 2);
  const auto widen = [pad = half > 0 ? half : 0.5](double& low, double& high) {
    if (low < high) return;
    constexpr double most = std::numeric_limits<double>::max();
    // Far from the origin, the padding alone would round away.
    low = std::clamp(low - pad, -most, std::nextafter(low, -most));
    high = std::clamp(high + pad, std::nextafter(high, most), most);
  };
  widen(box.min_x, box.max_x);
  widen(box.min_y, box.max_y);
  if (std::isinf(box.max_x - box.min_x) || std::isinf(box.max_y - box.min_y)) {
    refuse_argument("the points span more than a double holds; give a smaller `box`");
  }
  return box;
}

Draft derive_voronoi(Worksheet& sheet) {
  const Triangulation mesh = make_surface(sheet).mesh.whole();
  sheet.stages.next();
  const Points2 xy = sheet.kept.view<2>();
  const std::optional<Bounds>& box = sheet.recipe.box;
  Voronoi diagram = voronoi(mesh, xy, box ? *box : default_box(mesh, xy), sheet.stages.call());
  std::size_t cells = 0;
  for (std::size_t i = 0; i < xy.size(); ++i) cells += diagram.cells[i].size() >= 3;
  sheet.report.summary += ", " + counted(cells, "cell");
  return [&sheet, diagram = std::move(diagram)](Output& out) {
    put_voronoi(out, sheet.format, diagram, &sheet.input.coordinate_system, sheet.kept.numbering());
  };
}

constexpr Stages::Plan triangulating = {"triangulate", 4};
constexpr ProductKind product_table[] = {
    {Product::delaunay, "delaunay", Content::mesh, {triangulating}, derive_delaunay},
    {Product::hull, "hull", Content::mesh, {{{"wrap", 2}}}, derive_hull},
    {Product::raster, "raster", Content::raster, {triangulating, {"rasterise", 2}}, derive_raster},
    {Product::outline,
     "outline",
     Content::regions,
     {triangulating, {"outline", 1}},
     derive_outline},
    {Product::voronoi, "voronoi", Content::regions, {triangulating, {"clip", 8}}, derive_voronoi},
};

}  // namespace

void describe_input(Worksheet& sheet, std::uint64_t kept) {
  sheet.input = sheet.inputs.description();
  sheet.report.points = *sheet.input.rows;
  sheet.report.skipped = sheet.report.points - kept;
  sheet.report.has_z = sheet.input.has_z;
}

void note_lack_of_z(Worksheet& sheet, bool uses_z) {
  if ((uses_z || sheet.format.mesh.is_solid) && !sheet.input.has_z)
    sheet.report.summary += ", no z column";
}

void report_lines(Worksheet& sheet, const SettledLines& lines) {
  sheet.report.summary += segments_summary(lines.segment_count, lines.crossing_count);
  sheet.warnings = lines.warnings;
}

Options engine_call(Worksheet& sheet, double to) {
  Options options = sheet.stages.call(0, to);
  options.algorithm = sheet.recipe.algorithm;
  return options;
}

detail::GridFrame raster_frame(const Recipe& recipe, const Format& format, const Bounds& bounds,
                               const std::optional<Clip>& clip) {
  // Half a terabyte of doubles: beyond that, a slip in the cell size is likelier than a wish.
  constexpr std::size_t most_tiled_cells = std::size_t{1} << 36;
  const detail::GridFrame frame = detail::GridFrame::over(
      recipe.box.value_or(clip ? clip->narrowed(bounds) : bounds), recipe.cell, recipe.origin,
      format.is_tiled ? most_tiled_cells : max_grid_cells);
  if (std::max(frame.columns, frame.rows) > INT32_MAX) {
    refuse_argument("the grid would be {} by {} cells, and the limit is {} a side", frame.columns,
                    frame.rows, INT32_MAX);
  }
  return frame;
}

std::span<const ProductKind> product_kinds() { return product_table; }

const ProductKind& kind_of(Product product) {
  const ProductKind* kind = std::ranges::find(product_table, product, &ProductKind::product);
  if (kind == std::end(product_table))
    refuse_argument("{} is not a product", static_cast<int>(product));
  return *kind;
}

Product product_named(std::string_view name) {
  std::vector<std::string_view> names;
  for (const ProductKind& kind : product_table) {
    if (kind.name == name) return kind.product;
    names.push_back(kind.name);
  }
  refuse_argument("the product {} is not one of {}", excerpt(name), fmt::join(names, ", "));
}

}  // namespace naw::io
