#include "shapes.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include <gtest/gtest.h>

#include "random.hpp"

namespace naw::shapes {
namespace {

TEST(Shapes, RandomMatchesSplitMix64) {
  Random random(0);
  EXPECT_EQ(random.bits(), 0xe220a8397b1dcdaf);
  EXPECT_EQ(random.bits(), 0x6e789e6aa1b965f4);
}

TEST(Shapes, GiveExactlyTheCountAsked) {
  for (const Shape& shape : all()) {
    for (const std::size_t count : {0, 1, 2, 8, 9, 101}) {
      EXPECT_EQ(shape.generate(count, 1).size(), count) << shape.name;
    }
  }
}

TEST(Shapes, DependOnTheSeedAlone) {
  for (const Shape& shape : all()) {
    EXPECT_EQ(shape.generate(50, 7), shape.generate(50, 7)) << shape.name;
    EXPECT_NE(shape.generate(50, 7), shape.generate(50, 8)) << shape.name;
  }
}

TEST(Shapes, AreFiniteDistinctAndOfTheirDimension) {
  for (const Shape& shape : all()) {
    const Cloud cloud = shape.generate(500, 3);
    EXPECT_EQ(std::set(cloud.begin(), cloud.end()).size(), cloud.size()) << shape.name;
    for (const auto [x, y, z] : cloud) ASSERT_TRUE(std::isfinite(x + y + z)) << shape.name;
    const bool flat = std::ranges::all_of(cloud, [](const auto& p) { return p[2] == 0; });
    EXPECT_EQ(flat, shape.dimensions == 2) << shape.name;
  }
}

TEST(Shapes, LieWhereTheirNamesSay) {
  const auto sample = [](const char* name) { return find(name).generate(218, 5); };
  for (const auto [x, y, z] : sample("uniform")) EXPECT_LE(std::max({x, -x, y, -y}), 250);
  for (const auto [x, y, z] : sample("circle")) EXPECT_NEAR(std::hypot(x, y), 1, 1e-15);
  for (const auto [x, y, z] : sample("sphere")) EXPECT_NEAR(std::hypot(x, y, z), 1, 1e-15);
  for (const auto [x, y, z] : sample("ball")) EXPECT_LE(std::hypot(x, y, z), 1);
  for (const auto [x, y, z] : sample("parabola")) EXPECT_EQ(y, x * x);
  for (const auto [x, y, z] : sample("cross")) EXPECT_EQ(std::abs(x), std::abs(y));
  for (const auto [x, y, z] : sample("scanlines")) EXPECT_EQ(y, std::round(y * 100) / 100);
  for (const auto [x, y, z] : sample("skin")) {  // 218 points are all of a cube of edge 6.
    EXPECT_TRUE(std::min({x, y, z}) == 0 || std::max({x, y, z}) == 6);
  }
  EXPECT_EQ(std::ranges::count_if(sample("outlier"), [](const auto& p) { return p[0] > 1; }), 1);
}

TEST(Shapes, AnUnknownNameListsTheKnownOnes) {
  try {
    find("blob");
    FAIL();
  } catch (const std::invalid_argument& error) {
    EXPECT_NE(std::string(error.what()).find("'blob'; choose from uniform, "), std::string::npos);
  }
}

}  // namespace
}  // namespace naw::shapes
