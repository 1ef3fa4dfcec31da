// The cautious tests of how far a point or a triangle can matter, against exact ones.
#include <algorithm>
#include <cmath>
#include <random>

#include <gtest/gtest.h>
#include <naw/naw.hpp>

#include "pipeline/cloud/depths.hpp"
#include "pipeline/window/threats.hpp"
#include "predicates/predicates.hpp"

namespace naw::test {
namespace {

using detail::Point2;

/// In a square of 100 times `scale`, without a round gap, and sparse in the east.
std::vector<Point2> uneven_points(unsigned seed, double scale) {
  std::mt19937 random(seed);
  const auto real = [&] { return 100 * static_cast<double>(random()) / 0x1p32; };
  const Point2 gap = {real(), real()};
  const double radius = real() / 6;
  std::vector<Point2> points;
  while (points.size() < 40'000) {
    const double x = real(), y = real();
    if (std::hypot(x - gap[0], y - gap[1]) > radius && (x < 80 || random() % 12 == 0))
      points.push_back({x * scale, y * scale});
  }
  return points;
}

io::Depths depths_of(const std::vector<Point2>& points, double margin,
                     const io::Rectangle& obstacle = {}) {
  io::Depths depths(io::Rectangle::around(points.data(), points.size()), points.size(), margin);
  for (const Point2& point : points) depths.add_point(point);
  depths.add_obstacle(obstacle.low, obstacle.high);
  depths.settle();
  return depths;
}

std::size_t deep_count(const io::Depths& depths, const std::vector<Point2>& points) {
  return std::ranges::count_if(points, [&](const Point2& point) { return depths.is_deep(point); });
}

TEST(Depths, ACircleAtAnObstacleOrTheEdgeHasNoDeepPointAndNoStandIn) {
  for (unsigned seed = 0; const double scale : {1.0, 1e-3, 0x1p-100, 0x1p100}) {
    const std::vector<Point2> points = uneven_points(++seed, scale);
    const io::Rectangle obstacle = {{20 * scale, 30 * scale}, {60 * scale, 30 * scale}};
    const io::Depths depths = depths_of(points, 0, obstacle);
    EXPECT_GT(deep_count(depths, points), points.size() / 5);
    const std::vector<Point2> stand_ins = depths.stand_ins();

    const io::Rectangle all = io::Rectangle::around(points.data(), points.size());
    const auto [low, high] = all;
    const std::array<io::Rectangle, 5> limits = {{obstacle,
                                                  {low, {high[0], low[1]}},
                                                  {low, {low[0], high[1]}},
                                                  {{high[0], low[1]}, high},
                                                  {{low[0], high[1]}, high}}};
    const Triangulation mesh = delaunay(points);
    for (const Triangle& triangle : mesh.triangles()) {
      const io::Circle circle(detail::corners_of(triangle, points));
      if (std::ranges::none_of(limits, [&](const auto& box) { return circle.may_meet(box); }))
        continue;
      const auto [a, b, c] = detail::corners_of(triangle, points);
      ASSERT_FALSE(depths.is_deep(a) || depths.is_deep(b) || depths.is_deep(c)) << seed;
      for (const Point2& place : stand_ins) ASSERT_LT(detail::incircle(a, b, c, place), 0) << seed;
    }
  }
}

TEST(Depths, NoPointIsDeepIfTheMarginIsWideOrTheCellsCannotBeToldApart) {
  std::vector<Point2> points = uneven_points(1, 1);
  EXPECT_EQ(deep_count(depths_of(points, 1), points), 0U);
  for (Point2& point : points) point[0] += 1e15;
  EXPECT_EQ(deep_count(depths_of(points, 0), points), 0U);
}

// Whole numbers put many places exactly on a circle. A box may reach a circle with a side alone.
TEST(Circle, MeetsEveryBoxThatHasAPlaceInIt) {
  std::mt19937 random(1);
  const auto whole = [&](unsigned below) { return static_cast<double>(random() % below); };
  int missed = 0;
  for (int round = 0; round < 20'000; ++round) {
    const double scale = std::array{1.0, 0.1, 1e-300, 1e290, 1e-55}[round % 5];
    const double offset = round % 2 == 0 ? 0 : 4e6;
    const auto place = [&](double x, double y) {
      return Point2{(offset + x) * scale, (offset + y) * scale};
    };
    std::array<Point2, 3> corners;
    for (Point2& corner : corners) corner = place(whole(9) + 4, whole(9) + 4);
    const int turn = detail::orient(corners[0], corners[1], corners[2]);
    if (turn == 0) continue;
    if (turn < 0) std::swap(corners[0], corners[1]);
    const double x = whole(14), y = whole(14);
    const bool may_meet = io::Circle(corners).may_meet({place(x, y), place(x + 3, y + 2)});
    missed += may_meet ? 0 : 1;
    for (int i = 0; i < 12 && !may_meet; ++i) {
      const auto [row, column] = std::div(i, 4);
      ASSERT_LT(detail::incircle(corners[0], corners[1], corners[2], place(x + column, y + row)),
                0);
    }
  }
  EXPECT_GT(missed, 3000);
}

}  // namespace
}  // namespace naw::test
