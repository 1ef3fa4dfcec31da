#include "figures/trace.hpp"

#include <algorithm>

#include <gtest/gtest.h>

#include "figures/charts.hpp"
#include "shapes.hpp"

namespace naw::bench {
namespace {

TEST(BenchTrace, ACountIsTheFacetsThatAnInsertionRemoved) {
  const shapes::Cloud cloud = shapes::find("uniform").generate(100, 1);
  const std::vector<Snapshot> steps = last_insertions(Points2(cloud), 20);
  ASSERT_EQ(steps.size(), 20U);
  EXPECT_EQ(steps.back().insertion, 100U);
  for (std::size_t i = 1; i < steps.size(); ++i) {
    const auto is_gone = [&](const Triangle& t) {
      return std::ranges::count(steps[i].facets, t) == 0;
    };
    EXPECT_EQ(steps[i].visible, std::ranges::count_if(steps[i - 1].facets, is_gone));
    EXPECT_EQ(steps[i].facets.size(), 2 * steps[i].insertion - 4);
  }
}

TEST(BenchTrace, TilesSeeFewerFacetsThanTheGlobalSweep) {
  const shapes::Cloud cloud = shapes::find("uniform").generate(10'000, 1);
  const Counts global = global_counts(Points2(cloud));
  const Counts tiled = tiled_counts(Points2(cloud));
  EXPECT_EQ(global.size(), cloud.size());
  EXPECT_EQ(tiled.size(), cloud.size());
  EXPECT_NEAR(mean_count(global), 11.3, 0.3);
  EXPECT_LT(mean_count(tiled), mean_count(global) / 2);
}

}  // namespace
}  // namespace naw::bench
