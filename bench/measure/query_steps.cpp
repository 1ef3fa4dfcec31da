#include "query_steps.hpp"

#include <cmath>
#include <stdexcept>
#include <utility>

#include "random.hpp"

namespace naw::bench {
namespace {

/// In cells. It opens many small holes among uniform points, and leaves one large piece.
constexpr double longest_kept_edge = 2.5;

QueryResult rasterise_scene(const QueryScene& scene) {
  return rasterize(scene.mesh, scene.points.xy(), scene.heights, scene.grid);
}

QueryResult locate_in_scene(const QueryScene& scene) {
  return Locator(scene.mesh, scene.points.xy()).locate(scene.queries);
}

QueryResult voronoi_of_scene(const QueryScene& scene) {
  return voronoi(scene.mesh, scene.points.xy(), scene.box);
}

QueryResult outline_scene(const QueryScene& scene) {
  const Points2 xy = scene.points.xy();
  return outlines(trim(scene.mesh, xy, {.max_edge = longest_kept_edge * scene.grid.cell}), xy);
}

}  // namespace

const std::array<QueryStep, 4> query_steps = {{{"rasterise", rasterise_scene},
                                               {"locate", locate_in_scene},
                                               {"voronoi", voronoi_of_scene},
                                               {"outline", outline_scene}}};

QueryScene::QueryScene(const Engine& engine, PointSet set, std::uint64_t seed)
    : points(std::move(set)), mesh(engine.delaunay(points.xy())) {
  if (mesh.dimension() < 2) throw std::runtime_error("the points have no triangles to query");
  box = bounds_of(mesh, points.xy());
  const double width = box.max_x - box.min_x;
  const double height = box.max_y - box.min_y;
  const double cell = std::sqrt(width * height / static_cast<double>(points.size()));
  grid = grid_over(mesh, points.xy(), cell);
  shapes::Random random(seed);
  for (std::size_t row = 0; row < points.size(); ++row) {
    heights.push_back(random.unit());
    queries.push_back({box.min_x + width * random.unit(), box.min_y + height * random.unit()});
  }
}

}  // namespace naw::bench
