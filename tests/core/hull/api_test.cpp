#include <cmath>

#include <gtest/gtest.h>

#include "shapes.hpp"
#include "support/geometry.hpp"

namespace naw::test {
namespace {

TEST(HullApi, DescribesABoxAtMapCoordinates) {
  Rows3 rows;
  for (const double x : {0, 1, 2}) {
    for (const double y : {0.0, 1.5, 3.0}) {
      for (const double z : {0, 2, 4}) rows.push_back({636001.25 + x, 4848935.5 + y, 400 + z});
    }
  }
  rows.push_back(rows[26]);
  const auto hull = convex_hull(rows, {.merge_coplanar = true});
  EXPECT_EQ(hull.dimension(), 3);
  EXPECT_EQ(to_vector(hull.vertices()), (Ids{0, 2, 6, 8, 18, 20, 24, 26}));
  EXPECT_EQ(hull.representatives()[27], 26U);
  EXPECT_EQ(hull.representatives()[1], none);
  EXPECT_DOUBLE_EQ(hull.volume(), 24);
  EXPECT_DOUBLE_EQ(hull.area(), 52);
  ASSERT_EQ(hull.polygon_count(), 6U);
  const auto top = std::ranges::find(hull.planes(), Plane{0, 0, 1, -404}) - hull.planes().begin();
  ASSERT_LT(top, 12);
  EXPECT_EQ(to_vector(hull.polygon(hull.triangle_polygons()[top])), (Ids{2, 20, 26, 8}));
  EXPECT_EQ(error_from([&] { return hull.polygon(6); }).code(), ErrorCode::invalid_argument);
  EXPECT_EQ(convex_hull(rows).polygon_count(), 0U);
}

TEST(HullApi, MeasuresThinAndExtremeSolidsAccurately) {
  // Its volume is 1/6, though its edges are 10^9 long and lie along no axis.
  const double n = 1e9;
  const Rows3 needle = {{0, 0, 0}, {n, n + 1, n}, {n + 1, n + 2, n + 1}, {n, n + 1, n + 1}};
  EXPECT_NEAR(convex_hull(needle).volume(), 1.0 / 6, 1e-12);
  const Rows3 wide = {{0, 0, 0}, {1e200, 0, 0}, {0, 1e200, 0}, {0, 0, 6e-300}};
  EXPECT_NEAR(convex_hull(wide).volume(), 1e100, 1e88);
  Rows3 hair;
  for (unsigned k = 0; k < 8; ++k)
    hair.push_back({k & 1 ? 1e100 : 0, k & 2 ? 1e-170 : 0, k & 4 ? 1e-170 : 0});
  EXPECT_NEAR(convex_hull(hair).volume(), 1e-240, 1e-252);
}

TEST(HullApi, FlatInputGivesItsOrderedPolygon) {
  const auto tilted = convex_hull(Rows3{{3, 5, 4}, {0, 0, 0}, {0, 5, 0}, {3, 0, 4}, {0, 2, 0}});
  EXPECT_EQ(tilted.dimension(), 2);
  EXPECT_TRUE(tilted.triangles().empty());
  EXPECT_EQ(to_vector(tilted.boundary()), (Ids{1, 3, 0, 2}));
  EXPECT_DOUBLE_EQ(tilted.area(), 25);
  EXPECT_DOUBLE_EQ(tilted.perimeter(), 20);
  EXPECT_EQ(tilted.volume(), 0);

  const auto planar = convex_hull(Rows2{{4, 0}, {1, 1}, {0, 3}, {0, 0}, {2, 0}});
  EXPECT_EQ(to_vector(planar.boundary()), (Ids{3, 0, 2}));
  EXPECT_EQ(to_vector(planar.vertices()), (Ids{0, 2, 3}));
  EXPECT_DOUBLE_EQ(planar.area(), 6);

  EXPECT_EQ(to_vector(convex_hull(Rows3{{1, 1, 1}, {1, 1, 5}, {1, 1, -2}}).boundary()),
            (Ids{2, 1}));
  EXPECT_EQ(convex_hull(Rows3(5000, {1, 2, 3})).dimension(), 0);
  EXPECT_EQ(convex_hull(Points3()).dimension(), -1);
  EXPECT_EQ(Hull().dimension(), -1);
}

TEST(HullApi, TakesLongCollinearAndCoplanarStarts) {
  constexpr int length = 30000;
  Rows3 line = {{1, 0, length}, {0, 1, length}};
  Rows3 cone = {{0, 0, 1}};
  for (int step = 0; step < length; ++step) {
    const double i = step;
    line.push_back({0, 0, i});
    cone.push_back({i, i * i, 0});
  }
  for (const Algorithm algorithm : {Algorithm::tiled, Algorithm::paper}) {
    EXPECT_EQ(convex_hull(line, {.algorithm = algorithm}).vertices().size(), 4U);
    EXPECT_EQ(convex_hull(cone, {.algorithm = algorithm}).vertices().size(), cone.size());
  }
}

TEST(HullApi, NamesOrSkipsNonFiniteRowsEvenDeepInside) {
  auto rows = shapes::find("ball").generate(40000, 1);
  rows[30000] = {0, INFINITY, 0};
  rows[20000] = {0, 0, NAN};
  rows[35000] = {NAN, 0, 0};
  EXPECT_EQ(error_from([&] { return convex_hull(rows); }).row(), 20000U);
  const auto hull = convex_hull(rows, {.skip_invalid = true});
  EXPECT_EQ(hull.skipped_count(), 3U);
  EXPECT_EQ(verify(rows, hull, {.skip_invalid = true}).fault, "");
}

}  // namespace
}  // namespace naw::test
