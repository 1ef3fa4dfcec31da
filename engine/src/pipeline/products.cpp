#include "pipeline/products.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include <fmt/ranges.h>
#include <naw/naw.hpp>

#include "io/fault.hpp"
#include "pipeline/compact.hpp"
#include "pipeline/summary.hpp"

namespace naw::io {
namespace {

Options engine_call(Worksheet& sheet, double to) {
  Options options = sheet.stages.call(0, to);
  options.algorithm = sheet.recipe.algorithm;
  return options;
}

/// Triangulates and trims.
Submesh make_surface(Worksheet& sheet, const TrimOptions& limits) {
  constexpr double trim_from = 0.9;
  sheet.stages.next();
  const Points2 xy = sheet.kept.view<2>();
  const Triangulation whole = delaunay(xy, engine_call(sheet, trim_from));
  Submesh surface = trim(whole, xy, limits, sheet.stages.call(trim_from));
  Report& report = sheet.report;
  report.dimension = whole.dimension();
  report.triangles = surface.triangles().size();
  report.summary = summary_of(whole, report.points);
  if (report.triangles < whole.triangles().size())
    report.summary += fmt::format(" ({} kept)", report.triangles);
  return surface;
}

std::vector<double> winning_heights(Worksheet& sheet, const Triangulation& mesh) {
  return vertex_heights(mesh, sheet.kept.view<3>(), sheet.recipe.duplicates,
                        sheet.stages.call(0, 0));
}

/// `faces` has all but the points.
void put_faces_of(Output& out, const Worksheet& sheet, Mesh faces) {
  const KeptPoints& kept = sheet.kept;
  faces.points = kept.points;
  faces.has_z = sheet.input.has_z;
  const CoordinateSystem* system = &sheet.input.coordinate_system;
  if (sheet.recipe.compact) {
    const CompactMesh compact(faces);
    return put_mesh(out, sheet.format, {compact.mesh()}, compact.mesh().points.size(), system);
  }
  put_mesh(out, sheet.format, {faces, kept.numbering()}, kept.row_count, system);
}

void note_lack_of_z(Worksheet& sheet, bool uses_z) {
  if ((uses_z || sheet.format.mesh.is_solid) && !sheet.input.has_z)
    sheet.report.summary += ", no z column";
}

Draft derive_delaunay(Worksheet& sheet) {
  const Submesh surface = make_surface(sheet, sheet.recipe.trim);
  if (sheet.recipe.duplicates != HeightRule::first) {
    const std::vector<double> heights = winning_heights(sheet, surface.whole());
    const auto representatives = surface.whole().representatives();
    for (std::size_t i = 0; i < heights.size(); ++i) {
      if (representatives[i] == i) sheet.kept.points[i][2] = heights[i];
    }
  }
  note_lack_of_z(sheet, false);
  return [&sheet, surface](Output& out) {
    put_faces_of(out, sheet, {.triangles = surface.triangles(), .neighbors = surface.neighbors()});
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
  report.summary = summary_of(hull, report.points);
  note_lack_of_z(sheet, !sheet.recipe.planar);
  return [&sheet, hull](Output& out) { put_hull(out, sheet, hull); };
}

Draft derive_raster(Worksheet& sheet) {
  naming_file(sheet.input_name, [&] {
    if (sheet.kept.points.empty()) refuse("there are no points to rasterise");
    if (!sheet.input.has_z) refuse("there is no z to rasterise");
  });
  const Submesh surface = make_surface(sheet, sheet.recipe.trim);
  sheet.stages.next();
  const Points2 xy = sheet.kept.view<2>();
  const Grid grid = grid_over(surface.whole(), xy, sheet.recipe.cell);
  std::vector<double> cells = rasterize(surface, xy, winning_heights(sheet, surface.whole()), grid,
                                        no_data, sheet.stages.call());
  sheet.report.summary += fmt::format(", {} by {} cells ({} without data)", grid.columns, grid.rows,
                                      std::ranges::count(cells, no_data));
  return [&sheet, grid, cells = std::move(cells)](Output& out) {
    put_raster(out, sheet.format, {grid, cells, sheet.input.coordinate_system});
  };
}

Draft derive_outline(Worksheet& sheet) {
  const Submesh surface = make_surface(sheet, sheet.recipe.trim);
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
  const Triangulation mesh = make_surface(sheet, {}).whole();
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
