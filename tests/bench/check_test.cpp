#include "measure/check.hpp"

#include <gtest/gtest.h>

namespace naw::bench {
namespace {

/// A kite whose short diagonal, 1-3, is the Delaunay one.
PointSet kite() { return {{-3, 0, 0, -1, 3, 0, 0, 1}}; }

TEST(BenchCheck, OnlyPeersMayWindEitherWay) {
  EXPECT_EQ(check_delaunay(kite(), {{0, 1, 3}, {1, 2, 3}}, false), "");
  EXPECT_EQ(check_delaunay(kite(), {{0, 3, 1}, {1, 2, 3}}, true), "");
  EXPECT_NE(check_delaunay(kite(), {{0, 3, 1}, {1, 2, 3}}, false), "");
}

TEST(BenchCheck, RewindsASliverExactly) {
  const PointSet sliver{{0, 0, 1, 1, 2, 2 + 0x1p-51}};
  EXPECT_EQ(check_delaunay(sliver, {{0, 1, 2}}, true), "");
  EXPECT_EQ(check_delaunay(sliver, {{0, 2, 1}}, true), "");
}

TEST(BenchCheck, AcceptsEitherSideOfATie) {
  const PointSet square{{0, 0, 1, 0, 1, 1, 0, 1}};
  EXPECT_EQ(check_delaunay(square, {{0, 1, 2}, {0, 2, 3}}, true), "");
  EXPECT_EQ(check_delaunay(square, {{0, 1, 3}, {1, 2, 3}}, true), "");
}

TEST(BenchCheck, SaysHowAMeshIsWrong) {
  EXPECT_EQ(check_delaunay(kite(), {{0, 1, 2}, {0, 2, 3}}, true), "1 non-Delaunay edge");
  EXPECT_EQ(check_delaunay(kite(), {{0, 1, 3}}, true), "1 dropped point, 1 triangle instead of 2");
  EXPECT_EQ(check_delaunay(kite(), {}, true), "4 dropped points, 0 triangles instead of 2");
  EXPECT_EQ(check_delaunay(kite(), {{0, 1, 4}}, true), "a corner is not an input row");
  EXPECT_NE(check_delaunay(kite(), {{0, 1, 3}, {0, 1, 2}}, true), "");
}

TEST(BenchCheck, AConstrainedMeshMustHaveItsSegments) {
  PointSet points = kite();
  points.segments = {{0, 2}};
  EXPECT_EQ(check_constrained(points, {{1, 2, 0}, {0, 2, 3}}, true), "");
  EXPECT_EQ(check_constrained(points, {{0, 1, 3}, {1, 2, 3}}, true),
            "4 triangles missing or extra");
}

TEST(BenchCheck, ASimplifiedMeshMustCoverEveryPointWithinTheTolerance) {
  // The kite, and row 4 half a unit above it.
  PointSet points{{-3, 0, 0, 0, -1, 0, 3, 0, 0, 0, 1, 0, 1, 0, 0.5}, 3, {}, 0.5};
  EXPECT_EQ(check_simplified(points, {{0, 1, 3}, {1, 2, 3}}, true), "");
  EXPECT_NE(check_simplified(points, {{0, 1, 2}, {0, 2, 3}}, true), "");
  EXPECT_EQ(check_simplified(points, {{0, 1, 3}}, true),
            "2 points beyond the hull or the tolerance");
  points.tolerance = 0.499;
  EXPECT_EQ(check_simplified(points, {{0, 1, 3}, {1, 2, 3}}, true),
            "1 point beyond the hull or the tolerance");
}

TEST(BenchCheck, SaysHowAHullIsWrong) {
  // A tetrahedron, and row 4 inside it.
  const PointSet points{{0, 0, 0, 9, 0, 0, 0, 9, 0, 0, 0, 9, 1, 1, 1}, 3};
  EXPECT_EQ(check_hull(points, {{0, 2, 1}, {0, 1, 3}, {1, 2, 3}, {2, 0, 3}}, true), "");
  EXPECT_NE(check_hull(points, {{0, 1, 2}, {0, 3, 1}, {1, 3, 2}, {2, 3, 0}}, false), "");
  EXPECT_EQ(check_hull(points, {{0, 2, 1}, {0, 1, 4}, {1, 2, 4}, {2, 0, 4}}, true),
            "1 dropped corner, 1 false corner");
  EXPECT_EQ(check_hull(points, {{0, 1, 5}}, true), "a corner is not an input row");
}

TEST(BenchCheck, AFingerprintIgnoresOnlyTheOrderOfTriangles) {
  const auto print = [](const std::vector<Triangle>& mesh) { return fingerprint(mesh); };
  EXPECT_EQ(print({{0, 1, 3}, {1, 2, 3}}), print({{1, 2, 3}, {0, 1, 3}}));
  EXPECT_NE(print({{0, 1, 3}, {1, 2, 4}}), print({{0, 1, 4}, {1, 2, 3}}));
  EXPECT_NE(print({{0, 1, 3}}), print({{0, 3, 1}}));
}

}  // namespace
}  // namespace naw::bench
