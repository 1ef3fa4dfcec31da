#include <atomic>
#include <numeric>
#include <random>

#include <gtest/gtest.h>

#include "runtime/job.hpp"

namespace naw::test {
namespace {

template <class Less>
std::vector<std::uint32_t> ids_sorted(std::size_t size, unsigned threads, const Less& less,
                                      const Options& options = {}) {
  std::vector<std::uint32_t> ids(size);
  std::iota(ids.begin(), ids.end(), 0);
  const detail::Arena arena(threads);
  detail::run_job({&arena}, options, size, [&](const detail::Job& job) { job.sort(ids, less); });
  return ids;
}

TEST(Sort, SortsAnySizeAndOrdersEvenTiesAlikeOnAnyThreads) {
  std::mt19937 random(1);
  for (const std::size_t size : {0, 1, 16383, 16384, 16385, 18432, 32768, 32769, 70001}) {
    std::vector<std::size_t> keys(size);
    for (int shape = 0; shape < 3; ++shape) {
      for (std::size_t i = 0; i < size; ++i)
        keys[i] = std::array{i, size - i, random() % 50}[shape];
      const auto less = [&](std::uint32_t a, std::uint32_t b) { return keys[a] < keys[b]; };
      std::vector<std::uint32_t> ids = ids_sorted(size, 1, less);
      EXPECT_TRUE(std::is_sorted(ids.begin(), ids.end(), less)) << size;
      EXPECT_TRUE(ids == ids_sorted(size, 4, less)) << size;
      std::sort(ids.begin(), ids.end());
      EXPECT_TRUE(ids == ids_sorted(size, 1, std::less())) << size;
      EXPECT_TRUE(std::adjacent_find(ids.begin(), ids.end()) == ids.end()) << size;
    }
  }
}

TEST(Sort, EndsSoonAfterAStop) {
  constexpr std::size_t size = 200'000;
  for (const std::size_t moment : {size, 10 * size}) {
    std::stop_source stop;
    std::atomic<std::size_t> comparisons = 0;
    std::atomic<std::size_t> late = 0;
    const auto less = [&](std::uint32_t a, std::uint32_t b) {
      if (++comparisons == moment) stop.request_stop();
      if (stop.stop_requested()) ++late;
      return a * 2654435761U < b * 2654435761U;
    };
    EXPECT_THROW(ids_sorted(size, 2, less, {.stop_token = stop.get_token()}), Error);
    EXPECT_LT(late, size / 2);
  }
}

}  // namespace
}  // namespace naw::test
