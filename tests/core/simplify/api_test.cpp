#include <gtest/gtest.h>

#include "shapes.hpp"
#include "support/geometry.hpp"

namespace naw::test {
namespace {

/// A square at 0, and a point above its middle.
Rows3 tent(double height) { return {{0, 0, 0}, {4, 0, 0}, {2, 2, height}, {4, 4, 0}, {0, 4, 0}}; }

TEST(Simplify, DropsAPointThatIsExactlyAtTheTolerance) {
  const Simplification flat = simplify(tent(0.25), 0.25);
  EXPECT_EQ(flat.rows, (Ids{0, 1, 3, 4}));
  EXPECT_EQ(flat.max_error, 0.25);
  EXPECT_EQ(to_vector(flat.mesh.representatives()), (Ids{0, 1, none, 3, 4}));
  EXPECT_EQ(to_vector(flat.mesh.boundary()), (Ids{0, 1, 3, 4}));
  EXPECT_EQ(flat.mesh.vertex_count(), 4U);

  const Simplification peaked = simplify(tent(0.25), std::nextafter(0.25, 0));
  EXPECT_EQ(peaked.mesh.triangles().size(), 4U);
  EXPECT_EQ(peaked.max_error, 0);
  EXPECT_EQ(simplify(tent(1e308), INFINITY).max_error, 1e308);
}

TEST(Simplify, KeepsAPeakThatHasAllThePointsForNeighbors) {
  shapes::Cloud ellipse = shapes::find("circle").generate(5000, 1);
  for (auto& point : ellipse) point[0] *= 1.3;
  ellipse[0] = {0, 0, 1};
  const Simplification result = simplify(ellipse, 0.1);
  EXPECT_EQ(vertex_neighbors(result.mesh)[0].size(), result.rows.size() - 1);
  EXPECT_GT(result.rows.size(), 4900U);
}

TEST(Simplify, LeavesOnlyTheCornersOfATiltedGrid) {
  Rows3 grid;
  for (int x = 0; x < 200; ++x) {
    for (int y = 0; y < 200; ++y) grid.push_back({5e5 + x, 4e6 + y, 3.0 * x - 2.0 * y});
  }
  EXPECT_EQ(simplify(grid, 0).rows, (Ids{0, 199, 39800, 39999}));
  grid[20100][2] = std::nextafter(grid[20100][2], 0);
  EXPECT_EQ(std::ranges::count(simplify(grid, 0).rows, 20100U), 1);
}

TEST(Simplify, BoundsTheHeightThatTheRulePicks) {
  Rows3 points = tent(0.1);
  points.insert(points.end(), {{2, 2, 9}, {2, 2, -9}, {2, 2, 0.2}, {-0.0, 0, 0}});
  EXPECT_EQ(simplify(points, 1).max_error, 0.1);
  EXPECT_EQ(simplify(points, 1, HeightRule::last).max_error, 0.2);
  for (const HeightRule rule : {HeightRule::lowest, HeightRule::highest}) {
    const Simplification result = simplify(points, 1, rule);
    EXPECT_EQ(result.rows, (Ids{0, 1, 2, 3, 4}));
    EXPECT_EQ(to_vector(result.mesh.representatives()), (Ids{0, 1, 2, 3, 4, 2, 2, 2, 0}));
    EXPECT_EQ(vertex_heights(result.mesh, points, rule)[2], rule == HeightRule::lowest ? -9 : 9);
  }
}

TEST(Simplify, KeepsAllOfInputThatHasNoTriangles) {
  EXPECT_EQ(simplify(Rows3{}, 1).mesh.dimension(), -1);
  EXPECT_EQ(simplify(Rows3{{1, 2, 3}, {1, 2, 4}}, 1).rows, Ids{0});
  const Simplification line = simplify(Rows3{{2, 2, 0}, {0, 0, 0}, {1, 1, 0}}, 1);
  EXPECT_EQ(line.mesh.dimension(), 1);
  EXPECT_EQ(to_vector(line.mesh.boundary()), (Ids{1, 2, 0}));
}

TEST(Simplify, RefusesBadArgumentsAndNamesABadRow) {
  for (const double tolerance : {-1e-320, -1.0, double{NAN}}) {
    EXPECT_EQ(error_from([&] { return simplify(tent(1), tolerance); }).code(),
              ErrorCode::invalid_argument);
  }
  EXPECT_EQ(error_from([] { return simplify(tent(1), 1, {.memory_limit = 100}); }).code(),
            ErrorCode::memory_limit);
  Rows3 points = tent(NAN);
  points.push_back({INFINITY, 0, 0});
  const Error error = error_from([&] { return simplify(points, 1); });
  EXPECT_EQ(error.code(), ErrorCode::non_finite);
  EXPECT_EQ(error.row(), 2U);
  const Simplification result = simplify(points, 1, {.skip_invalid = true});
  EXPECT_EQ(result.rows, (Ids{0, 1, 3, 4}));
  EXPECT_EQ(result.mesh.skipped_count(), 2U);
  EXPECT_EQ(simplify(Rows3{{NAN, 0, 0}}, 1, {.skip_invalid = true}).mesh.dimension(), -1);
}

TEST(Simplify, ItsMeshAnswersQueriesOnAllThePoints) {
  const shapes::Cloud points = shapes::find("hills").generate(50'000, 1);
  const Points2 xy(points);
  const Engine engine;
  const Simplification result = engine.simplify(points, 0.3);
  EXPECT_GT(engine.retained_bytes(), 0U);
  EXPECT_LT(result.rows.size(), points.size() / 8);

  const std::vector<double> z = vertex_heights(result.mesh, points);
  const std::vector<double> surface = Locator(result.mesh, xy).interpolate(xy, z);
  double greatest = 0;
  for (std::size_t row = 0; row < points.size(); ++row)
    greatest = std::max(std::abs(surface[row] - points[row][2]), greatest);
  EXPECT_NEAR(greatest, result.max_error, 1e-11);

  const Bounds box = bounds_of(result.mesh, xy);
  const std::vector<double> areas = voronoi(result.mesh, xy, box).areas;
  EXPECT_EQ(points.size() - std::ranges::count(areas, 0.0), result.rows.size());
  EXPECT_EQ(outlines(result.mesh, xy).size(), 1U);
  EXPECT_FALSE(contours(result.mesh, xy, z, std::array{400.0}).levels.empty());
}

}  // namespace
}  // namespace naw::test
