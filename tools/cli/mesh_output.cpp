#include "mesh_output.hpp"

#include <cmath>
#include <vector>

namespace naw::cli {
namespace {

/// The points, with the winning height on each row that triangles use.
std::vector<std::array<double, 3>> with_winning_heights(const io::Cloud& cloud, const Tin& tin) {
  std::vector<std::array<double, 3>> points = cloud.points;
  const std::vector<double> heights = vertex_heights(tin, points, tin.duplicates);
  const auto representatives = tin.representatives();
  for (std::size_t row = 0; row < points.size(); ++row) {
    if (representatives[row] == row) points[row][2] = heights[row];
  }
  return points;
}

}  // namespace

Tin make_tin(const Triangulation& mesh, const io::Cloud& cloud, const TinArgs& args) {
  const bool whole = std::isinf(args.trim.max_edge) && std::isinf(args.trim.max_radius);
  return {mesh, whole ? Submesh(mesh) : trim(mesh, Points2(cloud.points), args.trim),
          args.duplicates};
}

std::string describe(const Tin& tin) {
  const Triangulation& whole = tin;
  const std::size_t kept = tin.triangles().size();
  if (kept == whole.triangles().size()) return describe(whole);
  return describe(whole) + " (" + std::to_string(kept) + " kept)";
}

io::WriteOptions with_warnings(io::WriteOptions options, Progress& bar) {
  options.warn = [&bar](const std::string& line) { bar.say("naw: warning: " + line); };
  return options;
}

void write_result(const std::string& path, const io::WriteOptions& options, const io::Cloud& cloud,
                  const Tin& tin) {
  std::vector<std::array<double, 3>> changed;
  if (tin.duplicates != HeightRule::first) changed = with_winning_heights(cloud, tin);
  io::write(path,
            {.points = changed.empty() ? cloud.points : changed,
             .triangles = tin.triangles(),
             .has_z = cloud.has_z,
             .neighbors = tin.kept.neighbors()},
            options);
}

void write_result(const std::string& path, const io::WriteOptions& options, const io::Cloud& cloud,
                  const HullResult& hull) {
  io::Mesh mesh{.points = cloud.points,
                .triangles = hull.triangles(),
                .has_z = cloud.has_z,
                .neighbors = hull.neighbors()};
  std::vector<io::Polygon> polygons;
  const bool picture = io::mesh_format(path, options) == "svg";
  if (hull.as_polygons && !picture) {
    for (std::size_t p = 0; p < hull.polygon_count(); ++p) polygons.push_back(hull.polygon(p));
    mesh.triangles = {};
  }
  if ((picture || hull.as_polygons) && !hull.boundary().empty())
    polygons.push_back(hull.boundary());
  mesh.polygons = polygons;
  io::write(path, mesh, options);
}

}  // namespace naw::cli
