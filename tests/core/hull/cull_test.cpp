#include "hull/cull.hpp"

#include <cmath>
#include <limits>

#include <gtest/gtest.h>

#include "hull/rounding.hpp"
#include "predicates/predicates.hpp"
#include "shapes.hpp"
#include "support/tuned.hpp"

namespace naw::test {
namespace {

using detail::HullTuning;
using detail::Isa;
using detail::Point3;
using detail::operator-;

const HullTuning in_small_parts{.first_part = 300};
const HullTuning with_columns{.least_for_columns = 100};

template <std::size_t Dim>
std::vector<std::uint32_t> rows_after_cull(Points<Dim> rows, Isa isa, const HullTuning& tuning) {
  detail::SiteBuffer<Dim> storage;
  const auto source = detail::cull(SerialJob{{.isa = isa}}.job, rows, tuning, storage);
  std::vector<std::uint32_t> kept(source.points.size());
  for (std::size_t i = 0; i < kept.size(); ++i) kept[i] = source.row(i);
  return kept;
}

/// Checks every way to cull on every instruction set, and returns the most rows that one left.
std::size_t most_left_by_culls(Points3 rows) {
  const Hull whole = tuned_hull(rows, {.skip_invalid = true},
                                {.least_culled = SIZE_MAX, .least_for_columns = SIZE_MAX});
  std::vector<std::uint32_t> needed;
  for (std::uint32_t row = 0; row < rows.size(); ++row) {
    if (whole.representatives()[row] != none || !detail::is_finite(rows[row]))
      needed.push_back(row);
  }
  std::size_t most = 0;
  for (const HullTuning& tuning : {HullTuning{}, in_small_parts, with_columns}) {
    const auto kept = rows_after_cull<3>(rows, Isa::portable, tuning);
    EXPECT_TRUE(std::ranges::is_sorted(kept));
    EXPECT_TRUE(std::ranges::includes(kept, needed));
    for (const Isa isa : every_isa()) EXPECT_EQ(kept, rows_after_cull<3>(rows, isa, tuning));
    most = std::max(most, kept.size());
  }
  return most;
}

TEST(Cull, KeepsEveryCornerAndFewOthers) {
  for (const char* name : {"cube", "ball", "terrain", "skin"}) {
    SCOPED_TRACE(name);
    const auto rows = shapes::find(name).generate(10000, 1);
    EXPECT_LT(most_left_by_culls(rows), 2 * convex_hull(rows).vertices().size() + 20);
  }
}

TEST(Cull, KeepsEveryCornerOfEveryShape) {
  for (const shapes::Shape& shape : shapes::all()) {
    SCOPED_TRACE(shape.name);
    EXPECT_GT(most_left_by_culls(shape.generate(700, 3)), 2U);
  }
}

TEST(Cull, KeepsEveryCopyOfACornerOfASkewLattice) {
  Random random(1);
  for (int round = 0; round < 60; ++round) {
    const auto side = [&] { return 2 + random() % 9; };
    auto rows = lattice_sample<3>(random, 64 + random() % 700, {side(), side(), side()});
    for (auto& [x, y, z] : rows) x += (round % 3) * y, z -= (round % 2) * x;
    EXPECT_LE(most_left_by_culls(rows), rows.size()) << round;
  }
}

TEST(Cull, AFinishedPolytopeGivesTheSameHullAsASweep) {
  Random random(3);
  int finished = 0;
  for (int round = 0; round < 200; ++round) {
    const auto side = [&] { return 2 + random() % 12; };
    auto rows = lattice_sample<3>(random, 64 + random() % 1500, {side(), side(), side()});
    for (auto& [x, y, z] : rows) x += (round % 3) * y, z -= (round % 2) * x;
    const SerialJob serial;
    detail::SiteBuffer<3> storage;
    detail::FacetStore polytope;
    detail::cull(serial.job, Points3(rows), {}, storage, &polytope);
    finished += polytope.slots() != 0;

    const Hull culled = convex_hull(rows, {.merge_coplanar = true});
    const Hull swept = convex_hull(rows, {.algorithm = Algorithm::paper});
    ASSERT_EQ(verify(rows, culled).fault, "") << round;
    ASSERT_EQ(faces_of<3>(rows, culled.triangles()), faces_of<3>(rows, swept.triangles())) << round;
    ASSERT_TRUE(std::ranges::equal(culled.representatives(), swept.representatives())) << round;
  }
  EXPECT_GT(finished, 100);
}

TEST(Cull, KeepsCornersThatStandOutByOneBit) {
  Random random(5);
  for (const double origin : {0.0, 5e6}) {
    auto rows = lattice_sample<3>(random, 6000, {9, 9, 9});
    for (auto& p : rows) p = {origin + p[0] * 0.1, origin + p[1] * 0.1, origin + p[2] * 0.1};
    for (std::size_t i = 0; i < rows.size(); i += 97) {
      double& v = rows[i][i % 3];
      v = std::nextafter(v, i % 2 ? 1e9 : -1e9);
    }
    EXPECT_LT(most_left_by_culls(rows), rows.size() / 2);
  }
}

TEST(Cull, TakesAnyScaleOnEachAxis) {
  const auto ball = shapes::find("ball").generate(600, 1);
  for (const int wide : {-1060, -890, -140, 0, 130, 890, 1023}) {
    for (const int less : {0, 25, 70, 200}) {
      Rows3 rows = ball;
      for (auto& [x, y, z] : rows) {
        x = std::ldexp(x, wide), y = std::ldexp(y, wide - less), z = std::ldexp(z, wide);
      }
      const std::size_t left = most_left_by_culls(rows);
      EXPECT_TRUE(left < rows.size() / 2 || std::abs(wide) > 900 || less > 25)
          << wide << ' ' << less;
    }
  }
}

TEST(Cull, KeepsFarAndNonFiniteRows) {
  constexpr double nan = std::numeric_limits<double>::quiet_NaN();
  for (const double stray : {1e7, -1e12, 1e300, nan, -nan, detail::infinite}) {
    auto rows = shapes::find("cube").generate(900, 1);
    for (const std::size_t row : {0, 451, 899}) rows[row][row % 3] = stray;
    EXPECT_LT(most_left_by_culls(rows), rows.size() + (stray == 1e7)) << stray;
  }
  EXPECT_EQ(most_left_by_culls(Rows3(100, {nan, 0, 0})), 100U);
}

TEST(Cull, ReadsFloatsWithAStride) {
  std::vector<std::array<float, 4>> rows;
  for (const Point3& p : shapes::find("ball").generate(2000, 1)) {
    const auto [x, y, z] = detail::Rounding::narrowed(p);
    rows.push_back({x, y, z, 1e9F});
  }
  EXPECT_LT(most_left_by_culls(Points3(rows)), rows.size() / 4);
}

/// Checks the cull of the plane on every instruction set, and returns the rows that it left.
std::size_t left_by_fence(const Rows2& rows) {
  const Hull whole = convex_hull(rows, {.skip_invalid = true, .algorithm = Algorithm::paper});
  const Hull culled = convex_hull(rows, {.skip_invalid = true});
  EXPECT_TRUE(std::ranges::equal(whole.representatives(), culled.representatives()));
  EXPECT_EQ(whole.skipped_count(), culled.skipped_count());
  const auto kept = rows_after_cull(Points2(rows), Isa::portable, {});
  for (const Isa isa : every_isa()) EXPECT_EQ(kept, rows_after_cull(Points2(rows), isa, {}));
  return kept.size();
}

TEST(Fence, KeepsEveryCornerAndStrayAtAnyScale) {
  for (const shapes::Shape& shape : shapes::all()) {
    for (const int exponent : {0, -1060, -530, -500, 480, 511, 990}) {
      Rows2 rows;
      for (const auto& [x, y, z] : shape.generate(1000, 1)) {
        rows.push_back({std::ldexp(x, exponent), std::ldexp(y, exponent)});
      }
      rows[5][0] = std::numeric_limits<double>::quiet_NaN();
      rows[6][1] = detail::infinite;
      const std::size_t left = left_by_fence(rows);
      EXPECT_TRUE(left < 300 || shape.name != "uniform" || std::abs(exponent) > 500) << exponent;
    }
  }
  EXPECT_EQ(left_by_fence(Rows2(300, {1, 2})), 300U);
  EXPECT_EQ(left_by_fence(Rows2(300, {detail::infinite, 2})), 300U);
}

TEST(Fence, KeepsCornersThatStandOutByRounding) {
  Random random(2);
  for (int round = 0; round < 200; ++round) {
    const double origin = round % 2 ? 5e6 : 0;
    auto rows = lattice_sample<2>(random, 600, {7, 7});
    for (auto& [x, y] : rows) {
      const double turned = 0.3 * x - 0.1 * y;
      y = origin + 0.1 * x + 0.3 * y;
      x = origin + turned;
    }
    for (int i = 0; i < 30; ++i) {
      double& v = rows[random() % rows.size()][i % 2];
      v = std::nextafter(v, random() % 2 ? 1e9 : -1e9);
    }
    EXPECT_LE(left_by_fence(rows), rows.size());
  }
}

/// A triangle, a sliver if `width` is small, and then points from far off its plane to on it.
Rows3 near_a_plane(Random& random, double width) {
  const auto any = [&] { return std::ldexp(static_cast<double>(random() >> 11), -52) - 1; };
  const auto anywhere = [&] { return Point3{any(), any(), any()}; };
  Rows3 rows = {anywhere(), anywhere(), {}};
  const Point3 along = rows[1] - rows[0];
  const Point3 across = anywhere();
  const auto in_plane = [&](double s, double t, double off) {
    Point3 p;
    for (std::size_t k = 0; k < 3; ++k)
      p[k] = rows[0][k] + s * along[k] + t * across[k] + off * any();
    return p;
  };
  rows[2] = in_plane(0.5, width, 0);
  for (int i = 0; i < 16; ++i) rows.push_back(in_plane(any(), any(), std::ldexp(1, -12 - 2 * i)));
  return rows;
}

TEST(Slab, IsNeverSureOfTheWrongSide) {
  Random random(1);
  std::array<int, 2> sure{};
  for (int round = 0; round < 6000; ++round) {
    Rows3 rows = near_a_plane(random, std::ldexp(1, -(round % 7) * 9));
    const int exponent = std::array{0, -880, 880}[round % 3];
    const int squash = std::array{0, 0, 20, 140, 0}[round % 5];
    for (auto& [x, y, z] : rows) {
      x = std::ldexp(x + (round % 2) * 5e6, exponent);
      y = std::ldexp(y, exponent - squash);
      z = std::ldexp(z, exponent);
    }
    const double least = detail::Rounding::least_reach;
    detail::Rounding frame{rows[round % rows.size()],
                           std::ldexp(1, round % 11 * 5 - 24 - exponent),
                           {least, least, least}};
    std::array<float, detail::Swarm::columns * detail::Swarm::group> floats{};
    const detail::Swarm swarm(floats.data(), detail::Swarm::group);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      for (std::size_t k = 0; k < 3; ++k) {
        const float v = frame.rounded(rows[i])[k];
        frame.reach[k] = std::max<double>(frame.reach[k], std::abs(v));
        if (i >= 3) swarm.column(k)[i - 3] = v;
      }
    }
    const auto sides = swarm.sides(detail::Width<4>{}, frame.slab(rows[0], rows[1], rows[2]), 0);
    for (unsigned i = 0; i < detail::Swarm::group; ++i) {
      const int side = -detail::orient(rows[0], rows[1], rows[2], rows[3 + i]);
      const int claim = static_cast<int>((sides.above >> i & 1) + (sides.not_below >> i & 1)) - 1;
      ASSERT_TRUE(claim == 0 || claim == side) << round;
      ++sure[claim != 0];
    }
  }
  EXPECT_GT(sure[0], 5000);
  EXPECT_GT(sure[1], 5000);
}

}  // namespace
}  // namespace naw::test
