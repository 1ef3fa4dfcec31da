#include <cmath>

#include <gtest/gtest.h>
#include <tbb/global_control.h>

#include "hull/cull.hpp"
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
    const Hull hull = convex_hull(rows);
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
  for (const auto& [name, size] : {std::pair{"ball", 32000},
                                   {"sphere", 32000},
                                   {"terrain", 17000},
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

std::vector<std::uint32_t> rows_after_cull(const Rows3& rows, detail::Isa isa) {
  detail::SiteBuffer<3> storage;
  const auto source = detail::cull(SerialJob{{.isa = isa}}.job, rows, {}, storage);
  std::vector<std::uint32_t> kept(source.points.size());
  for (std::size_t i = 0; i < kept.size(); ++i) kept[i] = source.row(i);
  return kept;
}

TEST(Cull, KeepsEveryCornerAndFewOthersOnEachInstructionSet) {
  for (const char* name : {"cube", "ball", "terrain"}) {
    SCOPED_TRACE(name);
    const auto rows = shapes::find(name).generate(30000, 1);
    const auto kept = rows_after_cull(rows, detail::Isa::portable);
    EXPECT_EQ(kept, rows_after_cull(rows, detail::best_isa()));
    EXPECT_LT(kept.size(), rows.size() / 4);
    const auto unculled = convex_hull(rows, by_the_paper);
    EXPECT_TRUE(std::ranges::includes(kept, unculled.vertices()));
  }
}

TEST(Cull, KeepsCornersThatStandOutByOneBit) {
  Random random(5);
  for (const double origin : {0.0, 5e6}) {
    auto rows = lattice_sample<3>(random, 20000, {9, 9, 9});
    for (auto& p : rows) p = {origin + p[0] * 0.1, origin + p[1] * 0.1, origin + p[2] * 0.1};
    for (std::size_t i = 0; i < rows.size(); i += 97) {
      double& v = rows[i][i % 3];
      v = std::nextafter(v, i % 2 ? 1e9 : -1e9);
    }
    EXPECT_EQ(verify(rows, convex_hull(rows)).fault, "");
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
