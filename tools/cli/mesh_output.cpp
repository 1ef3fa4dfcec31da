#include "mesh_output.hpp"

#include <vector>

namespace naw::cli {

io::WriteOptions with_warnings(io::WriteOptions options, Progress& bar) {
  options.warn = [&bar](const std::string& line) { bar.say("naw: warning: " + line); };
  return options;
}

void write_result(const std::string& path, const io::WriteOptions& options, const io::Cloud& cloud,
                  const Triangulation& mesh) {
  io::write(path,
            {.points = cloud.points,
             .triangles = mesh.triangles(),
             .has_z = cloud.has_z,
             .neighbors = mesh.neighbors()},
            options);
}

void write_result(const std::string& path, const io::WriteOptions& options, const io::Cloud& cloud,
                  const HullResult& hull) {
  io::Mesh mesh{.points = cloud.points,
                .triangles = hull.triangles(),
                .has_z = cloud.has_z,
                .neighbors = hull.neighbors()};
  std::vector<Triangle> upper;
  std::vector<io::Polygon> polygons;
  const bool picture = io::mesh_format(path, options) == "svg";
  if (picture) {  // the view from above
    for (std::size_t t = 0; t < hull.planes().size(); ++t) {
      if (hull.planes()[t][2] > 0) upper.push_back(hull.triangles()[t]);
    }
    mesh.triangles = upper;
  } else if (hull.as_polygons) {
    for (std::size_t p = 0; p < hull.polygon_count(); ++p) polygons.push_back(hull.polygon(p));
    mesh.triangles = {};
  }
  if ((picture || hull.as_polygons) && !hull.boundary().empty())
    polygons.push_back(hull.boundary());
  mesh.polygons = polygons;
  io::write(path, mesh, options);
}

}  // namespace naw::cli
