// This program replaces operator new, and has the linker wrap the library's mmap and munmap, to
// count what the library holds and to make its allocations fail.
#include <malloc.h>
#include <sys/mman.h>
#include <atomic>
#include <cstdlib>

#include <gtest/gtest.h>

#include "shapes.hpp"
#include "support/geometry.hpp"

namespace {

std::atomic<std::int64_t> held = 0;
std::atomic<std::int64_t> peak = 0;
/// The allocation that takes this from 1 to 0 fails.
std::atomic<std::int64_t> countdown = 0;

void count(std::int64_t bytes) {
  const std::int64_t now = held += bytes;
  for (std::int64_t seen = peak; seen < now && !peak.compare_exchange_weak(seen, now);) {
  }
}

}  // namespace

[[gnu::noinline]] void* operator new(std::size_t bytes) {
  void* const block = --countdown == 0 ? nullptr : std::malloc(bytes);
  if (block == nullptr) throw std::bad_alloc();
  count(static_cast<std::int64_t>(malloc_usable_size(block)));
  return block;
}

[[gnu::noinline]] void operator delete(void* block) noexcept {
  count(-static_cast<std::int64_t>(malloc_usable_size(block)));
  std::free(block);
}

void operator delete(void* block, std::size_t /*bytes*/) noexcept { operator delete(block); }

extern "C" {
void* __real_mmap(void*, std::size_t, int, int, int, off_t);
int __real_munmap(void*, std::size_t);

void* __wrap_mmap(void* at, std::size_t bytes, int protection, int flags, int file, off_t offset) {
  if (--countdown == 0) return MAP_FAILED;
  count(static_cast<std::int64_t>(bytes));
  return __real_mmap(at, bytes, protection, flags, file, offset);
}

int __wrap_munmap(void* at, std::size_t bytes) {
  count(-static_cast<std::int64_t>(bytes));
  return __real_munmap(at, bytes);
}
}

namespace naw::test {
namespace {

/// Fails each allocation of `call` in turn, on one engine, until a run has none left to fail.
template <class Call>
void fail_each_allocation(const Call& call) {
  const Engine engine({.threads = 2, .retain_limit = 0});
  const auto expected = call(engine);
  const std::int64_t before = held;
  for (std::int64_t turn = 1;; ++turn) {
    countdown = turn;
    try {
      const auto result = call(engine);
      ASSERT_GT(countdown.exchange(0), 0) << "allocation " << turn << " failed unnoticed";
      EXPECT_TRUE(same_mesh_bytes(result, expected));
      EXPECT_GT(turn, 20);
      return;
    } catch (const Error& error) {
      ASSERT_EQ(error.code(), ErrorCode::out_of_memory) << turn;
    }
    ASSERT_EQ(held, before) << "allocation " << turn;
  }
}

TEST(Memory, EachFailedAllocationOfATriangulationIsACleanError) {
  const auto rows = shapes::find("uniform").generate(40000, 1);
  fail_each_allocation([&](const Engine& engine) { return engine.delaunay(Points2(rows)); });
}

TEST(Memory, EachFailedAllocationOfAConstrainedMeshIsACleanError) {
  const auto rows = shapes::find("uniform").generate(60, 1);
  const std::vector<Segment> segments = {{0, 1}, {2, 3}, {4, 5}, {6, 7}, {8, 9}};
  fail_each_allocation([&](const Engine& engine) {
    return engine.constrained_delaunay(Points2(rows), segments, {.crossings = Crossings::split});
  });
}

TEST(Memory, EachFailedAllocationOfAHullIsACleanError) {
  const auto rows = shapes::find("terrain").generate(9000, 1);
  fail_each_allocation(
      [&](const Engine& engine) { return engine.convex_hull(rows, {.merge_coplanar = true}); });
}

TEST(Memory, EachFailedAllocationOfASimplificationIsACleanError) {
  const auto rows = shapes::find("terrain").generate(2500, 1);
  fail_each_allocation([&](const Engine& engine) { return engine.simplify(rows, 8).mesh; });
}

TEST(Memory, EachFailedAllocationOfABatchIsACleanError) {
  const auto rows = shapes::find("uniform").generate(700, 1);
  const std::vector<Points2> sets(4, Points2(rows));
  fail_each_allocation([&](const Engine& engine) {
    Triangulation last;
    for (const auto& result : engine.delaunay_batch(sets)) last = result.value();
    return last;
  });
}

TEST(Memory, TheEstimateCoversThePeakAndTheLimitComesFirst) {
  const auto peak_of = [](const auto& call) {
    const std::int64_t before = peak = held.load();
    call();
    return static_cast<std::size_t>(peak - before);
  };
  for (const shapes::Shape& shape : shapes::all()) {
    for (const std::size_t size : {5, 300, 6000}) {
      SCOPED_TRACE(shape.name);
      const auto rows = shape.generate(size, 1);
      EXPECT_LE(peak_of([&] { (void)Engine().delaunay(Points2(rows)); }), delaunay_memory(size));
      EXPECT_LE(peak_of([&] { (void)Engine().convex_hull(rows); }), convex_hull_memory(size));
      EXPECT_LE(peak_of([&] { (void)Engine().simplify(rows, 0); }), simplify_memory(size));
      const std::vector<Segment> segments = {{0, 1}, {2, 3}};
      const Options split{.crossings = Crossings::split};
      EXPECT_LE(
          peak_of([&] { (void)Engine().constrained_delaunay(Points2(rows), segments, split); }),
          constrained_delaunay_memory(size + 1, 4));
    }
  }
  auto rows = shapes::find("circle").generate(400'000, 1);
  rows[0] = {0, 0, 1};
  EXPECT_LE(peak_of([&] { (void)simplify(rows, 0.1); }), simplify_memory(rows.size()));
  rows = shapes::find("circle").generate(400'000, 1);
  Options options{.memory_limit = delaunay_memory(rows.size())};
  const std::size_t used = peak_of([&] { (void)delaunay(Points2(rows), options); });
  EXPECT_LE(used, options.memory_limit);
  EXPECT_GT(used, options.memory_limit / 2);
  --options.memory_limit;
  EXPECT_LT(peak_of([&] {
              EXPECT_EQ(error_from([&] { return delaunay(Points2(rows), options); }).code(),
                        ErrorCode::memory_limit);
            }),
            1000U);
}

}  // namespace
}  // namespace naw::test
