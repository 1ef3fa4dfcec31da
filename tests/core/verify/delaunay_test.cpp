#include <cmath>

#include <gtest/gtest.h>

#include "support/geometry.hpp"

namespace naw::test {
namespace {

std::string fault_of(const Rows2& rows, const std::vector<Triangle>& triangles) {
  return verify(rows, triangles, {.skip_invalid = true}).fault;
}

TEST(VerifyDelaunay, AcceptsEitherDiagonalOfATieAndAnyCopyOfAPoint) {
  const Rows2 square = {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}};
  EXPECT_EQ(fault_of(square, {{0, 1, 2}, {0, 2, 3}}), "");
  EXPECT_EQ(fault_of(square, {{4, 1, 3}, {1, 2, 3}}), "");
}

TEST(VerifyDelaunay, NamesEachKindOfFault) {
  const Rows2 kite = {{0, 0}, {4, -1}, {8, 0}, {4, 1}, {0, 0}, {NAN, 0}};
  EXPECT_EQ(fault_of(kite, {{0, 1, 3}, {1, 2, 3}}), "");
  EXPECT_EQ(fault_of(kite, {{0, 1, 2}, {0, 2, 3}}),
            "triangle 0 is not Delaunay: row 3 is inside its circle");
  EXPECT_EQ(fault_of(kite, {{0, 3, 1}}), "triangle 0 is clockwise");
  EXPECT_EQ(fault_of(kite, {{0, 1, 3}}), "row 2 is in no triangle");
  EXPECT_EQ(fault_of(kite, {{0, 1, 6}}), "triangle 0 uses row 6, but there are 6 rows");
  EXPECT_EQ(fault_of(kite, {{0, 1, 5}}), "triangle 0 uses the non-finite row 5");
  EXPECT_EQ(fault_of(kite, {{0, 1, 2}, {4, 2, 3}}),
            "rows 0 and 4 are the same point, and both are used");
  EXPECT_EQ(fault_of(kite, {{0, 1, 3}, {0, 1, 2}}),
            "triangles 0 and 1 are on the same side of the edge from row 0 to row 1");
  EXPECT_EQ(fault_of(kite, {}), "there are no triangles, but rows 0, 1 and 2 are not collinear");
  EXPECT_EQ(fault_of({{0, 0}, {1, 1}, {2, 2}}, {{0, 1, 2}}), "triangle 0 has no area");
  EXPECT_EQ(fault_of({{0, 0}, {4, 0}, {0, 4}, {1, 1}}, {{0, 1, 3}, {1, 2, 3}}),
            "the boundary is not convex at row 3");
  EXPECT_EQ(fault_of({{0, 0}, {1, 0}, {0, 1}, {5, 0}, {6, 0}, {5, 1}}, {{0, 1, 2}, {3, 4, 5}}),
            "the triangles leave a hole, or are in separate parts");
  EXPECT_EQ(fault_of({{0, 0}, {1, 0}, {0, 1}, {2, 0}, {2, 1}}, {{0, 1, 2}, {1, 3, 4}}),
            "the boundary touches itself at row 1");
}

TEST(VerifyDelaunay, RejectsAFanThatWindsTwice) {
  const Rows2 star = {{0, 0}, {0, 10}, {-6, -8}, {10, 3}, {-10, 3}, {6, -8}};
  EXPECT_EQ(fault_of(star, {{0, 1, 2}, {0, 2, 3}, {0, 3, 4}, {0, 4, 5}, {0, 5, 1}}),
            "the boundary winds more than once");
}

TEST(VerifyDelaunay, RejectsAnyOneChangedCornerOrMissingTriangle) {
  Random random(1);
  const Rows2 rows = sorted_distinct(lattice_sample<2>(random, 40, {9, 9}));
  const auto right = to_vector(delaunay(rows).triangles());
  for (std::size_t t = 0; t < right.size(); ++t) {
    auto broken = right;
    broken[t][t % 3] = (broken[t][t % 3] + 1 + static_cast<std::uint32_t>(random() % 9)) %
                       static_cast<std::uint32_t>(rows.size());
    EXPECT_NE(fault_of(rows, broken), "");
    broken.erase(broken.begin() + static_cast<std::ptrdiff_t>(t));
    EXPECT_NE(fault_of(rows, broken), "");
  }
}

TEST(VerifyDelaunay, ChecksTheRestOfAResult) {
  const Rows2 rows = {{0, 0}, {4, -1}, {8, 0}, {4, 1}, {0, 0}};
  const auto fault_after_changing = [&](auto pick) {
    const auto mesh = delaunay(rows);
    ++const_cast<std::uint32_t&>(pick(mesh));
    return verify(rows, mesh).fault;
  };
  EXPECT_EQ(fault_after_changing([](auto& m) -> auto& { return m.neighbors()[1][2]; }),
            "neighbour 2 of triangle 1 is wrong");
  EXPECT_EQ(fault_after_changing([](auto& m) -> auto& { return m.boundary()[0]; }),
            "the boundary is wrong");
  EXPECT_EQ(fault_after_changing([](auto& m) -> auto& { return m.representatives()[4]; }),
            "the duplicate map is wrong");
}

}  // namespace
}  // namespace naw::test
