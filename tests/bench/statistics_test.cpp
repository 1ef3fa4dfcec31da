#include "measure/statistics.hpp"

#include <algorithm>

#include <gtest/gtest.h>

namespace naw::bench {
namespace {

TEST(BenchStatistics, SummaryShrugsOffAnOutlier) {
  const Summary summary = summarize({1000, 3, 1, 4, 2});
  EXPECT_EQ(summary.least, 1);
  EXPECT_EQ(summary.median, 3);
  EXPECT_EQ(summary.most, 1000);
  EXPECT_DOUBLE_EQ(summary.spread(), 1.0 / 3);
}

TEST(BenchStatistics, QuantilesInterpolate) {
  EXPECT_EQ(summarize({4, 1, 2, 3}).median, 2.5);
  EXPECT_EQ(summarize({4, 1, 2, 3}).lower_quartile, 1.75);
  EXPECT_EQ(summarize({7}).upper_quartile, 7);
}

TEST(BenchStatistics, CheapContendersGetMoreTurnsSpreadAroundTheCostly) {
  const std::vector<std::size_t> expected = {1, 1, 0, 1, 1};
  EXPECT_EQ(plan_turns(std::vector{16.0, 1.0}, 20), expected);
}

TEST(BenchStatistics, ASlowFirstRoundStillLeavesTimeForTurns) {
  EXPECT_EQ(seconds_for_turns(9, 1), 8);
  EXPECT_EQ(seconds_for_turns(9, 60), 3);
}

TEST(BenchStatistics, OwedTurnsAreSpreadAmongTheOthers) {
  const std::vector<std::size_t> expected = {1, 0, 1, 1, 0, 1};
  EXPECT_EQ(plan_turns(std::vector{100.0, 1.0}, 2, 2), expected);
}

TEST(BenchStatistics, APlanKeepsToItsLimits) {
  EXPECT_TRUE(plan_turns(std::vector{1.0, 2.0}, -1).empty());
  EXPECT_EQ(plan_turns(std::vector{100.0, 1.0}, 3), std::vector<std::size_t>(3, 1));
  EXPECT_EQ(plan_turns(std::vector{0.0, 1.0}, 1e9).size(), 2 * most_samples);
}

}  // namespace
}  // namespace naw::bench
