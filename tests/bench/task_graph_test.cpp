#include "profile/task_graph.hpp"

#include <gtest/gtest.h>

namespace naw::bench {
namespace {

TEST(TaskGraph, FollowsTheLongestChainThroughNestedForks) {
  double time = 1;
  GraphRecorder recorder([&] { return time; });
  const auto leaf = [&](std::size_t i) { time += static_cast<double>(i + 1); };
  recorder.for_each(2, [&](std::size_t i) {
    time += i == 0 ? 2 : 6;
    if (i > 0) return;
    recorder.for_each(3, leaf);
    recorder.for_each(2, leaf);
  });

  const std::vector<Cost> steps = recorder.steps(0, time + 4);
  ASSERT_EQ(steps.size(), 3U);
  EXPECT_EQ(steps[0].span, 1);
  EXPECT_EQ(steps[1].work, 2 + 6 + 3 + 6);
  EXPECT_EQ(steps[1].span, 2 + 3 + 2);
  EXPECT_EQ(steps[1].tasks, 7U);
  EXPECT_EQ(steps[2].span, 4);
  EXPECT_EQ(recorder.steps(time, time + 4).size(), 1U);
}

TEST(TaskGraph, ProjectsByBrentsBound) {
  EXPECT_EQ((Cost{.work = 90, .span = 10}.speed_up(8)), 4.5);
  EXPECT_EQ((Cost{.work = 3, .span = 3}.speed_up(64)), 1);
}

}  // namespace
}  // namespace naw::bench
