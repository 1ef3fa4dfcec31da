#include "runtime/pool.hpp"

#include <gtest/gtest.h>

namespace naw::detail {
namespace {

TEST(Pool, ReusesABlockForASimilarSize) {
  Pool pool(std::make_shared<Allowance>(1 << 30));
  for (const std::size_t size : {1000, 3'100'000}) {
    const char* const first = Buffer<char>(&pool, size).data();
    const Buffer<char> other(nullptr, size);  // would take the block if it had been freed
    const Buffer<char> again(&pool, size + 10);
    EXPECT_EQ(again.data(), first);
    EXPECT_NE(Buffer<char>(&pool, size).data(), first);
    std::fill(again.begin(), again.end(), 1);
  }
}

}  // namespace
}  // namespace naw::detail
