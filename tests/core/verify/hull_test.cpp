#include <gtest/gtest.h>

#include "shapes.hpp"
#include "support/geometry.hpp"

namespace naw::test {
namespace {

std::string hull_fault(const Rows3& rows, const std::vector<Triangle>& triangles) {
  return verify(rows, triangles).fault;
}

TEST(VerifyHull, NamesEachKindOfFault) {
  Rows3 rows = {{0, 0, 0}, {6, 0, 0}, {0, 6, 0}, {0, 0, 6}, {2, 2, 2}};
  const std::vector<Triangle> plain = {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}};
  const std::vector<Triangle> split = {{0, 2, 1}, {0, 1, 3}, {0, 3, 2},
                                       {1, 2, 4}, {2, 3, 4}, {3, 1, 4}};
  EXPECT_EQ(hull_fault(rows, plain), "");
  EXPECT_EQ(hull_fault(rows, split), "row 4 is a vertex, but no true corner");
  EXPECT_EQ(hull_fault(rows, {}), "there are no triangles, but the points are not flat");
  EXPECT_EQ(hull_fault(rows, {{0, 2, 1}, {0, 1, 2}}), "the triangles enclose no volume");
  EXPECT_EQ(hull_fault(rows, {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}}),
            "the surface is open from row 2 to row 1");
  EXPECT_EQ(hull_fault(rows, {{0, 1, 2}, {0, 3, 1}, {0, 2, 3}, {1, 3, 2}}),
            "the edge from row 1 to row 2 is concave, or its triangles face inward");
  rows[4][0] = 2.0000000000000004;
  EXPECT_EQ(hull_fault(rows, plain), "row 4 is outside the hull, beyond triangle 3");
  EXPECT_EQ(hull_fault(rows, split), "");
  rows[4] = {3, 3, 0};
  EXPECT_EQ(hull_fault(rows, split), "triangle 3 has no area");
}

TEST(VerifyHull, RejectsALocallyConvexSurfaceThatWrapsTwice) {
  const Rows3 rows = {{0, 10, 0}, {-6, -8, 0}, {10, 3, 0}, {-10, 3, 0},
                      {6, -8, 0}, {0, 0, 5},   {0, 0, -5}};
  std::vector<Triangle> star;
  for (std::uint32_t i = 0; i < 5; ++i) {
    star.push_back({i, (i + 1) % 5, 5});
    star.push_back({(i + 1) % 5, i, 6});
  }
  EXPECT_NE(hull_fault(rows, star), "");
}

TEST(VerifyHull, FindsAnyCornerThatWasLeftOut) {
  const auto rows = shapes::find("ball").generate(200, 1);
  const auto whole = convex_hull(rows);
  for (const std::uint32_t corner : whole.vertices()) {
    auto fewer = rows;
    fewer[corner] = {0, 0, 0};
    EXPECT_NE(verify(rows, convex_hull(fewer))
                  .fault.find("row " + std::to_string(corner) + " is outside"),
              std::string::npos);
  }
}

TEST(VerifyHull, ChecksPolygons) {
  const Rows2 square = {{0, 0}, {4, 0}, {4, 4}, {0, 4}, {1, 2}};
  const auto hull = convex_hull(square);
  const auto fault_with = [&](std::size_t row, std::array<double, 2> moved) {
    Rows2 rows = square;
    rows[row] = moved;
    return verify(rows, hull).fault;
  };
  EXPECT_EQ(fault_with(4, {4, 2}), "");
  for (const auto outside : Rows2{{2, -1}, {5, 2}, {2, 5}, {-1, 2}, {-1, -1}, {5, 0}, {0, 5}}) {
    EXPECT_EQ(fault_with(4, outside), "row 4 is outside the boundary");
  }
  EXPECT_EQ(fault_with(2, {2, 2}), "the boundary is not strictly convex at row 2");
}

}  // namespace
}  // namespace naw::test
