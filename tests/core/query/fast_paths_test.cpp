// The filters, batches and walks behind the queries, against one exact test at a time.
#include <cmath>
#include <map>
#include <numbers>
#include <numeric>

#include <gtest/gtest.h>

#include "predicates/stages.hpp"
#include "query/barycentric.hpp"
#include "support/tuned.hpp"

namespace naw::test {
namespace {

double share_of_one(Random& random) { return static_cast<double>(random() % (1 << 30)) * 0x1p-30; }

std::vector<double> random_heights(Random& random, std::size_t count) {
  std::vector<double> heights(count);
  for (double& z : heights) z = 100 * share_of_one(random) / 3;
  return heights;
}

Rows2 centres_of_cells(const Grid& grid) {
  Rows2 centres;
  for (std::size_t i = 0; i < grid.columns * grid.rows; ++i) {
    centres.push_back({grid.centre_x(i % grid.columns), grid.centre_y(i / grid.columns)});
  }
  return centres;
}

/// Checks locate, interpolate and rasterize at each centre, with every instruction set.
void expect_exact_at_centres(const Triangulation& mesh, const Rows2& rows, const Grid& grid,
                             Random& random) {
  const auto heights = random_heights(random, rows.size());
  const Rows2 centres = centres_of_cells(grid);
  Ids holders(centres.size(), none);
  std::vector<double> expected(centres.size());
  for (std::size_t i = 0; i < centres.size(); ++i) {
    for (std::uint32_t t = 0; t < mesh.triangles().size() && holders[i] == none; ++t) {
      Triangle triangle = mesh.triangles()[t];
      auto corners = detail::corners_of(triangle, rows);
      detail::start_at_least(triangle, corners);
      if (const auto z = detail::Barycentric(corners, centres[i]).height(triangle, heights)) {
        holders[i] = t;
        expected[i] = *z;
      }
    }
  }
  for (const detail::Isa isa : every_isa()) {
    const detail::Resources resources{.isa = isa};
    const detail::Loan loan(resources);
    const Locator locator(mesh, rows);
    ASSERT_EQ(locator.locate(centres), holders);
    const auto interpolated = locator.interpolate(centres, heights);
    const auto cells = rasterize(mesh, rows, heights, grid);
    for (std::size_t i = 0; i < centres.size(); ++i) {
      ASSERT_EQ(std::isnan(interpolated[i]), holders[i] == none);
      if (holders[i] == none) continue;  // a cell may be within rounding of the rim
      ASSERT_EQ(interpolated[i], expected[i]);
      ASSERT_EQ(cells[i], expected[i]);
    }
  }
}

TEST(QueryFilters, MissNoCentreThatIsBarelyInsideAtAnyScale) {
  Random random(11);
  for (int round = 0; round < 144; ++round) {
    const double cell = std::array{1.0, 0.1, 0.3048, 0x1p-1021, 3e-160, 7e290}[round % 6];
    const double west = std::array{0.0, -5.0, 4848900.3, 0x1p39}[round / 6 % 4] * cell;
    const Grid grid{west, west + 7 * cell, cell, 12, 12};
    const Grid wider{west - 2 * cell, west + 9 * cell, cell, 16, 16};
    // Corners at centres and just beside them, so that edges graze other centres.
    const double nudge = std::ldexp(cell, -static_cast<int>(random() % 56));
    Rows2 rows = lattice_sample<2>(random, 10 + random() % 100, {16, 16});
    for (auto& [x, y] : rows) {
      x = wider.centre_x(static_cast<std::size_t>(x)) + nudge * (share_of_one(random) - 0.5);
      y = wider.centre_y(static_cast<std::size_t>(y)) + nudge * (share_of_one(random) - 0.5);
    }
    ASSERT_NO_FATAL_FAILURE(expect_exact_at_centres(delaunay(rows), rows, grid, random)) << round;
  }
}

/// Flips the edge opposite corner k of t, if its two triangles make a strictly convex shape.
void flip_in_place(const Triangulation& mesh, const Rows2& rows, std::uint32_t t, std::size_t k) {
  auto* const triangles = const_cast<Triangle*>(mesh.triangles().data());
  auto* const neighbors = const_cast<Triangle*>(mesh.neighbors().data());
  const std::uint32_t u = neighbors[t][k];
  if (u == none) return;
  const std::size_t j = detail::corner_of(neighbors[u], t);
  const auto from = [](const Triangle& three, std::size_t first) {
    return Triangle{three[first], three[(first + 1) % 3], three[(first + 2) % 3]};
  };
  const auto [a, b, c] = from(triangles[t], k);
  const std::uint32_t d = triangles[u][j];
  if (detail::orient(rows[a], rows[b], rows[d]) <= 0) return;
  if (detail::orient(rows[a], rows[d], rows[c]) <= 0) return;
  const Triangle of_t = from(neighbors[t], k);
  const Triangle of_u = from(neighbors[u], j);
  triangles[t] = {a, b, d};
  triangles[u] = {a, d, c};
  neighbors[t] = {of_u[1], u, of_t[2]};
  neighbors[u] = {of_u[2], of_t[1], t};
  if (of_u[1] != none) std::ranges::replace(neighbors[of_u[1]], u, t);
  if (of_t[1] != none) std::ranges::replace(neighbors[of_t[1]], t, u);
}

TEST(QueryWalks, EndInMeshesThatAreFarFromDelaunay) {
  Random random(12);
  for (int round = 0; round < 60; ++round) {
    Rows2 rows = lattice_sample<2>(random, 20 + random() % 400, {30, 30});
    for (auto& p : rows) {
      for (double& v : p) v += round % 2 ? share_of_one(random) : 0.5;
    }
    const auto mesh = delaunay(rows);
    const std::size_t count = mesh.triangles().size();
    for (std::size_t flips = 0; flips < 50 * count; ++flips) {
      const auto t = static_cast<std::uint32_t>(random() % count);
      flip_in_place(mesh, rows, t, random() % 3);
    }
    ASSERT_NO_FATAL_FAILURE(expect_exact_at_centres(mesh, rows, {-1, 31, 1, 32, 32}, random));
  }
}

/// Puts other triangles of the same points in the mesh's place, each from its corner `first`.
void replace_triangles(const Triangulation& mesh, std::vector<Triangle> others,
                       std::ptrdiff_t first) {
  ASSERT_EQ(others.size(), mesh.triangles().size());
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> left_of;
  for (std::uint32_t t = 0; t < others.size(); ++t) {
    std::rotate(others[t].begin(), others[t].begin() + first, others[t].end());
    for (std::size_t k = 0; k < 3; ++k) left_of[{others[t][k], others[t][(k + 1) % 3]}] = t;
  }
  for (std::size_t t = 0; t < others.size(); ++t) {
    const_cast<Triangle&>(mesh.triangles()[t]) = others[t];
    for (std::size_t k = 0; k < 3; ++k) {
      const auto twin = left_of.find({others[t][(k + 2) % 3], others[t][(k + 1) % 3]});
      const_cast<Triangle&>(mesh.neighbors()[t])[k] = twin == left_of.end() ? none : twin->second;
    }
  }
}

// All the spokes between two polygons lean one way, so the centre is beyond each next one.
TEST(QueryWalks, LeaveAPinwheel) {
  Random random(17);
  constexpr std::uint32_t n = 12;
  Rows2 rows(2 * n);
  std::vector<Triangle> wheel;
  for (std::uint32_t i = 0; i < n; ++i) {
    const double angle = 2 * std::numbers::pi * i / n;
    rows[i] = {30 * std::cos(angle), 30 * std::sin(angle)};
    rows[n + i] = {10 * std::cos(angle + 0.35), 10 * std::sin(angle + 0.35)};
    const std::uint32_t next = (i + 1) % n;
    wheel.push_back({i, n + next, n + i});
    wheel.push_back({i, next, n + next});
  }
  for (std::uint32_t i = 2; i < n; ++i) wheel.push_back({n, n + i - 1, n + i});
  for (std::ptrdiff_t first = 0; first < 3; ++first) {
    const auto mesh = delaunay(rows);
    replace_triangles(mesh, wheel, first);
    expect_exact_at_centres(mesh, rows, {-2, 2, 0.5, 8, 8}, random);
  }
}

TEST(QueryWalks, ReportPointsThatAreNotTheMeshs) {
  Random random(13);
  Rows2 rows = lattice_sample<2>(random, 300, {20, 20});
  const auto mesh = delaunay(rows);
  const Locator locator(mesh, rows);
  for (auto& p : rows) p[1] = NAN;
  EXPECT_EQ(error_from([&] { return locator.locate(Rows2{{7, 7}}); }).code(),
            ErrorCode::invalid_argument);
}

TEST(QueryFilters, TrimByRadiusIsRightAtEveryDistanceFromTheLimit) {
  Random random(14);
  for (int round = 0; round < 400; ++round) {
    const double scale = std::array{1.0, 0x1p-149, 0x1p149, 0x1p-400, 0x1p400}[round % 5];
    const double flatness = std::ldexp(1, -static_cast<int>(random() % 44));
    const double offset = round % 2 ? 0 : 4848900;
    Rows2 rows(3);
    for (auto& [x, y] : rows) {
      x = offset + share_of_one(random);
      y = (x + flatness * share_of_one(random)) * scale;
      x *= scale;
    }
    const auto mesh = delaunay(rows);
    if (mesh.triangles().empty()) continue;
    const auto [x, y] = detail::big_integer::circumcentre(rows[0], rows[1], rows[2], rows[0]);
    for (int bits = 1; bits < 49; ++bits) {
      for (const double way : {-1.0, 1.0}) {
        const double limit = std::hypot(x, y) * (1 + std::ldexp(way, -bits));
        ASSERT_EQ(trim(mesh, rows, {.max_radius = limit}).triangles().size(), way > 0 ? 1U : 0U)
            << round;
      }
    }
  }
}

/// Twice the area of each set of triangles that hang together, in the order of their first.
std::vector<std::int64_t> flooded_areas(const Submesh& mesh, const Rows2& rows) {
  std::vector<std::int64_t> areas;
  std::vector<bool> reached(mesh.triangles().size());
  for (std::uint32_t first = 0; first < reached.size(); ++first) {
    if (!reached[first]) areas.push_back(0);
    for (Ids pending = {first}; !pending.empty();) {
      const std::uint32_t t = pending.back();
      pending.pop_back();
      if (t == none || reached[t]) continue;
      reached[t] = true;
      const auto [a, b, c] = mesh.triangles()[t];
      areas.back() += twice_area(rows[a], rows[b], rows[c]);
      pending.insert(pending.end(), mesh.neighbors()[t].begin(), mesh.neighbors()[t].end());
    }
  }
  return areas;
}

TEST(QueryChunks, OutlinesJoinAcrossThemOnAnyThreadCount) {
  Random random(15);
  const auto rows = lattice_sample<2>(random, 90'000, {300, 300});
  const auto mesh = delaunay(rows);
  for (const double max_edge : {1.5, 2.1, 2.9}) {
    std::vector<std::vector<Ids>> rings;
    for (const unsigned threads : {1U, 2U}) {
      Engine({.threads = threads}).execute([&] {
        const auto part = trim(mesh, rows, {.max_edge = max_edge});
        std::vector<std::int64_t> areas;
        rings.emplace_back();
        for (Outline& outline : outlines(part, rows)) {
          EXPECT_TRUE(std::ranges::is_sorted(outline.holes));
          outline.holes.push_back(outline.shell);
          areas.push_back(0);
          for (const Ids& ring : outline.holes) {
            rings.back().push_back(ring);
            for (std::size_t i = 2; i < ring.size(); ++i) {
              areas.back() += twice_area(rows[ring[0]], rows[ring[i - 1]], rows[ring[i]]);
            }
          }
        }
        EXPECT_TRUE(areas == flooded_areas(part, rows));
      });
    }
    EXPECT_TRUE(rings[0] == rings[1]);
  }
}

TEST(QueryChunks, VoronoiCellsHaveAnyNumberOfCorners) {
  for (int spokes = 3; spokes < 40; ++spokes) {
    Rows2 rows = {{0, 0}};
    const double half_turn = std::acos(-1.0);
    for (int i = 0; i < spokes; ++i) {
      rows.push_back({std::cos(2 * half_turn * i / spokes), std::sin(2 * half_turn * i / spokes)});
    }
    const Voronoi result = voronoi(delaunay(rows), rows, {-2, -2, 2, 2});
    EXPECT_EQ(std::ssize(result.cells[0]), spokes);
    EXPECT_NEAR(result.areas[0], spokes * std::tan(half_turn / spokes) / 4, 1e-12);
    EXPECT_NEAR(std::accumulate(result.areas.begin(), result.areas.end(), 0.0), 16, 1e-12);
  }
}

TEST(QueryChunks, VoronoiRefusesOtherPointsThatWindTwiceAroundAVertex) {
  const auto wheel = [](int turns) {
    constexpr int spokes = 7;
    const double step = turns * 2 * std::acos(-1.0) / spokes;
    Rows2 rows = {{0, 0}};
    for (int i = 0; i < spokes; ++i) rows.push_back({std::cos(step * i), std::sin(step * i)});
    return rows;
  };
  const Rows2 once = wheel(1);
  const Rows2 twice = wheel(2);  // each triangle is still counter-clockwise
  EXPECT_THROW((void)voronoi(delaunay(once), twice, {-2, -2, 2, 2}), Error);
}

TEST(QueryChunks, VoronoiCellsAreStrictlyConvexOnAnyThreadCount) {
  Random random(16);
  Rows2 rows = lattice_sample<2>(random, 30'000, {200, 200});
  // Askew, so that the centres of a square's two triangles differ by rounding.
  for (auto& p : rows) p = {0.96 * p[0] - 0.28 * p[1], 0.28 * p[0] + 0.96 * p[1]};
  const auto mesh = delaunay(rows);
  const auto on_threads = [&](unsigned threads) {
    Voronoi result;
    Engine({.threads = threads}).execute([&] {
      result = voronoi(mesh, rows, {-20, 10, 180, 210});
    });
    return result;
  };
  const Voronoi one = on_threads(1);
  const Voronoi two = on_threads(2);
  EXPECT_TRUE(one.cells.starts == two.cells.starts && one.cells.items == two.cells.items &&
              one.areas == two.areas);
  EXPECT_NEAR(std::accumulate(one.areas.begin(), one.areas.end(), 0.0), 200 * 200, 1e-6);
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const auto cell = one.cells[row];
    for (std::size_t i = 0; i < cell.size(); ++i) {
      ASSERT_LE(cell[0], cell[i]);
      ASSERT_GT(detail::orient(cell[i], cell[(i + 1) % cell.size()], cell[(i + 2) % cell.size()]),
                0);
    }
  }
}

}  // namespace
}  // namespace naw::test
