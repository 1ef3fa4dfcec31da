#include <cmath>

#include <gtest/gtest.h>
#include <tbb/global_control.h>

#include "shapes.hpp"
#include "support/tuned.hpp"

namespace naw::test {
namespace {

TEST(DelaunayProperty, MatchesBruteForceOnTinyLatticesWithTinyTiles) {
  Random random(1);
  for (int round = 0; round < 6000; ++round) {
    const auto rows =
        lattice_sample<2>(random, random() % 28, {1 + random() % 7, 1 + random() % 7});
    const auto mesh = tuned_delaunay(rows, tiny_tiles(random));
    ASSERT_EQ(faces_of<2>(rows, mesh.triangles()), brute_force_delaunay(rows)) << "round " << round;
    ASSERT_EQ(verify(rows, mesh).fault, "") << "round " << round;
  }
}

TEST(DelaunayProperty, TilesDoNotChangeTheTriangles) {
  Random random(2);
  for (int round = 0; round < 150; ++round) {
    auto rows = lattice_sample<2>(random, 400, {1 + random() % 40, 1 + random() % 40});
    const double shear = static_cast<double>(random() % 3) - 1;
    for (auto& [x, y] : rows) y += shear * x;
    const auto mesh = tuned_delaunay(rows, tiny_tiles(random));
    ASSERT_EQ(verify(rows, mesh).fault, "") << "round " << round;
    ASSERT_EQ(faces_of<2>(rows, mesh.triangles()), faces_of<2>(rows, delaunay(rows).triangles()));
  }
}

TEST(DelaunayProperty, ScalingByAPowerOfTwoChangesNothing) {
  Random random(3);
  auto rows = lattice_sample<2>(random, 200, {15, 15});
  for (auto& [x, y] : rows) x -= 7, y -= 7;
  const auto expected = faces_of<2>(rows, delaunay(rows).triangles());
  for (const int exponent : {-1074, -1030, -540, -270, -260, 250, 256, 510, 1000, 1021}) {
    Rows2 scaled = rows;
    for (auto& [x, y] : scaled) x = std::ldexp(x, exponent), y = std::ldexp(y, exponent);
    EXPECT_EQ(faces_of<2>(rows, delaunay(scaled).triangles()), expected) << exponent;
  }
}

TEST(DelaunayProperty, IsRightOnAwkwardKindsOfInput) {
  using Kind = std::array<double, 2> (*)(double i, double j, double r);
  const std::array<Kind, 7> kinds = {
      [](double i, double j, double) { return std::array{6e5 + i * 0.001, 5e6 + j * 0.001}; },
      [](double i, double j, double) { return std::array{i * 0.8 - j * 0.6, i * 0.6 + j * 0.8}; },
      [](double i, double j, double r) { return std::array{i + r * 1e-15, j - r * 1e-15}; },
      [](double i, double j, double r) { return std::array{i + j, (i + j) / 3 + r * 1e-14}; },
      [](double i, double j, double r) { return std::array{i * 0.01 + r, j * 100}; },
      [](double i, double j, double r) { return std::array{i < 19 ? r - 1 : j, i < 19 ? 0 : r}; },
      [](double i, double j, double r) {
        return std::array{(r - 0.5) * std::exp2(105 * i - 1000), r * std::exp2(105 * j - 1000)};
      }};
  Random random(4);
  for (const Kind kind : kinds) {
    Rows2 rows;
    for (const auto& [i, j, r] : lattice_sample<3>(random, 500, {20, 20, 1000})) {
      rows.push_back(kind(i, j, r / 1000));
    }
    EXPECT_EQ(verify(rows, delaunay(rows)).fault, "");
  }
}

TEST(DelaunayProperty, IsRightWithTheSameBytesOnAnyThreadCountAndCpu) {
  const tbb::global_control allow(tbb::global_control::max_allowed_parallelism, 5);
  for (const shapes::Shape& shape : shapes::all()) {
    SCOPED_TRACE(shape.name);
    const auto cloud = shape.generate(shape.dimensions == 2 ? 32000 : 5000, 7);
    const Points2 rows(cloud);
    const auto serial = Engine({.threads = 1}).delaunay(rows);
    EXPECT_EQ(verify(rows, serial).fault, "");
    for (const detail::Isa isa : every_isa()) {
      EXPECT_TRUE(
          same_mesh_bytes(serial, detail::triangulate(SerialJob{{.isa = isa}}.job, rows, {})));
    }
    for (const unsigned threads : {2U, 5U}) {
      EXPECT_TRUE(same_mesh_bytes(serial, Engine({.threads = threads}).delaunay(rows)));
    }
  }
}

TEST(DelaunayProperty, AShuffledGridHasTheSameTriangles) {
  const auto grid = shapes::find("grid").generate(10000, 1);
  auto shuffled = grid;
  std::shuffle(shuffled.begin(), shuffled.end(), Random(5));
  const auto faces = [](Points2 p) { return faces_of(p, delaunay(p).triangles()); };
  EXPECT_TRUE(faces(Points2(grid)) == faces(Points2(shuffled)));
}

}  // namespace
}  // namespace naw::test
