#include <cfloat>
#include <cmath>

#include <gtest/gtest.h>

#include "predicates/box_filter.hpp"
#include "predicates/determinants.hpp"
#include "predicates/stages.hpp"
#include "support/geometry.hpp"

namespace naw::detail {
namespace {

TEST(SpacePredicates, HaveTheStatedSigns) {
  EXPECT_EQ(orient({0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {9, 9, -DBL_TRUE_MIN}), 1);
  EXPECT_EQ(orient({-DBL_MAX, 0, 0}, {DBL_MAX, 0, 0}, {0, DBL_MAX, DBL_MAX}, {0, 0, DBL_TRUE_MIN}),
            -1);
  EXPECT_EQ(orient({3, 0, 0}, {0, 3, 0}, {0, 0, 3}, {1, 1, 1}), 0);
  EXPECT_TRUE(collinear({0, 0, 0}, {1, 2, 3}, {-2, -4, -6}));
  EXPECT_FALSE(collinear({0, 0, 0}, {0, 2, 3}, {DBL_TRUE_MIN, 4, 6}));
  EXPECT_EQ(compare_distances({3, 4}, {-5, 0}, {0, 0}), 0);
  EXPECT_EQ(compare_distances({DBL_MAX, DBL_TRUE_MIN}, {0, DBL_MAX}, {0, 0}), 1);
  EXPECT_EQ(compare_distances({1, 0}, {1, 0x1p-40}, {0, 0}), -1);
}

TEST(SpacePredicates, EveryStageIsReachedAndAgreesWithTheLast) {
  test::Random random(1);
  std::array<int, 3> stages{};
  for (int round = 0; round < 40000; ++round) {
    const auto quad = test::nearly_degenerate<3>(random);
    const auto [a, b, c, d] = quad;
    const int exact = big_integer::orient(a, b, c, d);
    const auto first = filtered::orient(a, b, c, d);
    const auto second = fixed_point::orient(a, b, c, d);
    ++stages[first ? 0 : second ? 1 : 2];
    ASSERT_EQ(first.value_or(exact), exact);
    ASSERT_EQ(second.value_or(exact), exact);
    const SpaceFilter filter(Box<3>::around(quad.data(), 4));
    ASSERT_EQ(filter.is_above(a, b, c, d), perturbed_orient(a, b, c, d) < 0);
    ASSERT_EQ(filter.is_strictly_above(a, b, c, d), exact < 0);
    ASSERT_TRUE(exact != 0 || !filter.is_clear(a, b, c, d));
    const Point2 p = seen_along(2, a);
    const Point2 q = seen_along(2, b);
    ASSERT_EQ(compare_distances(p, q, seen_along(2, c)),
              big_integer::compare_distances(p, q, seen_along(2, c)));
  }
  for (const int count : stages) EXPECT_GT(count, 1000);
}

/// The sign of the first coefficient that is not zero, by trying every set of moves in order. A
/// move replaces a point's row of the homogeneous determinant by its direction.
int sign_by_expansion(const test::Rows<3>& points) {
  const auto sorted = test::sorted_distinct(points);
  for (unsigned moves = 0;; ++moves) {
    std::array<Point3, 4> rows;
    std::array<double, 4> weights{};
    for (std::size_t i = 0; i < 4; ++i) {
      const auto rank = std::find(sorted.begin(), sorted.end(), points[i]) - sorted.begin();
      const unsigned axis = (moves >> 2 * rank) & 3;
      rows[i] = axis == 0 ? points[i] : Point3{};
      axis == 0 ? weights[i] = 1 : rows[i][axis - 1] = -1;
    }
    const auto [a, b, c, d] = rows;
    const double value = weights[3] * determinant(a, b, c) - weights[2] * determinant(a, b, d) +
                         weights[1] * determinant(a, c, d) - weights[0] * determinant(b, c, d);
    if (value != 0) return value > 0 ? 1 : -1;
  }
}

TEST(SpacePredicates, TiesBreakAsTheMovedPointsWould) {
  test::Random random(2);
  for (int round = 0; round < 20000; ++round) {
    const auto p =
        test::lattice_sample<3>(random, 4, {1 + random() % 4, 1 + random() % 4, 1 + random() % 4});
    if (test::sorted_distinct(p).size() < 4) continue;
    ASSERT_EQ(perturbed_orient(p[0], p[1], p[2], p[3]), sign_by_expansion(p));
  }
}

TEST(SpacePredicates, LevelTiesBreakAlikeAtAnyScale) {
  test::Random random(3);
  for (int round = 0; round < 6000; ++round) {
    std::array<std::uint64_t, 3> sides = {5, 5, 5};
    sides[round % 3] = 1;
    auto p = test::lattice_sample<3>(random, 4, sides);
    if (test::sorted_distinct(p).size() < 4) continue;
    const int expected = sign_by_expansion(p);
    for (Point3& point : p) {
      for (double& v : point)
        v = std::ldexp(v - 2, std::array{-1074, -540, 0, 520, 1022}[round % 5]);
    }
    ASSERT_EQ(perturbed_orient(p[0], p[1], p[2], p[3]), expected) << round;
  }
}

TEST(Normal, IsAccurateForSliversAtAnyScale) {
  for (const int exponent : {-1000, 0, 900}) {
    for (const double stray : {0.0, 0x1p-70}) {  // the second is beyond fixed point
      const double s = std::ldexp(1, exponent);
      const double far = 0x1p40;
      const auto n = normal({(far + 1) * s, far * s, 0}, {(far + 2) * s, (far + 1) * s, 0},
                            {stray * s, stray * s, 0});
      EXPECT_EQ(n.vector[0], 0);
      EXPECT_DOUBLE_EQ(std::ldexp(n.vector[2], n.exponent - 2 * exponent), 1);
    }
  }
}

}  // namespace
}  // namespace naw::detail
