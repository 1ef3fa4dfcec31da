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
  // Deep enough for a second pass of cuts.
  const TileShape shape{.block_points = 4, .largest_block = 12};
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

test::Rows2 rows_of(const char* shape, std::size_t count) {
  test::Rows2 rows;
  for (const auto& [x, y, z] : shapes::find(shape).generate(count, 1)) rows.push_back({x, y});
  return rows;
}

TEST(Tiling, ACurveThatCrossesABlockIsOneTileAndABandOrAPatchIsNot) {
  const test::SerialJob serial;
  const auto tiles = [&](const test::Rows2& rows) {
    const auto tiling = make_tiling<2>(serial.job, {rows}, {}, false, nullptr);
    EXPECT_EQ(checked_points(serial.job, tiling).size(), rows.size());
    return tiling.tiles.size();
  };
  test::Rows2 curve = rows_of("uniform", 4000);
  for (auto& [x, y] : curve) y = 0.8 * x + 1e-4 * x * x;
  EXPECT_EQ(tiles(curve), 1U);

  test::Rows2 band = rows_of("uniform", 4000);
  for (auto& [x, y] : band) y = 0.9 * x + 0.05 * y;
  EXPECT_GT(tiles(band), 3U);

  // The patch is as crowded as the curve: it takes up a fifteenth of its box.
  test::Rows2 patch = rows_of("uniform", 4000);
  const auto box = Box<2>::around(patch.data(), patch.size());
  patch.push_back({box.low[0] + 4 * box.size()[0], box.low[1] + 3.75 * box.size()[1]});
  EXPECT_GT(tiles(patch), 3U);
}

TEST(Tiling, NoBlockOverflowsTheCountsOfItsBuckets) {
  const test::SerialJob serial;
  const test::Rows2 rows = rows_of("uniform", 70000);
  const auto tiling = make_tiling<2>(serial.job, {rows}, {.block_points = 50000}, false, nullptr);
  auto points = checked_points(serial.job, tiling);
  std::sort(points.begin(), points.end());
  EXPECT_TRUE(points == test::sorted_distinct(rows));
}

}  // namespace
}  // namespace naw::detail
