#include <cmath>

#include <gtest/gtest.h>

#include "support/tuned.hpp"

namespace naw::test {
namespace {

/// Sibson's definition: the areas that a place's Voronoi cell takes from the sites' cells.
class StolenAreas {
 public:
  /// The sites must be distinct, and the place strictly inside their hull.
  static double height(const Rows2& sites, const std::vector<double>& heights,
                       const std::array<double, 2>& place) {
    Ring around;
    for (const auto& [x, y] : sites) around.push_back({Real{x} - place[0], Real{y} - place[1]});
    constexpr Real far = 1e10;
    Ring cell = {{-far, -far}, {far, -far}, {far, far}, {-far, far}};
    for (const Spot& site : around) cell = nearer_part(cell, {0, 0}, site);
    Real moment = 0;
    Real total = 0;
    for (std::size_t row = 0; row < sites.size(); ++row) {
      if (sites[row] == place) return heights[row];
      Ring stolen = cell;
      for (const Spot& other : around) stolen = nearer_part(stolen, around[row], other);
      moment += area(stolen) * heights[row];
      total += area(stolen);
    }
    return static_cast<double>(moment / total);
  }

 private:
  using Real = long double;
  using Spot = std::array<Real, 2>;
  using Ring = std::vector<Spot>;

  /// Keeps what is no further from `own` than from `other`.
  static Ring nearer_part(const Ring& ring, const Spot& own, const Spot& other) {
    const auto excess = [&](const Spot& p) {
      return (other[0] - own[0]) * (2 * p[0] - own[0] - other[0]) +
             (other[1] - own[1]) * (2 * p[1] - own[1] - other[1]);
    };
    Ring kept;
    for (std::size_t i = 0; i < ring.size(); ++i) {
      const Spot& a = ring[i];
      const Spot& b = ring[(i + 1) % ring.size()];
      if (excess(a) <= 0) kept.push_back(a);
      if ((excess(a) <= 0) == (excess(b) <= 0)) continue;
      const Real share = excess(a) / (excess(a) - excess(b));
      kept.push_back({a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])});
    }
    return kept;
  }

  static Real area(const Ring& ring) {
    Real sum = 0;
    for (std::size_t i = 2; i < ring.size(); ++i) {
      sum += (ring[i - 1][0] - ring[0][0]) * (ring[i][1] - ring[0][1]) -
             (ring[i - 1][1] - ring[0][1]) * (ring[i][0] - ring[0][0]);
    }
    return sum / 2;
  }
};

/// Distinct points of a square lattice from 0 to `side`, with its four corners.
Rows2 natural_sites(Random& random, std::size_t count, std::uint64_t side) {
  Rows2 sites = lattice_sample<2>(random, count, {side + 1, side + 1});
  const auto s = static_cast<double>(side);
  sites.insert(sites.end(), {{0, 0}, {s, 0}, {0, s}, {s, s}});
  return sorted_distinct(sites);
}

/// Places strictly inside that square, at multiples of a quarter.
Rows2 quarter_places(Random& random, std::size_t count, std::uint64_t side) {
  Rows2 places = lattice_sample<2>(random, count, {4 * side - 1, 4 * side - 1});
  for (auto& [x, y] : places) {
    x = (x + 1) / 4;
    y = (y + 1) / 4;
  }
  return places;
}

/// Rough heights from -1 to 1, which depend on the coordinates alone.
std::vector<double> rough_heights(const Rows2& sites) {
  std::vector<double> heights;
  for (const auto& [x, y] : sites) heights.push_back(std::sin(12.9 * x + 78.2 * y + x * y));
  return heights;
}

std::vector<double> rough_natural(const Rows2& sites, const Rows2& places) {
  return Locator(delaunay(sites), sites).interpolate_natural(places, rough_heights(sites));
}

void expect_stolen_areas(const Rows2& sites, const Rows2& places, std::span<const double> found,
                         double tolerance) {
  const std::vector<double> heights = rough_heights(sites);
  for (std::size_t i = 0; i < places.size(); ++i) {
    ASSERT_NEAR(found[i], StolenAreas::height(sites, heights, places[i]), tolerance)
        << "at " << places[i][0] << ", " << places[i][1];
  }
}

Rows2 full_lattice(int first_column, int last_column, int last_row) {
  Rows2 sites;
  for (int x = first_column; x <= last_column; ++x) {
    for (int y = 0; y <= last_row; ++y) sites.push_back({1.0 * x, 1.0 * y});
  }
  return sites;
}

Rows2 cell_centres(const Grid& grid) {
  Rows2 centres;
  for (std::size_t i = 0; i < grid.rows * grid.columns; ++i) {
    centres.push_back({grid.centre_x(i % grid.columns), grid.centre_y(i / grid.columns)});
  }
  return centres;
}

// On the small lattices, many places are on edges, vertices and circles.
TEST(Natural, WeighsByStolenAreas) {
  Random random(1);
  for (const std::uint64_t side : {1, 3, 6, 20, 1000}) {
    const Rows2 sites = natural_sites(random, 40, side);
    const Rows2 places = quarter_places(random, 150, side);
    expect_stolen_areas(sites, places, rough_natural(sites, places), 1e-8);
  }
}

TEST(Natural, IsContinuousAtEdgesVerticesAndTheHull) {
  Random random(2);
  const Rows2 sites = natural_sites(random, 30, 6);
  Rows2 places = quarter_places(random, 200, 6);
  for (int k = 1; k < 24; ++k) places.push_back({0, k / 4.0});
  const std::vector<double> expected = rough_natural(sites, places);
  for (const double nudge : {1e-9, 1e-15, 1e-100, DBL_TRUE_MIN}) {
    Rows2 moved = places;
    for (auto& p : moved) p[0] += nudge;
    const std::vector<double> found = rough_natural(sites, moved);
    for (std::size_t i = 0; i < places.size(); ++i) {
      ASSERT_NEAR(found[i], expected[i], 1e-11 + 100 * nudge) << i << " moved by " << nudge;
    }
  }
}

TEST(Natural, IsRightBesideHullSlivers) {
  Rows2 sites = {{0, 0}, {8, 0}, {0, 3}, {8, 3}, {3, 1}, {5, 2}};
  Rows2 places;
  for (int x = 1; x < 8; ++x) {
    sites.push_back({1.0 * x, 1e-6 * (1 + x % 3)});
    for (const double y : {5e-7, 1.5e-6, 1e-5, 1e-3, 0.1}) places.push_back({x + 0.3, y});
  }
  expect_stolen_areas(sites, places, rough_natural(sites, places), 1e-7);
}

TEST(Natural, IsLinearOnTheHullAndNaNBeyond) {
  const Rows2 sites = {{0, 0}, {4, 0}, {0, 4}, {1, 1}};
  const std::vector<double> heights = {1, 5, 9, 0.1};
  const Locator locator(delaunay(sites), sites);
  const Rows2 on = {{1, 0}, {2, 2}, {0, 4}, {1, 1}};
  EXPECT_EQ(locator.interpolate_natural(on, heights), (std::vector{2.0, 7.0, 9.0, 0.1}));
  const Rows2 beyond = {{1, -DBL_TRUE_MIN}, {3, 3}, {NAN, 1}, {INFINITY, 1}};
  for (const double z : locator.interpolate_natural(beyond, heights)) EXPECT_TRUE(std::isnan(z));
  EXPECT_TRUE(std::isnan(rough_natural({{0, 0}, {2, 2}}, {{1, 1}})[0]));
  EXPECT_EQ(error_from([&] { return locator.interpolate_natural(on, {}); }).code(),
            ErrorCode::invalid_argument);
}

TEST(Natural, ReproducesPlanesAndLevelsAtMapCoordinates) {
  Random random(3);
  Rows2 sites = natural_sites(random, 3000, 20'000);
  Rows2 places = quarter_places(random, 5000, 20'000);
  for (Rows2* rows : {&sites, &places}) {
    for (auto& p : *rows) p = {636000 + 0.01 * p[0], 4848900 + 0.01 * p[1]};
  }
  const auto plane = [](const auto& p) { return 400 + (p[0] - 636000) / 3 - (p[1] - 4848900) / 7; };
  std::vector<double> heights;
  for (const auto& p : sites) heights.push_back(plane(p));
  const Locator locator(delaunay(sites), sites);
  const std::vector<double> found = locator.interpolate_natural(places, heights);
  for (std::size_t i = 0; i < places.size(); ++i) ASSERT_NEAR(found[i], plane(places[i]), 1e-11);
  heights.assign(sites.size(), 412.37);
  EXPECT_EQ(locator.interpolate_natural(places, heights), std::vector(places.size(), 412.37));
}

TEST(Natural, IsTheSameAtAnyScale) {
  Random random(4);
  const Rows2 sites = natural_sites(random, 30, 14);
  const Rows2 places = quarter_places(random, 40, 14);
  const std::vector<double> expected = rough_natural(sites, places);
  for (const int exponent : {-1072, -540, -145, -95, 0, 250, 340, 520, 1021}) {
    const auto scaled = [&](Rows2 rows) {
      for (auto& p : rows) p = {std::ldexp(p[0] - 7, exponent), std::ldexp(p[1] - 7, exponent)};
      return rows;
    };
    const Rows2 points = scaled(sites);
    const Locator locator(delaunay(points), points);
    for (const double unit : {1e-300, 1.0, DBL_MAX}) {
      std::vector<double> heights = rough_heights(sites);
      for (double& z : heights) z *= unit;
      const std::vector<double> found = locator.interpolate_natural(scaled(places), heights);
      for (std::size_t i = 0; i < places.size(); ++i) {
        ASSERT_NEAR(found[i] / unit, expected[i], 1e-11) << exponent << ", " << unit;
      }
    }
  }
}

// Long integers would round differently, so equal bits show that doubles were enough.
TEST(Natural, KeepsItsBitsWhenScaledByPowersOfTwo) {
  Random random(8);
  const Rows2 sites = natural_sites(random, 200, 30);
  const Rows2 places = quarter_places(random, 300, 30);
  const std::vector<double> expected = rough_natural(sites, places);
  for (const double length : {0x1p-600, 0x1p-110, 1.0, 0x1p400}) {
    const auto scaled = [&](Rows2 rows) {
      for (auto& p : rows) p = {p[0] * length, p[1] * length};
      return rows;
    };
    const Rows2 points = scaled(sites);
    const Locator locator(delaunay(points), points);
    for (const double unit : {0x1p-900, 1.0, 0x1p1015}) {
      std::vector<double> heights = rough_heights(sites);
      for (double& z : heights) z *= unit;
      std::vector<double> found = locator.interpolate_natural(scaled(places), heights);
      for (double& z : found) z /= unit;
      ASSERT_EQ(found, expected) << length << ", " << unit;
    }
  }
}

TEST(Natural, HeedsOnlyItsNeighboursHeights) {
  const Rows2 sites = full_lattice(0, 4, 4);
  std::vector<double> heights(sites.size(), 2);
  heights[0] = NAN;
  const Rows2 places = {{0.5, 0.5}, {1, 1}, {1.5, 1.5}, {1.5, 1}};
  const auto found = Locator(delaunay(sites), sites).interpolate_natural(places, heights);
  EXPECT_TRUE(std::isnan(found[0]));
  EXPECT_EQ(std::vector(found.begin() + 1, found.end()), std::vector(3, 2.0));
}

TEST(Natural, StopsAtAConstrainedEdge) {
  Random random(5);
  Rows2 sites = natural_sites(random, 80, 20);
  std::erase_if(sites, [](const auto& p) { return p[0] == p[1] && p[0] != 0 && p[0] != 20; });
  const std::vector<std::array<std::uint32_t, 2>> diagonal = {
      {0, static_cast<std::uint32_t>(sites.size() - 1)}};
  const Locator locator(constrained_delaunay(sites, diagonal), sites);
  const std::vector<double> heights = rough_heights(sites);

  const auto is_below = [](const auto& p) { return p[1] < p[0]; };
  Rows2 above = sites;
  std::erase_if(above, is_below);
  Rows2 places = quarter_places(random, 300, 20);
  std::erase_if(places, is_below);
  EXPECT_EQ(locator.interpolate_natural(places, heights), rough_natural(above, places));
  const Rows2 on = {{3, 3}, {10.25, 10.25}};
  EXPECT_EQ(locator.interpolate_natural(on, heights), locator.interpolate(on, heights));
}

TEST(Natural, StaysOutOfTrimmedTriangles) {
  const Rows2 west = full_lattice(0, 4, 4);
  Rows2 sites = full_lattice(6, 9, 4);
  sites.insert(sites.end(), west.begin(), west.end());
  const Grid grid = {-1 / 32.0, 4 + 1 / 32.0, 1 / 16.0, 80, 65};
  const Triangulation mesh = delaunay(sites);
  const auto expected = rasterize_natural(delaunay(west), west, rough_heights(west), grid);
  EXPECT_EQ(
      rasterize_natural(trim(mesh, sites, {.max_edge = 1.5}), sites, rough_heights(sites), grid),
      expected);
  const std::size_t near_gap = 40 * grid.columns + 63;
  EXPECT_NE(rasterize_natural(mesh, sites, rough_heights(sites), grid)[near_gap],
            expected[near_gap]);
}

TEST(Natural, PaintsTheCellsOfALinearRasterWithTheLocatorsBits) {
  Random random(6);
  Rows2 sites = natural_sites(random, 500, 40);
  // Rounding leaves some centres just beyond the hull.
  for (auto& p : sites) p = {0.05 + 0.1 * p[0] + 0.1 * p[1], 0.05 + 0.1 * p[1]};
  const std::vector<double> heights = rough_heights(sites);
  const Triangulation mesh = delaunay(sites);
  const Grid grid = grid_over(mesh, sites, 0.1);
  const std::vector<double> linear = rasterize(mesh, sites, heights, grid);
  std::vector<double> expected = rough_natural(sites, cell_centres(grid));
  std::size_t just_beyond = 0;
  for (std::size_t i = 0; i < expected.size(); ++i) {
    if (!std::isnan(expected[i])) continue;
    expected[i] = linear[i];
    just_beyond += linear[i] != no_data;
  }
  EXPECT_GT(just_beyond, 0U);
  EXPECT_EQ(rasterize_natural(mesh, sites, heights, grid), expected);
}

TEST(Natural, HasBitsThatDependOnlyOnTheCavity) {
  Random random(7);
  for (const double step : {1.0, 0.37}) {
    Rows2 sites = natural_sites(random, 4000, 60);
    for (auto& p : sites) p = {step * p[0], step * p[1]};
    const Grid grid = {20.125 * step, 40.125 * step, 0.25 * step, 80, 80};
    const auto painted = [&] {
      return rasterize_natural(delaunay(sites), sites, rough_heights(sites), grid);
    };
    const std::vector<double> expected = painted();
    std::shuffle(sites.begin(), sites.end(), random);
    EXPECT_EQ(painted(), expected);
    std::erase_if(sites, [&](const auto& p) { return std::min(p[0], p[1]) < 13 * step; });
    EXPECT_EQ(painted(), expected);
    for (const detail::Isa isa : every_isa()) {
      const detail::Resources resources{.isa = isa};
      const detail::Loan loan(resources);
      EXPECT_EQ(rough_natural(sites, cell_centres(grid)), expected);
    }
  }
}

/// Points around the unit circle. The cavity of a place within is the whole mesh.
Rows2 ring_sites(int count) {
  Rows2 sites;
  for (int k = 0; k < count; ++k) {
    const double angle = k * 8 * std::atan(1.0) / count;
    sites.push_back({std::cos(angle), std::sin(angle)});
  }
  return sites;
}

TEST(Natural, IsAccurateWithTensOfThousandsOfNeighbours) {
  const Rows2 sites = ring_sites(30'000);
  std::vector<double> heights;
  for (const auto& p : sites) heights.push_back(p[0]);
  const Rows2 places = {{0, 0}, {0.3, 0.1}, {-0.5, 0.6}, {0.1, -0.95}};
  const auto found = Locator(delaunay(sites), sites).interpolate_natural(places, heights);
  for (std::size_t i = 0; i < places.size(); ++i) ASSERT_NEAR(found[i], places[i][0], 1e-10);
}

TEST(Natural, CopesWithHugeCavities) {
  const Rows2 sites = ring_sites(4096);
  std::vector<double> heights;
  for (const auto& p : sites) heights.push_back(p[0]);
  Rows2 places;
  for (int k = 0; k < 128; ++k) places.push_back({k / 256.0, 0.1});
  const auto found = Locator(delaunay(sites), sites).interpolate_natural(places, heights);
  for (std::size_t i = 0; i < places.size(); ++i) ASSERT_NEAR(found[i], places[i][0], 1e-10);
}

}  // namespace
}  // namespace naw::test
