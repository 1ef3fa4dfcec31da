#include <stdexcept>

#include <gtest/gtest.h>

#include "shapes.hpp"
#include "support/geometry.hpp"

namespace naw::test {
namespace {

/// Calls check(run) for each job and algorithm, where run(options) returns the call's stats.
template <class Check>
void for_each_kind_of_call(const Check& check) {
  const Engine engine({.threads = 2});
  const auto rows = shapes::find("sphere").generate(6000, 1);
  for (const Algorithm algorithm : {Algorithm::tiled, Algorithm::paper}) {
    for (const bool hull : {false, true}) {
      check([&](Options options) {
        options.algorithm = algorithm;
        return hull ? engine.convex_hull(rows, options).stats()
                    : engine.delaunay(Points2(rows), options).stats();
      });
    }
  }
}

TEST(Control, ReachesEveryQuery) {
  const auto rows = shapes::find("terrain").generate(40000, 1);
  const Points2 xy(rows);
  const Triangulation mesh = delaunay(xy);
  const std::vector<double> z = vertex_heights(mesh, rows);
  const Locator locator(mesh, xy);
  const Bounds box = bounds_of(mesh, xy);
  const Grid grid = grid_over(mesh, xy, (box.max_x - box.min_x) / 100);
  const std::function<void(const Options&)> queries[] = {
      [&](const Options& o) { (void)vertex_heights(mesh, rows, HeightRule::last, o); },
      [&](const Options& o) { (void)trim(mesh, xy, {.max_edge = grid.cell}, o); },
      [&](const Options& o) { (void)outlines(mesh, xy, o); },
      [&](const Options& o) { (void)contours(mesh, xy, z, std::span(z).first(20), o); },
      [&](const Options& o) { (void)vertex_neighbors(mesh, o); },
      [&](const Options& o) { (void)edges(mesh, o); },
      [&](const Options& o) { (void)locator.locate(xy, o); },
      [&](const Options& o) { (void)locator.nearest(xy, o); },
      [&](const Options& o) { (void)locator.interpolate(xy, z, o); },
      [&](const Options& o) { (void)locator.interpolate_natural(xy, z, o); },
      [&](const Options& o) { (void)rasterize(mesh, xy, z, grid, no_data, o); },
      [&](const Options& o) { (void)rasterize_natural(mesh, xy, z, grid, no_data, o); },
      [&](const Options& o) { (void)simplify(rows, 1, o); },
      [&](const Options& o) { (void)voronoi(mesh, xy, box, o); }};
  for (const auto& query : queries) {
    std::vector<double> seen;
    query({.progress = [&](const Progress& p) { seen.push_back(p.fraction); }});
    EXPECT_TRUE(std::ranges::is_sorted(seen));
    EXPECT_GT(seen.size(), 3U);
    EXPECT_EQ(seen.back(), 1);

    std::stop_source stop;
    const auto cancel = [&](const Progress& p) { p.fraction > 0 && stop.request_stop(); };
    const Engine serial({.threads = 1});
    const auto stopped = [&] {
      serial.execute([&] { query({.stop_token = stop.get_token(), .progress = cancel}); });
      return 0;
    };
    EXPECT_EQ(error_from(stopped).code(), ErrorCode::cancelled);
  }
}

TEST(Control, LendsTheEnginesPoolToAQueryThatOutlivesIt) {
  const auto rows = shapes::find("terrain").generate(3000, 1);
  const Triangulation mesh = delaunay(Points2(rows));
  Submesh part;
  {
    const Engine engine;
    engine.execute([&] { part = trim(mesh, Points2(rows), {.max_edge = 1e9}); });
    EXPECT_GT(engine.retained_bytes(), 0U);
  }
  EXPECT_TRUE(std::ranges::equal(part.triangles(), mesh.triangles()));
}

TEST(Control, StopsAVerification) {
  const Rows2 rows = {{0, 0}, {1, 0}, {0, 1}};
  EXPECT_EQ(error_from([&] { return verify(rows, delaunay(rows), {.deadline = {}}); }).code(),
            ErrorCode::deadline_exceeded);
}

TEST(Control, ReportsRisingProgressAndItsCounts) {
  for_each_kind_of_call([](const auto& run) {
    std::vector<double> seen;
    const Stats stats = run({.progress = [&](const Progress& p) { seen.push_back(p.fraction); }});
    EXPECT_TRUE(std::ranges::is_sorted(seen));
    EXPECT_GE(seen.front(), 0);
    EXPECT_EQ(seen.back(), 1);
    EXPECT_GT(seen.size(), 4U);
    EXPECT_LE(seen.size(), 102U);
    EXPECT_EQ(stats.swept_points, 6000U);
    EXPECT_GE(stats.tiles, 1U);
  });
  const Stats ball = convex_hull(shapes::find("ball").generate(20000, 1)).stats();
  EXPECT_GT(ball.culled_points, 10000U);
  EXPECT_EQ(ball.culled_points + ball.swept_points, 20000U);
}

TEST(Control, StopsMidwayAndThenWorksAgain) {
  for_each_kind_of_call([](const auto& run) {
    std::stop_source stop;
    double last = 0;
    const auto cancel = [&](const Progress& p) {
      (last = p.fraction) > 0.3 && stop.request_stop();
    };
    EXPECT_EQ(error_from([&] {
                return run({.stop_token = stop.get_token(), .progress = cancel});
              }).code(),
              ErrorCode::cancelled);
    EXPECT_LT(last, 0.9);
    const auto fail = [](const Progress& p) {
      if (p.fraction > 0.3) throw std::range_error("the callback's own");
    };
    EXPECT_THROW(run({.progress = fail}), std::range_error);
    EXPECT_EQ(error_from([&] { return run({.deadline = {}}); }).code(),
              ErrorCode::deadline_exceeded);
    EXPECT_EQ(run({}).swept_points, 6000U);
  });
}

TEST(Control, BoundsAndReleasesRetainedMemory) {
  constexpr std::size_t limit = 600'000;
  const Engine engine({.threads = 2, .retain_limit = limit});
  const auto rows = shapes::find("uniform").generate(20000, 1);
  for (std::size_t size = 10; size <= rows.size(); size *= 2) {
    const std::vector<Points2> sets(9, Points2(rows[0].data(), size, sizeof rows[0]));
    (void)engine.delaunay(sets[0]);
    (void)engine.delaunay_batch(sets);
    EXPECT_GT(engine.retained_bytes(), 0U);
    EXPECT_LE(engine.retained_bytes(), limit);
  }
  engine.release_memory();
  EXPECT_EQ(engine.retained_bytes(), 0U);
}

}  // namespace
}  // namespace naw::test
