#include "runtime/limits.hpp"

#include <sys/resource.h>

#include <gtest/gtest.h>
#include <naw/engine.hpp>

#include "support/files.hpp"

namespace naw::test {
namespace {

using detail::unlimited;

class Limits : public testing::Test {
 protected:
  void put(const std::string& name, const std::string& text) const {
    std::filesystem::create_directories((root.path() / name).parent_path());
    root.write(name, text + "\n");
  }
  [[nodiscard]] std::size_t cores() const { return detail::group_cores(root.path()); }
  [[nodiscard]] std::size_t memory() const { return detail::group_memory(root.path()); }

  TempFolder root;
};

TEST_F(Limits, TheTightestOfNestedGroupsHoldsInV2) {
  put("proc/self/mountinfo",
      "20 1 8:1 / / rw - ext4 /dev/a rw\n"
      "30 20 0:26 / /my\\040groups rw shared:4 - cgroup2 cgroup2 rw,nsdelegate");
  put("proc/self/cgroup", "1:name=systemd:/other\n0::/pods/pod:1/box");
  put("my groups/other/cpu.max", "1000 100000");
  put("my groups/pods/pod:1/box/cpu.max", "max 100000");
  put("my groups/pods/pod:1/box/memory.max", "max");
  EXPECT_EQ(cores(), unlimited);
  EXPECT_EQ(memory(), unlimited);
  put("my groups/pods/pod:1/box/cpu.max", "400000 50000");
  EXPECT_EQ(cores(), 8U);
  put("my groups/pods/cpu.max", "250000 100000");
  put("my groups/pods/pod:1/memory.max", "8589934592");
  EXPECT_EQ(cores(), 3U);
  EXPECT_EQ(memory(), std::size_t{8} << 30);
  put("my groups/cpu.max", "10000 100000");
  EXPECT_EQ(cores(), 1U);
}

TEST_F(Limits, AContainerSeesOnlyItsOwnPartOfV1) {
  put("proc/self/mountinfo",
      "31 20 0:27 /boxes/a /sys/cpuset ro - cgroup cgroup rw,cpuset\n"
      "32 20 0:28 /boxes/a /sys/cpu ro master:9 - cgroup cgroup rw,cpu,cpuacct\n"
      "33 20 0:29 /boxes/a /sys/memory ro - cgroup cgroup rw,memory\n"
      "34 20 0:30 / /sys/unified ro - cgroup2 cgroup2 rw");
  put("proc/self/cgroup", "5:cpuset:/boxes/a\n4:cpu,cpuacct:/boxes/a/job\n3:memory:/boxes/a\n0::/");
  for (const std::string group : {"sys/cpu", "sys/cpu/job"}) {
    put(group + "/cpu.cfs_quota_us", "-1");
    put(group + "/cpu.cfs_period_us", "100000");
  }
  EXPECT_EQ(cores(), unlimited);
  put("sys/cpu/cpu.cfs_quota_us", "400000");
  EXPECT_EQ(cores(), 4U);
  put("sys/cpu/job/cpu.cfs_quota_us", "150000");
  EXPECT_EQ(cores(), 2U);
  put("sys/memory/memory.limit_in_bytes", "1000000");
  EXPECT_EQ(memory(), 1'000'000U);
}

TEST_F(Limits, TheThrottlingLimitOfV2Counts) {
  put("proc/self/mountinfo", "30 20 0:26 / /groups rw - cgroup2 cgroup2 rw");
  put("proc/self/cgroup", "0::/user/job");
  put("groups/user/job/memory.high", "max");
  put("groups/user/job/memory.max", "9000000");
  EXPECT_EQ(memory(), 9'000'000U);
  put("groups/user/job/memory.high", "7000000");
  EXPECT_EQ(memory(), 7'000'000U);
  put("groups/user/memory.high", "5000000");
  EXPECT_EQ(memory(), 5'000'000U);
  put("groups/user/job/memory.max", "3000000");
  EXPECT_EQ(memory(), 3'000'000U);
}

TEST_F(Limits, TheLimitOfAHiddenGroupCountsInV1) {
  put("proc/self/mountinfo",
      "33 20 0:29 /task/box /sys/memory ro - cgroup cgroup rw,memory\n"
      "34 20 0:30 / /sys/unified ro - cgroup2 cgroup2 rw");
  put("proc/self/cgroup", "3:memory:/task/box/job\n0::/");
  put("sys/memory/memory.limit_in_bytes", "9223372036854771712");
  put("sys/memory/memory.stat",
      "cache 4096\n\nhierarchical_memsw_limit 9000000\nhierarchical_memory_limit 7000000\nrss 1");
  EXPECT_EQ(memory(), 7'000'000U);
  put("sys/memory/job/memory.stat", "hierarchical_memory_limit 5000000");
  EXPECT_EQ(memory(), 5'000'000U);
  put("sys/memory/job/memory.limit_in_bytes", "3000000");
  EXPECT_EQ(memory(), 3'000'000U);
}

TEST_F(Limits, WhatIsMissingOrUnreadableIsNoLimit) {
  EXPECT_EQ(cores(), unlimited);
  put("proc/self/mountinfo", "\nshort line\n30 20 0:26 / /groups rw - cgroup2 none rw");
  put("proc/self/cgroup", "junk\n0::/../outside");
  put("outside/cpu.max", "1 1");
  for (const char* text : {"", "0 0", "5", "5 0", "many words", "99999999999999999999999 1"}) {
    put("groups/cpu.max", text);
    EXPECT_EQ(cores(), unlimited) << text;
  }
}

TEST_F(Limits, TheDefaultsKeepWithinThoseOfThisProcess) {
  EXPECT_LE(Engine().threads(), detail::group_cores());
  const std::size_t usable = detail::usable_memory();
  EXPECT_LE(usable, detail::group_memory());
#ifndef NAW_SANITIZED  // The sanitizers map terabytes.
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit before{};
    ASSERT_EQ(getrlimit(resource, &before), 0);
    const rlimit lower{usable - 4096, before.rlim_max};
    ASSERT_EQ(setrlimit(resource, &lower), 0);
    EXPECT_EQ(detail::usable_memory(), lower.rlim_cur);
    EXPECT_EQ(detail::usable_memory(1 << 20), lower.rlim_cur - (1 << 20));
    EXPECT_EQ(detail::usable_memory(usable), lower.rlim_cur / 16);
    setrlimit(resource, &before);
  }
#endif
}

}  // namespace
}  // namespace naw::test
