#include "soak.hpp"

#include <naw/naw.hpp>
#include <naw/pipeline.hpp>

#include "shapes.hpp"
#include "support/files.hpp"
#include "support/laz_encoder.hpp"
#include "support/laz_samples.hpp"

namespace naw::bench {
namespace {

/// Only such large and degenerate sets need the comparison sort.
constexpr std::size_t sorted_points = 100'000;
constexpr std::size_t face_points = 20'000;
/// Enough that every other step is split among threads.
constexpr std::size_t soak_points = 36'000;
/// LAS is read in larger parts.
constexpr std::size_t las_points = 140'000;

void visit_sorts(const Engine& engine, std::uint64_t seed, const SoakVisitor& visit) {
  constexpr std::size_t distinct = 3;
  const auto circle = shapes::find("circle").generate(sorted_points, seed);
  auto cone = shapes::find("circle").generate(face_points, seed);
  cone[0] = {0, 0, 1};
  auto copies = circle;
  for (std::size_t row = 0; row < copies.size(); ++row) copies[row] = circle[row % distinct];
  visit("circle", sorted_points, [&] { (void)engine.convex_hull(Points2(circle)); });
  visit("duplicates", sorted_points, [&] { (void)engine.delaunay(Points2(copies)); });
  visit("flat face", face_points, [&] { (void)engine.convex_hull(cone); });
}

void visit_meshes(const Engine& engine, const shapes::Cloud& rows, const SoakVisitor& visit) {
  constexpr std::size_t set_count = 8;
  const Points2 xy(rows);
  const std::vector sets(set_count, Points2(rows[0].data(), rows.size() / set_count, xy.stride()));
  visit("paper", rows.size(), [&] { (void)engine.delaunay(xy, {.algorithm = Algorithm::paper}); });
  visit("batch", rows.size(), [&] { (void)engine.delaunay_batch(sets); });
  visit("stream", rows.size(), [&] {
    std::size_t sent = 0;
    const auto source = [&]() -> std::optional<SharedPoints2> {
      if (sent == sets.size()) return {};
      return SharedPoints2(sets[sent++]);
    };
    engine.delaunay_stream(source, [](auto&&...) {});
  });
}

void visit_queries(const shapes::Cloud& rows, const SoakVisitor& visit) {
  constexpr double cell = 5;
  const Points2 xy(rows);
  const Triangulation mesh = delaunay(xy);
  const Hull hull = convex_hull(rows);
  visit("verify", rows.size(), [&] { (void)(verify(xy, mesh) && verify(rows, hull)); });
  visit("queries", rows.size(), [&] {
    const std::vector<double> z = vertex_heights(mesh, rows, HeightRule::lowest);
    const Submesh part = trim(mesh, xy, {.max_edge = 3 * cell});
    const Locator locator(mesh, xy);
    (void)outlines(part, xy);
    (void)vertex_neighbors(part);
    (void)edges(part);
    (void)locator.locate(xy);
    (void)locator.nearest(xy);
    (void)locator.interpolate(xy, z);
    (void)rasterize(part, xy, z, grid_over(mesh, xy, cell));
    (void)voronoi(mesh, xy, bounds_of(mesh, xy));
  });
}

void visit_files(const shapes::Cloud& rows, const SoakVisitor& visit) {
  const test::TempFolder folder;
  const auto text = folder / "points.xyz";
  const auto las = folder.write("points.las", test::generate_las(6, las_points).bytes);
  const auto laz = folder.write(
      "points.laz",
      test::compress_las(test::generate_las(6, rows.size()).bytes, {.chunk_size = 5000}));
  io::write_points(text, {.points = rows, .has_z = true});
  visit("read text", rows.size(), [&] { (void)io::read(text); });
  visit("read LAS", las_points, [&] { (void)io::read(las); });
  visit("read LAZ", rows.size(), [&] { (void)io::read(laz); });
  visit("make", rows.size(),
        [&] { (void)io::make({.inputs = {laz}, .output = folder / "mesh.ply"}); });
}

}  // namespace

void visit_parallel_paths(const Engine& engine, std::uint64_t seed, const SoakVisitor& visit) {
  const auto terrain = shapes::find("terrain").generate(soak_points, seed);
  visit_sorts(engine, seed, visit);
  visit_meshes(engine, terrain, visit);
  engine.execute([&] {
    visit_queries(terrain, visit);
    visit_files(terrain, visit);
  });
}

}  // namespace naw::bench
