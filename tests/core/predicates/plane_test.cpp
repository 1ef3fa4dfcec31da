#include <algorithm>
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
  }
}

/// Counts the verdicts that are sure, and checks them.
struct VerdictTally {
  int sure = 0;
  int unsure = 0;

  bool agrees(PlaneFilter::Verdicts verdicts, unsigned lane, bool truth) {
    if ((verdicts.unsure >> lane & 1) != 0) return ++unsure > 0;
    ++sure;
    return ((verdicts.holds >> lane & 1) != 0) == truth;
  }
};

TEST(PlanePredicates, TheLanesAreSureOnlyOfWhatIsTrue) {
  test::Random random(5);
  VerdictTally sides;
  VerdictTally circles;
  VerdictTally contests;
  const Point2 infinity = {NAN, NAN};
  for (int round = 0; round < 60000; ++round) {
    auto quad = test::nearly_degenerate<2>(random);
    // From a tie to a clear sign, through the bounds between.
    const double nudge = std::ldexp(quad[0][0] - quad[1][0], -static_cast<int>(random() % 64));
    if (round % 2 == 0 && std::isfinite(quad[2][0] + nudge)) quad[2][0] += nudge;
    const auto [a, b, c, d] = quad;
    auto box = Box<2>::around(quad.data(), quad.size());
    // In a box far larger than the points, only the bound from their own angles is of use.
    if (round % 3 == 0) box = box.joined({{-1e60, -1e60}, {1e60, 1e60}});
    const PlaneFilter filter(box);

    const auto [holds, fails] = filter.are_left({a, b, d, infinity}, {b, a, a, a}, c);
    const PlaneFilter::Verdicts left{holds, ~(holds | fails)};
    ASSERT_TRUE(sides.agrees(left, 0, orient(a, b, c) > 0));
    ASSERT_TRUE(sides.agrees(left, 1, orient(b, a, c) > 0));
    ASSERT_TRUE(sides.agrees(left, 2, orient(d, a, c) > 0));
    ASSERT_EQ(left.holds >> 3, 0U);
    ASSERT_EQ(fails >> 4 | (holds & fails), 0U);

    const int sign = incircle(a, b, c, d);
    const auto both = filter.in_circles(
        PlaneFilter::angles(FourPoints(a, b, a, b), FourPoints(b, a, b, a), {c, c, d, d}));
    ASSERT_TRUE(circles.agrees(both, 0, sign > 0) && circles.agrees(both, 1, sign < 0));
    ASSERT_TRUE(sign != 0 || both.unsure == 3);
    ASSERT_EQ(filter.in_circle(a, b, c, d), perturbed_incircle(a, b, c, d) > 0);
    const auto ghosts = filter.in_circles(PlaneFilter::angles(a, b, {c, infinity, infinity, d}));
    ASSERT_EQ(ghosts.holds, 0U);

    // Candidate c has the rival d, and candidate d has none.
    const auto [sure, spoilt, beaten] = filter.contest(a, b, {c, d, d, infinity});
    ASSERT_TRUE(contests.agrees({spoilt, ~sure}, 0, sign > 0));
    ASSERT_EQ(spoilt & 2, 0U);
    ASSERT_TRUE((sure & 1) == 0 || orient(a, b, c) > 0);
    ASSERT_TRUE((sure & 2) == 0 || orient(a, b, d) > 0);
    ASSERT_TRUE(sure != 3 || beaten == 0 || (sign != 0 && beaten == (sign > 0 ? 1U : 2U)));
  }
  EXPECT_GT(contests.sure, 200);
  for (const auto& tally : {sides, circles}) EXPECT_GT(std::min(tally.sure, tally.unsure), 5000);
}

TEST(PlanePredicates, ATieGoesAgainstTheLastPoint) {
  std::array<Point2, 4> p = {{{-5, 0}, {0, 5}, {3, -4}, {5, 0}}};
  do {
    // Raised, (5, 0) is outside the circle of the others, and its neighbours are inside its own.
    const int inside = p[3] == Point2{5, 0} || p[3] == Point2{-5, 0} ? -1 : 1;
    EXPECT_EQ(perturbed_incircle(p[0], p[1], p[2], p[3]), inside * orient(p[0], p[1], p[2]));
  } while (std::next_permutation(p.begin(), p.end()));
}

}  // namespace
}  // namespace naw::detail
