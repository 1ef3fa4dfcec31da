// Each parallel path beyond the sweeps, on four threads against one. ThreadSanitizer runs these.
#include <cfenv>

#include <gtest/gtest.h>
#include <tbb/global_control.h>
#include <naw/naw.hpp>
#include <naw/pipeline.hpp>

#include "shapes.hpp"
#include "support/files.hpp"
#include "support/laz_encoder.hpp"
#include "support/laz_samples.hpp"

namespace naw::test {
namespace {

class Parallel : public testing::Test {
 protected:
  /// Enough for three tasks in a bulk pass, and for a parallel read.
  static constexpr std::size_t size = 36'000;

  template <class Work>
  void expect_alike(const Work& work) const {
    std::array<decltype(work()), 2> results;
    Engine({.threads = 1}).execute([&] { results[0] = work(); });
    Engine({.threads = 4}).execute([&] { results[1] = work(); });
    EXPECT_FALSE(results[0].empty());
    EXPECT_TRUE(results[0] == results[1]);
  }

  tbb::global_control allow{tbb::global_control::max_allowed_parallelism, 4};
  shapes::Cloud terrain = shapes::find("terrain").generate(size, 1);
  TempFolder folder;
};

template <class T>
std::vector<T> copy_of(std::span<const T> items) {
  return {items.begin(), items.end()};
}

TEST_F(Parallel, Sorts) {
  const auto circle = shapes::find("circle").generate(size, 1);
  auto cone = shapes::find("circle").generate(size / 2, 1);
  cone[0] = {0, 0, 1};
  for (std::size_t row = 20; row < size; ++row) terrain[row] = terrain[row % 2];
  expect_alike([&] { return copy_of(convex_hull(Points2(circle)).boundary()); });
  expect_alike([&] { return copy_of(convex_hull(cone).triangles()); });
  expect_alike([&] { return copy_of(delaunay(Points2(terrain)).representatives()); });
}

TEST_F(Parallel, ForcesSegments) {
  const auto grid = shapes::find("scanlines").generate(size, 1);
  // Steps along the lines are edges already. The longer segments, across four lines, are not.
  std::vector<Segment> segments;
  for (std::uint32_t row = 0; row + 1 < size; row += 2) segments.push_back({row, row + 1});
  for (std::uint32_t row = 0; row + 1530 < size; row += 97) segments.push_back({row, row + 1523});
  expect_alike([&] {
    const auto mesh =
        constrained_delaunay(Points2(grid), segments, {.crossings = Crossings::split});
    return copy_of(mesh.triangles());
  });
}

TEST_F(Parallel, Simplifies) {
  const auto hills = shapes::find("hills").generate(2 * size, 1);
  terrain[1] = terrain[0];
  for (const shapes::Cloud* points : {&std::as_const(terrain), &hills}) {
    expect_alike([&] {
      const Simplification result = simplify(*points, 0.3);
      std::vector<Triangle> triangles = copy_of(result.mesh.triangles());
      return std::vector{std::pair(triangles, result.max_error)};
    });
  }
}

TEST_F(Parallel, Queries) {
  terrain[1] = terrain[0];
  const Points2 xy(terrain);
  const Triangulation mesh = delaunay(xy);
  const std::vector<double> z = vertex_heights(mesh, terrain);
  const auto part = [&] { return trim(mesh, xy, {.max_edge = 12}); };
  expect_alike([&] { return vertex_heights(mesh, terrain, HeightRule::highest); });
  expect_alike([&] { return outlines(part(), xy).at(0).shell; });
  expect_alike([&] { return contours(part(), xy, z, std::span(z).first(20)).lines.items; });
  expect_alike([&] { return vertex_neighbors(mesh).items; });
  expect_alike([&] { return edges(mesh); });
  expect_alike([&] { return Locator(mesh, xy).locate(xy); });
  expect_alike([&] { return Locator(mesh, xy).nearest(xy); });
  expect_alike([&] { return Locator(mesh, xy).interpolate(xy, z); });
  expect_alike([&] { return Locator(mesh, xy).interpolate_natural(xy, z); });
  expect_alike([&] { return rasterize(part(), xy, z, grid_over(mesh, xy, 4)); });
  expect_alike([&] { return rasterize_natural(part(), xy, z, grid_over(mesh, xy, 4)); });
  expect_alike([&] { return voronoi(mesh, xy, bounds_of(mesh, xy)).areas; });
  expect_alike([&] { return std::string(verify(xy, mesh) ? "right" : ""); });
}

TEST_F(Parallel, ReadersIgnoreThreadsAndTheCallersRoundingMode) {
  io::write_points(folder / "points.xyz", {.points = terrain, .has_z = true});
  constexpr std::size_t las_size = 140'000;  // Its parts are larger.
  std::vector<std::string> files = {read_file(folder / "points.xyz"),
                                    generate_las(1, las_size, 0, Motion::steady).bytes};
  for (const unsigned format : {1, 6}) {
    files.push_back(compress_las(generate_las(format, size).bytes, {.chunk_size = 5000}));
  }
  for (const std::string& file : files) {
    const auto read = [&] { return io::parse(file, "file", {.keep_withheld = true}).points; };
    const auto nearest = read();
    expect_alike([&] {
      std::fesetround(FE_UPWARD);
      auto points = read();
      EXPECT_EQ(std::fegetround(), FE_UPWARD);
      std::fesetround(FE_TONEAREST);
      EXPECT_TRUE(points == nearest);
      return points;
    });
  }
}

TEST_F(Parallel, Products) {
  io::write_points(folder / "points.xyz", {.points = terrain, .has_z = true});
  folder.write("points.laz", compress_las(generate_las(6, size).bytes, {.chunk_size = 5000}));
  const auto expect_made_alike = [&](io::Recipe recipe, const char* input) {
    recipe.inputs = {folder / input};
    recipe.output = folder / "product";
    expect_alike([&] {
      (void)io::make(recipe);
      return read_file(recipe.output);
    });
  };
  expect_made_alike({.product = io::Product::delaunay, .format = "ply"}, "points.laz");
  expect_made_alike({.product = io::Product::hull, .format = "obj"}, "points.laz");
  expect_made_alike({.product = io::Product::raster, .format = "asc", .cell = 4}, "points.xyz");
  expect_made_alike({.product = io::Product::outline, .format = "geojson"}, "points.xyz");
  expect_made_alike({.product = io::Product::voronoi, .format = "geojson"}, "points.xyz");

  folder.write("large.laz", compress_las(generate_las(6, 3 * size).bytes, {.chunk_size = 5000}));
  constexpr std::size_t in_parts = 2 << 20;
  expect_made_alike({.format = "ply", .compact = true, .memory_limit = in_parts}, "large.laz");
  expect_made_alike({.format = "glb", .memory_limit = in_parts, .tolerance = 1}, "points.xyz");
  expect_made_alike({.product = io::Product::raster, .cell = 4, .memory_limit = in_parts / 2},
                    "points.xyz");
}

}  // namespace
}  // namespace naw::test
