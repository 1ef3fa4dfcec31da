#include <cfloat>
#include <cmath>

#include <gtest/gtest.h>

#include "predicates/box_filter.hpp"
#include "predicates/predicates.hpp"
#include "predicates/stages.hpp"
#include "support/geometry.hpp"

namespace naw::detail {
namespace {

TEST(PlanePredicates, HaveTheStatedSigns) {
  EXPECT_EQ(orient({0, 0}, {1, 0}, {0, 1}), 1);
  EXPECT_EQ(orient({0, 0}, {1, 1}, {3, 3}), 0);
  EXPECT_EQ(incircle({5, 0}, {0, 5}, {-5, 0}, {1, 1}), 1);
  EXPECT_EQ(incircle({5, 0}, {0, 5}, {-5, 0}, {3, -4}), 0);
  EXPECT_EQ(incircle({5, 0}, {0, 5}, {-5, 0}, {4, -4}), -1);
  EXPECT_EQ(perturbed_incircle({3, 4}, {0, 5}, {-5, 0}, {5, 0}), -1);
  EXPECT_EQ(perturbed_incircle({5, 0}, {0, 5}, {-5, 0}, {3, -4}), 1);
}

TEST(PlanePredicates, SpanAllFiniteDoubles) {
  constexpr double big = DBL_MAX;
  constexpr double tiny = DBL_TRUE_MIN;
  EXPECT_EQ(orient({-big, -big}, {big, big}, {0, tiny}), 1);
  EXPECT_EQ(orient({-big, -big}, {big, big}, {tiny, tiny}), 0);
  EXPECT_EQ(orient({0, 0}, {tiny, 0}, {0, tiny}), 1);
  EXPECT_EQ(incircle({big, 0}, {0, big}, {-big, 0}, {tiny, -big}), -1);
  EXPECT_EQ(incircle({-big, -big}, {big, -big}, {big, tiny}, {-big, tiny}), 0);
  EXPECT_EQ(incircle({-big, -big}, {big, -big}, {big, tiny}, {-big, 0}), 1);
  EXPECT_EQ(incircle({0, 0}, {2 * tiny, 0}, {0, 2 * tiny}, {tiny, tiny}), 1);
}

TEST(PlanePredicates, BigIntegersMatchWholeNumberArithmeticAtEveryScale) {
  test::Random random(1);
  for (int round = 0; round < 2000; ++round) {
    auto p = test::lattice_sample<2>(random, 3, {9, 9});
    const std::int64_t area = test::twice_area(p[0], p[1], p[2]);
    const int exponent = static_cast<int>(random() % 2094) - 1074;
    for (Point2& q : p) q = {std::ldexp(q[0] - 4, exponent), std::ldexp(q[1] - 4, -54 - exponent)};
    ASSERT_EQ(big_integer::orient(p[0], p[1], p[2]), (area > 0) - (area < 0));
  }
}

TEST(PlanePredicates, EveryStageIsReachedAndAgreesWithTheLast) {
  test::Random random(2);
  std::array<int, 3> orient_stage{};
  std::array<int, 3> incircle_stage{};
  const auto tally = [](auto& stages, std::optional<int> first, std::optional<int> second,
                        int exact) {
    ++stages[first ? 0 : second ? 1 : 2];
    return first.value_or(exact) == exact && second.value_or(exact) == exact;
  };
  for (int round = 0; round < 30000; ++round) {
    const auto [a, b, c, d] = test::nearly_degenerate<2>(random);
    ASSERT_TRUE(tally(orient_stage, filtered::orient(a, b, c), fixed_point::orient(a, b, c),
                      big_integer::orient(a, b, c)));
    ASSERT_TRUE(tally(incircle_stage, filtered::incircle(a, b, c, d),
                      fixed_point::incircle(a, b, c, d), big_integer::incircle(a, b, c, d)));
  }
  for (const int count : orient_stage) EXPECT_GT(count, 1000);
  for (const int count : incircle_stage) EXPECT_GT(count, 1000);
}

TEST(PlanePredicates, SurveyTiesNeedNoBigIntegers) {
  const double x0 = 636001.76;
  const double x1 = 636003.11;
  const double y0 = 4848935.21;
  const double y1 = 4848936.02;
  EXPECT_EQ(fixed_point::incircle({x0, y0}, {x1, y0}, {x1, y1}, {x0, y1}), 0);
}

TEST(PlanePredicates, AreAntisymmetricAndTiesAlwaysBreak) {
  test::Random random(3);
  for (int round = 0; round < 10000; ++round) {
    const auto [a, b, c, d] = test::nearly_degenerate<2>(random);
    ASSERT_EQ(orient(a, b, c), orient(b, c, a));
    ASSERT_EQ(orient(a, b, c), -orient(b, a, c));
    ASSERT_EQ(incircle(a, b, c, d), -incircle(b, c, d, a));
    if (test::sorted_distinct<2>({a, b, c, d}).size() < 4) continue;
    const int sign = perturbed_incircle(a, b, c, d);
    ASSERT_NE(sign, 0);
    ASSERT_EQ(sign, -perturbed_incircle(b, a, c, d));
    ASSERT_EQ(sign, -perturbed_incircle(b, c, d, a));
  }
}

TEST(PlanePredicates, TheBoxFilterAgreesWithThem) {
  test::Random random(4);
  for (int round = 0; round < 30000; ++round) {
    const auto quad = test::nearly_degenerate<2>(random);
    const auto [a, b, c, d] = quad;
    const PlaneFilter filter(Box<2>::around(quad.data(), quad.size()));
    ASSERT_EQ(filter.is_left(a, b, c), orient(a, b, c) > 0);
    ASSERT_EQ(filter.in_circle(a, b, c, d), perturbed_incircle(a, b, c, d) > 0);
    const Point2 infinity = {NAN, NAN};
    ASSERT_FALSE(filter.in_circle(a, b, infinity, d));
    ASSERT_FALSE(filter.in_circle(a, b, c, infinity));
    const unsigned inside = filter.in_circle(a, b, c, d);
    ASSERT_EQ(filter.in_circles({&a, &b, &c}, {&a, &b, &infinity}, d), inside);
    ASSERT_EQ(filter.in_circles({&b, &a, &infinity}, {&a, &b, &c}, d), 2 * inside);
  }
}

}  // namespace
}  // namespace naw::detail
