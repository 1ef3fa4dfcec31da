// The promise of simplify(), checked at every point by brute force and in exact fractions.
#include <map>
#include <numeric>

#include <gtest/gtest.h>
#include <boost/multiprecision/cpp_int.hpp>

#include "predicates/predicates.hpp"
#include "shapes.hpp"
#include "simplify/simplify.hpp"
#include "simplify/slope.hpp"
#include "support/tuned.hpp"

namespace naw::test {
namespace {
namespace simplifying {

using Exact = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                            boost::multiprecision::et_off>;
using Xyz = std::array<double, 3>;

/// Whether p is within the tolerance of the plane of a, b and c.
bool is_within(const Xyz& a, const Xyz& b, const Xyz& c, const Xyz& p, double tolerance) {
  int unit = DBL_MAX_EXP;
  for (const Xyz& point : {a, b, c, p, Xyz{tolerance}}) {
    for (const double v : point) unit = v == 0 ? unit : std::min(unit, std::ilogb(v) - 52);
  }
  const auto whole = [&](double v) -> Exact {
    if (v == 0) return 0;
    const int exponent = std::ilogb(v) - 52;
    return static_cast<std::int64_t>(std::scalbn(v, -exponent)) * (Exact(1) << (exponent - unit));
  };
  const auto area = [&](const Xyz& u, const Xyz& v, const Xyz& w) {
    return (whole(v[0]) - whole(u[0])) * (whole(w[1]) - whole(u[1])) -
           (whole(v[1]) - whole(u[1])) * (whole(w[0]) - whole(u[0]));
  };
  const Exact total = area(a, b, c);
  const Exact height =
      area(p, b, c) * whole(a[2]) + area(a, p, c) * whole(b[2]) + area(a, b, p) * whole(c[2]);
  return abs(height - total * whole(p[2])) <= total * whole(tolerance);
}

/// The rows that no triangle holds within the tolerance. Only the first at each place counts.
Ids rows_beyond(const Rows3& points, std::span<const Triangle> triangles, double tolerance) {
  const Points2 xy(points);
  const Triangulation all = delaunay(xy);
  Ids beyond;
  for (std::uint32_t row = 0; row < points.size(); ++row) {
    if (all.representatives()[row] != row) continue;
    const auto holder = std::ranges::find_if(triangles, [&](const Triangle& t) {
      return detail::orient(xy[t[0]], xy[t[1]], xy[row]) >= 0 &&
             detail::orient(xy[t[1]], xy[t[2]], xy[row]) >= 0 &&
             detail::orient(xy[t[2]], xy[t[0]], xy[row]) >= 0;
    });
    if (holder == triangles.end() || !is_within(points[(*holder)[0]], points[(*holder)[1]],
                                                points[(*holder)[2]], points[row], tolerance))
      beyond.push_back(row);
  }
  return beyond;
}

/// The Delaunay triangulation of some rows, in the rows of all.
Triangulation delaunay_of(const Rows3& points, std::span<const std::uint32_t> rows) {
  Rows2 some(points.size(), {NAN, NAN});
  for (const std::uint32_t row : rows) some[row] = {points[row][0], points[row][1]};
  return delaunay(some, {.skip_invalid = true});
}

struct Case {
  Rows3 points;
  double tolerance;
};

/// Lattices have points on edges and on the hull, and whole heights have errors of exactly the
/// tolerance. Some cases are moved to map coordinates, or scaled to the ends of the doubles.
Case random_case(Random& random) {
  const std::size_t count = 3 + random() % 150;
  const std::uint64_t side = std::array<std::uint64_t, 4>{3, 8, 14, 1 << 20}[random() % 4];
  const std::uint64_t roughness = std::array<std::uint64_t, 4>{1, 1, 2, 5}[random() % 4];
  Case made = {lattice_sample<3>(random, count, {side, side, roughness}),
               std::array{0.0, 0.5, 1.0, 1.0, 2.0, 1.0 / 3}[random() % 6]};
  const double ridge = static_cast<double>(random() % 3);
  for (auto& [x, y, z] : made.points)
    z += ridge * std::round(std::abs(8 * (x - y) / static_cast<double>(side)));

  const auto scales = std::to_array<std::array<double, 3>>({{1, 0, 1},
                                                            {1, 0, 1},
                                                            {0.01, 5e6, 0.01},
                                                            {0.1, -4e5, 0.1},
                                                            {0x1p-1060, 0, 0x1p-1050},
                                                            {1e-150, 0, 1e150},
                                                            {1e300, -1e306, 1e306}});
  const auto [step, offset, rise] = scales[random() % scales.size()];
  for (auto& [x, y, z] : made.points) {
    x = x * step + offset;
    y = y * step + offset;
    z *= rise;
  }
  made.tolerance *= rise;
  if (random() % 8 == 0) made.points.push_back({offset + step * 3e6, offset + step * 1e6, 0});
  return made;
}

/// Tiles of a few spots, and several samples.
detail::SimplifyTuning tiny_tuning(Random& random) {
  return {.tile_spots = 1 + random() % 40,
          .sample_ratio = 2 + random() % 3,
          .least_sample = 1 + random() % 30};
}

Simplification tuned_simplify(const Case& given, const detail::SimplifyTuning& tuning) {
  return simplify_points(SerialJob().job,
                         {.points = given.points, .tolerance = given.tolerance, .tuning = tuning},
                         false);
}

void expect_promise(const Case& given, const Simplification& result) {
  const Points2 xy(given.points);
  const Triangulation expected = delaunay_of(given.points, result.rows);
  ASSERT_EQ(faces_of(xy, result.mesh.triangles()), faces_of(xy, expected.triangles()));
  ASSERT_EQ(result.mesh.dimension(), delaunay(xy).dimension());
  ASSERT_LE(result.max_error, given.tolerance);
  if (result.mesh.dimension() < 2) return;
  ASSERT_EQ(rows_beyond(given.points, result.mesh.triangles(), given.tolerance), Ids{});
}

TEST(SimplifyProperty, EveryPointIsExactlyWithinTheTolerance) {
  for (unsigned seed = 0; seed < 400; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Case given = random_case(random);
    ASSERT_NO_FATAL_FAILURE(expect_promise(given, tuned_simplify(given, tiny_tuning(random))));
  }
}

TEST(SimplifyProperty, HoldsOnEveryShape) {
  for (const shapes::Shape& shape : shapes::all()) {
    SCOPED_TRACE(shape.name);
    const Case given = {shape.generate(400, 1), 0.2};
    expect_promise(given, simplify(given.points, given.tolerance));
  }
}

TEST(SimplifyProperty, NoKeptVertexCanBeSpared) {
  for (unsigned seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Case given = random_case(random);
    given.points.resize(std::min<std::size_t>(given.points.size(), 40));
    const Simplification result = tuned_simplify(given, tiny_tuning(random));
    for (std::size_t i = 0; i < result.rows.size(); ++i) {
      Ids others = result.rows;
      others.erase(others.begin() + static_cast<std::ptrdiff_t>(i));
      const Triangulation without = delaunay_of(given.points, others);
      ASSERT_NE(rows_beyond(given.points, without.triangles(), given.tolerance), Ids{});
    }
  }
}

TEST(SimplifyProperty, TheOrderOfTheRowsChangesNothing) {
  for (unsigned seed = 0; seed < 100; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Case given = random_case(random);
    if (seed < 4) given = {shapes::find(seed % 2 ? "clusters" : "hills").generate(5000, seed), 0.3};
    const auto kept = [&, tuning = tiny_tuning(random)] {
      const Simplification result = simplify_points(
          SerialJob().job, {given.points, given.tolerance, HeightRule::lowest, {}, {}, tuning},
          false);
      return std::pair(faces_of(Points2(given.points), result.mesh.triangles()), result.max_error);
    };
    const auto first = kept();
    std::ranges::shuffle(given.points, random);
    ASSERT_EQ(kept(), first);
  }
}

TEST(SimplifyProperty, ConstrainedEdgesStayAndNoEditCrossesThem) {
  for (unsigned seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Case given = random_case(random);
    const Points2 xy(given.points);
    // A fan from one point has no crossings.
    std::vector<Segment> fan(3);
    for (Segment& spoke : fan) spoke = {0, static_cast<std::uint32_t>(random() % xy.size())};
    const ConstrainedTriangulation full = constrained_delaunay(xy, fan);
    if (full.dimension() < 2) continue;
    std::vector<Segment> edges;
    for (std::size_t s = 0; s < fan.size(); ++s) {
      for (std::size_t i = 1; i < full.path(s).size(); ++i)
        edges.push_back({full.path(s)[i - 1], full.path(s)[i]});
    }
    const detail::KeptSpots kept = choose_spots(
        SerialJob().job,
        {given.points, given.tolerance, HeightRule::first, {}, edges, tiny_tuning(random)}, false);
    Rows2 some(xy.size(), {NAN, NAN});
    for (const std::uint32_t row : kept.rows) some[row] = xy[row];
    const Triangulation mesh = constrained_delaunay(some, edges, {.skip_invalid = true});
    ASSERT_EQ(rows_beyond(given.points, mesh.triangles(), given.tolerance), Ids{});
  }
}

// The tolerance is the rounded error itself, or a neighbouring double, so the filter cannot decide.
TEST(SimplifyProperty, ASlopeDecidesTiesExactly) {
  Random random(1);
  std::uniform_real_distribution<double> unit(0, 1);
  std::array<std::size_t, 2> verdicts{};
  for (unsigned trial = 0; trial < 3000; ++trial) {
    const double width = std::array{1.0, 1e-4, 1e-8}[trial % 3];
    const double east = trial % 2 == 0 ? 0 : 5e5;
    const Xyz a = {east, 0, unit(random)};
    const Xyz b = {east + 1, 1, 100 * unit(random)};
    const Xyz c = {east + 0.5, 0.5 + width, unit(random)};
    const Xyz p = {east + 0.5, 0.5 + width * unit(random), 50 * unit(random)};
    const detail::Slope slope(a, b, c);
    const double error = slope.error(p);
    for (const double tolerance : {error, std::nextafter(error, 0), std::nextafter(error, 1e9)}) {
      const bool expected = is_within(a, b, c, p, tolerance);
      ASSERT_EQ(slope.is_within(p, tolerance), expected) << trial;
      ++verdicts[expected];
    }
  }
  EXPECT_GT(std::ranges::min(verdicts), 2000U);
}

}  // namespace simplifying
}  // namespace
}  // namespace naw::test
