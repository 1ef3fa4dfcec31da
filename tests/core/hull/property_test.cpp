#include <cmath>

#include <gtest/gtest.h>
#include <tbb/global_control.h>

#include "hull/refine.hpp"
#include "order/tiling.hpp"
#include "shapes.hpp"
#include "support/brute_force_hull.hpp"
#include "support/tuned.hpp"

namespace naw::test {
namespace {

const Options with_polygons{.merge_coplanar = true};
const Options by_the_paper{.algorithm = Algorithm::paper};

/// Lattice points, sheared so that their lines and planes are not all parallel to the axes.
Rows3 sheared_lattice_sample(Random& random, std::size_t count, std::uint64_t side) {
  auto rows = lattice_sample<3>(random, count,
                                {1 + random() % side, 1 + random() % side, 1 + random() % side});
  const std::size_t from = random() % 3;
  const double shear = static_cast<double>(random() % 3) - 1;
  for (auto& p : rows) p[(from + 1) % 3] += shear * p[from];
  return rows;
}

TEST(HullProperty, MatchesBruteForceOnTinyLatticesWithTinyTiles) {
  Random random(1);
  for (int round = 0; round < 4000; ++round) {
    const Rows3 rows = sheared_lattice_sample(random, random() % 26, 6);
    const auto expected = brute_force_hull(rows);
    const auto tiled =
        tuned_hull(Points3(rows), with_polygons, {tiny_tiles(random), random() % 40});
    ASSERT_EQ(faces_of<3>(rows, tiled.triangles()), expected) << "round " << round;
    ASSERT_EQ(verify(rows, tiled).fault, "") << "round " << round;
    const auto paper = convex_hull(rows, by_the_paper);
    ASSERT_EQ(faces_of<3>(rows, paper.triangles()), expected) << "round " << round;
    ASSERT_EQ(verify(rows, paper).fault, "") << "round " << round;
  }
}

TEST(Refine, MatchesBruteForceOnTinyLattices) {
  Random random(10);
  for (int round = 0; round < 3000; ++round) {
    const Rows3 rows = sheared_lattice_sample(random, random() % 26, 6);
    const detail::HullTuning tuning{.tiles = tiny_tiles(random),
                                    .least_culled = 1000,
                                    .least_refined = 1,
                                    .most_refined = 1 + random() % 30,
                                    .refine_budget = static_cast<std::int64_t>(random() % 20)};
    const auto hull = tuned_hull(Points3(rows), with_polygons, tuning);
    ASSERT_EQ(faces_of<3>(rows, hull.triangles()), brute_force_hull(rows)) << "round " << round;
    ASSERT_EQ(verify(rows, hull).fault, "") << "round " << round;
  }
}

TEST(Refine, ChangesNoTriangleOfAnyShape) {
  for (const shapes::Shape& shape : shapes::all()) {
    SCOPED_TRACE(shape.name);
    const auto rows = shape.generate(1200, 2);
    const detail::HullTuning always{.tiles = {.block_points = 100, .sweep_budget = 0},
                                    .least_culled = 5000,
                                    .least_refined = 1,
                                    .most_refined = 700,
                                    .refine_budget = 10000};
    EXPECT_TRUE(faces_of<3>(rows, tuned_hull(Points3(rows), {}, always).triangles()) ==
                faces_of<3>(rows, convex_hull(rows).triangles()));
  }
}

TEST(Refine, TakesRegionsLargerThanTheCache) {
  for (const char* name : {"helix", "arcs"}) {
    SCOPED_TRACE(name);
    const auto rows = shapes::find(name).generate(150000, 1);
    EXPECT_EQ(verify(rows, convex_hull(rows)).fault, "");
  }
}

TEST(Refine, VisitsAFewFacetsForEachPointOfACurveAndGivesUpOnLess) {
  const SerialJob serial;
  for (const char* name : {"rings", "helix", "arcs", "moment"}) {
    SCOPED_TRACE(name);
    const auto rows = shapes::find(name).generate(4000, 1);
    const auto tiling = detail::make_tiling<3>(
        serial.job, {rows}, {.block_points = 200, .strip_width = 16}, false, nullptr);
    const detail::FacetStore store(serial.job, 2 * tiling.distinct);
    const auto succeeds = [&](std::int64_t budget) {
      return refine(serial.job, store.facets(), tiling.storage.sites().points, tiling.tiles, budget)
          .has_value();
    };
    EXPECT_FALSE(succeeds(1));
    EXPECT_TRUE(succeeds(detail::HullTuning{}.refine_budget));
  }
}

TEST(HullProperty, IsRightInThePlane) {
  Random random(2);
  for (int round = 0; round < 1500; ++round) {
    const auto rows =
        lattice_sample<2>(random, random() % 40, {1 + random() % 9, 1 + random() % 9});
    const auto hull =
        tuned_hull(Points2(rows), round % 2 ? by_the_paper : Options{}, {tiny_tiles(random)});
    ASSERT_EQ(verify(rows, hull).fault, "") << "round " << round;
  }
}

TEST(HullProperty, TilesDoNotChangeTheTriangles) {
  Random random(3);
  for (const shapes::Shape& shape : shapes::all()) {
    SCOPED_TRACE(shape.name);
    const auto rows = shape.generate(500, 1);
    const auto hull = tuned_hull(Points3(rows), with_polygons, {tiny_tiles(random), 20});
    EXPECT_EQ(verify(rows, hull).fault, "");
    EXPECT_TRUE(faces_of<3>(rows, hull.triangles()) ==
                faces_of<3>(rows, convex_hull(rows, by_the_paper).triangles()));
  }
}

TEST(HullProperty, ThinningSlicesChangesNothing) {
  Random random(9);
  std::size_t thinned = 0;
  for (int round = 0; round < 300; ++round) {
    const auto side = [&] { return 1 + random() % 9; };
    const auto rows = lattice_sample<3>(random, random() % 390, {side(), side(), side()});
    const Hull hull = tuned_hull(Points3(rows), {}, {.least_culled = 400});
    ASSERT_EQ(verify(rows, hull).fault, "") << round;
    thinned += hull.stats().culled_points;
  }
  EXPECT_GT(thinned, 5000U);
}

TEST(HullProperty, ScalingByAPowerOfTwoChangesNothing) {
  Random random(4);
  auto rows = lattice_sample<3>(random, 600, {15, 15, 15});
  for (auto& p : rows) p = {p[0] - 7, p[1] - 7, p[2] - 7};
  const auto expected = faces_of<3>(rows, convex_hull(rows).triangles());
  for (const int exponent : {-1074, -1030, -540, -355, 338, 510, 1000, 1021}) {
    Rows3 scaled = rows;
    for (auto& p : scaled) {
      for (double& v : p) v = std::ldexp(v, exponent);
    }
    EXPECT_EQ(faces_of<3>(rows, convex_hull(scaled).triangles()), expected) << exponent;
  }
}

TEST(HullProperty, IsRightWithTheSameBytesOnAnyThreadCount) {
  const tbb::global_control allow(tbb::global_control::max_allowed_parallelism, 5);
  for (const auto& [name, size] : {std::pair{"ball", 70000},
                                   {"sphere", 32000},
                                   {"terrain", 34000},
                                   {"grid", 9000},
                                   {"skin", 9000},
                                   {"helix", 5000}}) {
    SCOPED_TRACE(name);
    const auto rows = shapes::find(name).generate(size, 7);
    const auto serial = Engine({.threads = 1}).convex_hull(rows);
    EXPECT_EQ(verify(rows, serial).fault, "");
    for (const unsigned threads : {2U, 5U}) {
      const auto hull = Engine({.threads = threads}).convex_hull(rows);
      EXPECT_TRUE(same_mesh_bytes(serial, hull));
      EXPECT_TRUE(std::ranges::equal(serial.planes(), hull.planes()));
      EXPECT_EQ(serial.area(), hull.area());
      EXPECT_EQ(serial.volume(), hull.volume());
    }
  }
}

TEST(PaperDelaunay, TakesALongCollinearStart) {
  Rows2 rows = {{1, 1e5}};
  for (int i = 0; i < 30000; ++i) rows.push_back({1.0 * i, 2.0 * i});
  EXPECT_EQ(verify(rows, delaunay(rows, by_the_paper)).fault, "");
}

TEST(PaperDelaunay, GivesTheSameTrianglesAsTheTiles) {
  Random random(6);
  for (int round = 0; round < 3000; ++round) {
    auto rows = lattice_sample<2>(random, random() % 50, {1 + random() % 9, 1 + random() % 9});
    const double shear = static_cast<double>(random() % 3) - 1;
    for (auto& [x, y] : rows) x -= 3, y += shear * x - 2;
    const auto mesh = delaunay(rows, by_the_paper);
    ASSERT_EQ(faces_of<2>(rows, mesh.triangles()), faces_of<2>(rows, delaunay(rows).triangles()));
    ASSERT_EQ(verify(rows, mesh).fault, "") << "round " << round;
  }
}

}  // namespace
}  // namespace naw::test
