#include "order/tiling.hpp"

#include <gtest/gtest.h>

#include "shapes.hpp"
#include "support/tuned.hpp"

namespace naw::detail {
namespace {

/// Checks the order within tiles and across seams, and returns their points.
test::Rows2 checked_points(const Job& job, const Tiling<2>& tiling) {
  const auto leaf = [&](const Tile<2>& tile) {
    const Point2* const first = tiling.storage.sites().points + tile.begin;
    for (std::uint32_t i = 1; i < tile.size; ++i) {
      EXPECT_TRUE(precedes(first[i - 1], first[i], tile.axis));
    }
    return test::Rows2(first, first + tile.size);
  };
  const auto seam = [](test::Rows2 left, const test::Rows2& right, Axis axis) {
    EXPECT_LT(Box<2>::around(left.data(), left.size()).high[axis],
              Box<2>::around(right.data(), right.size()).low[axis]);
    left.insert(left.end(), right.begin(), right.end());
    return left;
  };
  return fold_tiles<2>(job, tiling.tiles, leaf, seam);
}

TEST(Tiling, HoldsEachDistinctPointOnceInSmallSeparatedTiles) {
  test::SerialJob serial;
  const Job& job = serial.job;
  const TileShape shape{.block_points = 4};  // deep enough for a second pass of cuts
  for (const shapes::Shape& kind : shapes::all()) {
    SCOPED_TRACE(kind.name);
    test::Rows2 rows;
    for (const auto& [x, y, z] : kind.generate(6000, 1)) rows.push_back({x, y});
    rows.resize(9000, rows[17]);
    const auto tiling = make_tiling<2>(job, {rows}, shape, false, nullptr);
    auto points = checked_points(job, tiling);
    std::sort(points.begin(), points.end());
    EXPECT_TRUE(points == test::sorted_distinct(rows));
    EXPECT_EQ(tiling.distinct, points.size());
    for (const Tile<2>& tile : tiling.tiles) ASSERT_LE(tile.size, 3 * shape.block_points);
  }
}

}  // namespace
}  // namespace naw::detail
