// naw raster, naw outline and naw voronoi.
#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "commands.hpp"
#include "job.hpp"
#include "mesh_output.hpp"
#include "report.hpp"

namespace naw::cli {
namespace {

/// Reads and triangulates, and then calls finish(cloud, mesh, begin_writing), which returns the
/// summary. begin_writing() ends the stage called `stage`, and gives the write options.
template <class Finish>
void run_query_job(const MeshArgs& args, std::string_view format, std::string_view stage,
                   const Finish& finish) {
  const bool to_terminal = check_destination(args, format);
  Progress progress({"read", "triangulate", stage, "write"});
  const auto begin_writing = [&] {
    progress.next_stage();
    if (to_terminal) progress.hide();
    return with_warnings(args.write, progress);
  };
  in_engine(args.job.threads, [&](const Engine& engine) {
    const io::Cloud cloud = io::read(args.job.input, args.job.read);
    progress.next_stage();
    const Triangulation mesh =
        engine.delaunay(Points2(cloud.points), engine_options(args.job, cloud, progress));
    progress.next_stage();
    progress.finish(finish(cloud, mesh, begin_writing));
  });
}

void require_heights(const std::string& input, const io::Cloud& cloud, const Triangulation& mesh) {
  const std::string name = input == "-" ? "standard input" : input;
  if (mesh.dimension() < 0) throw std::runtime_error(name + ": there are no points to rasterise");
  if (!cloud.has_z) throw std::runtime_error(name + ": there is no z to rasterise");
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
    throw UsageError("the points span more than a double holds; give a smaller --box");
  }
  return box;
}

}  // namespace

void run(const RasterArgs& args) {
  const auto finish = [&](const io::Cloud& cloud, const Triangulation& mesh, auto begin_writing) {
    require_heights(args.job.input, cloud, mesh);
    const Points2 points(cloud.points);
    const Grid grid = grid_over(mesh, points, args.cell);
    const Tin tin = make_tin(mesh, cloud, args.tin);
    const std::vector<double> cells =
        rasterize(tin.kept, points, vertex_heights(mesh, cloud.points, tin.duplicates), grid);
    io::write_raster(args.output, {grid, cells, cloud.coordinate_system}, begin_writing());
    return fmt::format("{}, {} by {} cells ({} without data)", describe(tin), grid.columns,
                       grid.rows, std::ranges::count(cells, no_data));
  };
  run_query_job(args, io::raster_format(args.output, args.write), "rasterise", finish);
}

void run(const OutlineArgs& args) {
  const auto finish = [&](const io::Cloud& cloud, const Triangulation& mesh, auto begin_writing) {
    const Tin tin = make_tin(mesh, cloud, args.tin);
    const std::vector<Outline> polygons = outlines(tin.kept, Points2(cloud.points));
    io::write_outlines(args.output, cloud.points, polygons, begin_writing());
    std::size_t holes = 0;
    for (const Outline& polygon : polygons) holes += polygon.holes.size();
    return fmt::format("{}, {}, {}", describe(tin), counted(polygons.size(), "polygon"),
                       counted(holes, "hole"));
  };
  run_query_job(args, io::region_format(args.output, args.write), "outline", finish);
}

void run(const VoronoiArgs& args) {
  const auto finish = [&](const io::Cloud& cloud, const Triangulation& mesh, auto begin_writing) {
    const Points2 points(cloud.points);
    const Voronoi diagram = voronoi(mesh, points, args.box ? *args.box : default_box(mesh, points));
    io::write_voronoi(args.output, diagram, begin_writing());
    std::size_t cells = 0;
    for (std::size_t row = 0; row < points.size(); ++row) cells += diagram.cells[row].size() >= 3;
    return fmt::format("{}, {}", describe(mesh), counted(cells, "cell"));
  };
  run_query_job(args, io::region_format(args.output, args.write), "clip", finish);
}

}  // namespace naw::cli
