#include <cfenv>
#include <cmath>
#include <numeric>

#include <gtest/gtest.h>

#include "shapes.hpp"
#include "support/geometry.hpp"

namespace naw::test {
namespace {

double plane_height(double x, double y) {
  return 100 + 0.25 * (x - 636000) - 0.125 * (y - 4848900);
}

std::int64_t twice_ring_area(const Rows2& rows, const Ids& ring) {
  std::int64_t sum = 0;
  for (std::size_t i = 2; i < ring.size(); ++i)
    sum += twice_area(rows[ring[0]], rows[ring[i - 1]], rows[ring[i]]);
  return sum;
}

TEST(Heights, FollowTheRuleAmongDuplicates) {
  const Rows3 rows = {{0, 0, NAN}, {0, 0, 5}, {1, 0, 7}, {0, 0, 2}, {0, 0, 9}, {0, 0, 4}};
  const auto mesh = delaunay(Points2(rows));
  for (const auto& [rule, z] : {std::pair{HeightRule::first, 5.0},
                                {HeightRule::last, 4.0},
                                {HeightRule::lowest, 2.0},
                                {HeightRule::highest, 9.0}}) {
    EXPECT_EQ(vertex_heights(mesh, rows, rule), (std::vector{z, z, 7.0, z, z, z}));
  }
  EXPECT_EQ(error_from([&] { return vertex_heights(mesh, Rows3(2)); }).code(),
            ErrorCode::invalid_argument);
}

TEST(Trim, KeepsTrianglesAtTheLimitAtAnyScale) {
  for (const double s : {1.0, 0x1p-700, 0x1p700}) {
    const Rows2 rows = {{0, 0}, {4 * s, 0}, {0, 3 * s}, {9 * s, 9 * s}};
    const auto mesh = delaunay(rows);
    const auto count = [&](TrimOptions limits) {
      return trim(mesh, rows, limits).triangles().size();
    };
    EXPECT_EQ(count({}), 2U);
    EXPECT_EQ(count({.max_edge = 5 * s}), 1U);
    EXPECT_EQ(count({.max_edge = 4.99 * s}), 0U);
    EXPECT_EQ(count({.max_radius = 2.501 * s}), 1U);
    EXPECT_EQ(count({.max_radius = 2.499 * s}), 0U);
    EXPECT_EQ(error_from([&] { return count({.max_edge = NAN}); }).code(),
              ErrorCode::invalid_argument);
  }
}

TEST(Trim, KeepsARadiusThatIsExactlyTheLimit) {
  for (double m = 2; m < 12; ++m) {
    for (double n = 1; n < m; ++n) {
      const Rows2 rows = {{0, 0}, {m * m - n * n, 0}, {0, 2 * m * n}, {m * m - n * n, 2 * m * n}};
      const double radius = (m * m + n * n) / 2;
      const auto mesh = delaunay(rows);
      EXPECT_EQ(trim(mesh, rows, {.max_radius = radius}).triangles().size(), 2U);
      EXPECT_EQ(trim(mesh, rows, {.max_radius = std::nextafter(radius, 0)}).triangles().size(), 0U);
    }
  }
}

TEST(Trim, LeavesConsistentNeighboursEdgesAndSimpleOutlines) {
  Random random(1);
  std::size_t holes = 0;
  for (int round = 0; round < 300; ++round) {
    const auto rows = lattice_sample<2>(random, 50 + random() % 300, {12, 12});
    const auto part = trim(delaunay(rows), rows, {.max_edge = round % 2 ? 1.5 : 2.1});
    std::set<std::array<std::uint32_t, 2>> directed;
    std::set<std::array<std::uint32_t, 2>> undirected;
    std::int64_t area = 0;
    for (const auto [a, b, c] : part.triangles()) {
      directed.insert({{a, b}, {b, c}, {c, a}});
      area += twice_area(rows[a], rows[b], rows[c]);
    }
    for (const auto [a, b] : directed) undirected.insert({std::min(a, b), std::max(a, b)});
    ASSERT_TRUE(std::ranges::equal(edges(part), undirected));
    for (std::uint32_t t = 0; t < part.triangles().size(); ++t) {
      const Triangle corners = part.triangles()[t];
      ASSERT_EQ(part.whole().triangles()[part.source(t)], corners);
      for (std::size_t k = 0; k < 3; ++k) {
        const std::uint32_t other = part.neighbors()[t][k];
        ASSERT_EQ(other != none, directed.contains({corners[(k + 2) % 3], corners[(k + 1) % 3]}));
        ASSERT_TRUE(other == none || std::ranges::count(part.neighbors()[other], t) == 1);
      }
    }
    for (const Outline& outline : outlines(part, rows)) {
      auto rings = outline.holes;
      holes += rings.size();
      rings.push_back(outline.shell);
      for (const Ids& ring : rings) {
        ASSERT_EQ(std::set(ring.begin(), ring.end()).size(), ring.size());
        ASSERT_EQ(twice_ring_area(rows, ring) > 0, &ring == &rings.back());
        area -= twice_ring_area(rows, ring);
      }
    }
    ASSERT_EQ(area, 0);
  }
  EXPECT_GT(holes, 300U);
}

TEST(Locator, MatchesBruteForceOnLatticesFullOfTies) {
  Random random(2);
  for (int round = 0; round < 200; ++round) {
    auto rows = lattice_sample<2>(random, random() % 300, {1 + random() % 14, 1 + random() % 14});
    for (auto& [x, y] : rows) x = 2 * x + 4, y = 2 * y + 4;
    const auto queries = lattice_sample<2>(random, 100, {36, 36});
    const auto mesh = delaunay(rows);
    const Locator locator(mesh, rows);
    const Ids triangles = locator.locate(queries);
    const Ids vertices = locator.nearest(queries);
    for (std::size_t i = 0; i < queries.size(); ++i) {
      const auto q = queries[i];
      const auto holder = std::ranges::find_if(mesh.triangles(), [&](const Triangle& t) {
        return twice_area(rows[t[0]], rows[t[1]], q) >= 0 &&
               twice_area(rows[t[1]], rows[t[2]], q) >= 0 &&
               twice_area(rows[t[2]], rows[t[0]], q) >= 0;
      });
      ASSERT_EQ(triangles[i],
                holder == mesh.triangles().end() ? none : holder - mesh.triangles().begin());
      const auto closest = std::ranges::min_element(rows, {}, [&](const auto& p) {
        return (p[0] - q[0]) * (p[0] - q[0]) + (p[1] - q[1]) * (p[1] - q[1]);
      });
      ASSERT_EQ(vertices[i], rows.empty() ? none : closest - rows.begin());
    }
  }
}

TEST(Locator, InterpolatesInSliversAndAtAnyScale) {
  for (const double s : {1.0, 0x1p-1000, 0x1p900}) {
    const double n = 0x1p40 * s;
    const Rows2 sliver = {{0, 0}, {4 * n, 4 * n + 4 * s}, {4 * n, 4 * n + 8 * s}};
    const Rows2 queries = {{2 * n, 2 * n + 3 * s}, {n, n + s}, {0, 0}, {n, n}, {NAN, 0}};
    const auto z =
        Locator(delaunay(sliver), sliver).interpolate(queries, std::array{8.0, 4.0, 0.0});
    EXPECT_DOUBLE_EQ(z[0], 5);
    EXPECT_EQ(z[1], 7);
    EXPECT_EQ(z[2], 8);
    EXPECT_TRUE(std::isnan(z[3]) && std::isnan(z[4]));
  }
}

TEST(Raster, ReproducesATiltedPlaneAtMapCoordinatesWithoutCracks) {
  Random random(3);
  for (const double step : {0.5, 0.37}) {  // with the first, many centres are on edges and corners
    Rows2 rows = {{0, 0}, {200, 0}, {0, 200}, {200, 200}};
    for (const auto& p : lattice_sample<2>(random, 3000, {200, 200})) rows.push_back(p);
    std::vector<double> heights;
    for (auto& [x, y] : rows)
      heights.push_back(plane_height(x = 636000 + x * step, y = 4848900 + y * step));
    const auto mesh = delaunay(rows);
    const Grid grid = grid_over(mesh, rows, 1);
    EXPECT_EQ(grid.west, 636000);
    EXPECT_EQ(grid.north, 4848900 + 200 * step);
    const auto cells = rasterize(mesh, rows, heights, grid);
    ASSERT_EQ(cells.size(), std::lround(200 * step * 200 * step));
    for (std::size_t i = 0; i < cells.size(); ++i) {
      ASSERT_NEAR(cells[i],
                  plane_height(grid.centre_x(i % grid.columns), grid.centre_y(i / grid.columns)),
                  1e-13);
    }
  }
}

TEST(Raster, IsTheInterpolationAtEachCentreOnAnyThreadCount) {
  const auto rows = shapes::find("terrain").generate(5000, 1);
  const Points2 xy(rows);
  const auto mesh = delaunay(xy);
  const auto heights = vertex_heights(mesh, rows);
  const Grid grid = grid_over(mesh, xy, 6);
  Rows2 centres;
  for (std::size_t i = 0; i < grid.columns * grid.rows; ++i) {
    centres.push_back({grid.centre_x(i % grid.columns), grid.centre_y(i / grid.columns)});
  }
  auto expected = Locator(mesh, xy).interpolate(centres, heights);
  std::ranges::replace_if(expected, [](double z) { return std::isnan(z); }, no_data);
  EXPECT_GT(std::ranges::count(expected, no_data), 0);
  for (const unsigned threads : {1U, 2U}) {
    Engine({.threads = threads}).execute([&] {
      EXPECT_TRUE(rasterize(mesh, xy, heights, grid) == expected);
    });
  }
}

TEST(Raster, ItsOwnCentresGiveItBack) {
  Random random(7);
  const auto from_decimal = [](std::int64_t millionths) {
    return std::stod(std::to_string(millionths) + "e-6");
  };
  for (int round = 0; round < 600; ++round) {
    const std::int64_t cell = std::array{1, 2, 3, 5, 7, 25, 33, 3048}[random() % 8] *
                              std::array{10, 1000, 100'000}[random() % 3];
    const auto corner = [&] {
      const std::int64_t reach =
          std::array{10 * cell, 1'000'000'000L, 10'000'000'000'000L}[random() % 3] / cell + 1;
      return (static_cast<std::int64_t>(random() % (2 * reach)) - reach) * cell;
    };
    const std::int64_t west = corner(), north = corner();
    const std::size_t columns = 2 + random() % 12, count = 2 + random() % 12;
    const Grid grid{from_decimal(west), from_decimal(north), from_decimal(cell), columns, count};
    if (std::max(std::abs(grid.west), std::abs(grid.north)) > 1e11 * grid.cell) continue;
    // As a text file has them, or as a program works them out.
    const bool printed = round % 2 == 0;
    Rows2 rows;
    std::vector<double> heights;
    for (std::size_t i = 0; i < columns * count; ++i) {
      const auto across = static_cast<std::int64_t>(2 * (i % columns) + 1),
                 down = static_cast<std::int64_t>(2 * (i / columns) + 1);
      rows.push_back(
          {from_decimal(west + across * cell / 2), from_decimal(north - down * cell / 2)});
      ASSERT_EQ(rows[i], (std::array{grid.centre_x(i % columns), grid.centre_y(i / columns)}))
          << round;
      if (!printed)
        rows[i] = {grid.west + static_cast<double>(across) / 2 * grid.cell,
                   grid.north - static_cast<double>(down) / 2 * grid.cell};
      heights.push_back(static_cast<double>(random() % 1000) / 100);
    }
    const auto mesh = delaunay(rows);
    const Grid made = grid_over(mesh, rows, grid.cell);
    ASSERT_EQ(std::tie(made.west, made.north, made.columns, made.rows),
              std::tie(grid.west, grid.north, columns, count))
        << round;
    const auto cells =
        rasterize(trim(mesh, rows, {.max_edge = 1.5 * grid.cell}), rows, heights, made);
    for (std::size_t i = 0; i < cells.size(); ++i)
      ASSERT_NEAR(cells[i], heights[i], printed ? 0 : 1e-3) << round;
  }
}

TEST(Raster, APointWithinRoundingOfALineAddsNoCells) {
  const double south = 4000000.3, north = std::nextafter(4000001.3, 5e6);
  const Rows2 rows = {{-0.1 - 0.2, south}, {0.7, south}, {0.7, north}};
  const Grid grid = grid_over(delaunay(rows), rows, 0.1);
  EXPECT_EQ(std::tuple(grid.west, grid.north, grid.columns, grid.rows),
            std::tuple(-0.3, 4000001.3, 10U, 10U));
}

TEST(Raster, RefusesAnAbsurdGridByItsSize) {
  const Rows2 rows = {{0, 0}, {1000, 0}, {0, 500}};
  const auto message = [&](double cell) {
    return std::string(error_from([&] { return grid_over(delaunay(rows), rows, cell); }).what());
  };
  EXPECT_EQ(
      message(0x1p-10),
      "a cell size of 0.000976562 would make a grid of 1024000 by 512000 cells, and the limit is "
      "1073741824 cells");
  EXPECT_EQ(message(0), "the cell size must be a positive number");
}

TEST(Raster, TheGridIgnoresTheCallersRoundingMode) {
  const Rows2 rows = {{0.3, 0.3}, {0.7, 0.3}, {0.3, 0.9}};
  const auto mesh = delaunay(rows);
  const Grid usual = grid_over(mesh, rows, 0.1);
  std::fesetround(FE_UPWARD);
  const Grid upward = grid_over(mesh, rows, 0.1);
  std::fesetround(FE_TONEAREST);
  EXPECT_EQ(upward.west, usual.west);
  EXPECT_EQ(upward.columns, usual.columns);
}

testing::AssertionResult cells_fill(const Rows2& rows, const Bounds& box) {
  const auto [cells, areas] = voronoi(delaunay(rows), rows, box);
  const double whole = (box.max_x - box.min_x) * (box.max_y - box.min_y);
  const double sum = std::accumulate(areas.begin(), areas.end(), 0.0);
  return testing::AssertionResult(std::abs(sum - whole) <= 1e-12 * whole) << sum << " of " << whole;
}

TEST(Voronoi, EdgesThatGrazeTheBoxLoseNothing) {
  EXPECT_TRUE(cells_fill({{0.1, 0.9}, {0.6, 0.8}}, {0.3, 0.3, 1, 0.6}));
  Random random(5);
  const auto tenths = [&](unsigned from) { return static_cast<double>(from + random() % 5) / 10; };
  const double askew = std::cos(std::acos(0.0));
  for (int round = 0; round < 1500; ++round) {
    const auto lattice = lattice_sample<2>(random, 2 + random() % 9, {10, 10});
    const auto mapped = [&](double along, double across) {
      Rows2 rows = lattice;
      for (auto& p : rows) p = {p[0] * along - p[1] * across, p[0] * across + p[1] * along};
      return rows;
    };
    ASSERT_TRUE(cells_fill(mapped(0.1, 0), {tenths(0), tenths(0), tenths(5), tenths(5)})) << round;
    ASSERT_TRUE(cells_fill(mapped(1, askew), {0.5, 0.5, 4.5, 6.5})) << round;
    if (round % 10 != 0) continue;
    ASSERT_TRUE(cells_fill(mapped(1e-310, 0), {-1, -1, 1, 1})) << round;
    ASSERT_TRUE(cells_fill(mapped(1e300, 1e299), {-1, -1, 1, 1})) << round;
    ASSERT_TRUE(cells_fill(mapped(1, 0), {4.5 - 1e-9, 4.5 - 1e-9, 4.5 + 1e-9, 4.5 + 1e-9}))
        << round;
  }
}

TEST(Voronoi, CellsAreNearestTheirSitesAndFillTheBox) {
  Random random(4);
  for (int round = 0; round < 400; ++round) {
    auto rows = lattice_sample<2>(random, 1 + random() % 60, {1 + random() % 9, 1 + random() % 9});
    const double origin = round % 2 ? 0 : 4848900;
    const double step = round % 3 ? 1 : 0.1;
    for (auto& [x, y] : rows) x = origin + x * step, y = origin + y * step;
    const auto edge = [&](double from) {
      return origin + (from + static_cast<double>(random() % 10) / 2) * step;
    };
    const Bounds box{edge(-2), edge(-2), edge(3), edge(5)};
    const auto [cells, areas] = voronoi(delaunay(rows), rows, box);
    ASSERT_NEAR(std::accumulate(areas.begin(), areas.end(), 0.0),
                (box.max_x - box.min_x) * (box.max_y - box.min_y), origin == 0 ? 1e-12 : 1e-7)
        << "round " << round;
    for (std::size_t row = 0; row < rows.size(); ++row) {
      for (const auto& corner : cells[row]) {
        const auto distance = [&](const auto& p) {
          return std::hypot(p[0] - corner[0], p[1] - corner[1]);
        };
        ASSERT_LE(distance(rows[row]), distance(std::ranges::min(rows, {}, distance)) + 1e-7);
      }
    }
  }
}

}  // namespace
}  // namespace naw::test
