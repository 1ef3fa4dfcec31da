#include <gtest/gtest.h>

#include "predicates/predicates.hpp"
#include "predicates/stages.hpp"
#include "support/segments.hpp"

namespace naw::test {
namespace {

const Rows2 diamond = {{0, 0}, {4, -1}, {8, 0}, {4, 1}};

std::string message_of(const Rows2& points, const Segments& segments, const Options& options = {}) {
  return error_from([&] { return constrained_delaunay(points, segments, options); }).what();
}

TEST(Constrained, ForcesAnEdgeAndMarksIt) {
  const auto mesh = constrained_delaunay(diamond, Segments{{2, 0}});
  EXPECT_EQ(faces_of<2>(diamond, mesh.triangles()),
            faces_of<2>(diamond, std::vector<Triangle>{{0, 1, 2}, {0, 2, 3}}));
  for (std::size_t t = 0; t < 2; ++t) {
    for (std::size_t k = 0; k < 3; ++k) {
      EXPECT_EQ(mesh.constrained_edges()[t] >> k & 1U, mesh.triangles()[t][k] % 2);
    }
  }
  EXPECT_EQ(to_vector(mesh.path(0)), (Ids{2, 0}));
  EXPECT_TRUE(mesh.is_constrained());
}

TEST(Constrained, TakesCopiesOverlapsAndVerticesOnASegment) {
  const Rows2 points = {{0, 0}, {3, 3}, {1, 1}, {2, 2}, {0, 3}, {-0.0, 0}};
  const auto mesh = constrained_delaunay(points, Segments{{1, 5}, {2, 1}, {0, 5}, {1, 5}});
  EXPECT_EQ(to_vector(mesh.path(0)), (Ids{1, 3, 2, 0}));
  EXPECT_EQ(to_vector(mesh.path(1)), (Ids{2, 3, 1}));
  EXPECT_EQ(to_vector(mesh.path(2)), (Ids{0}));
  EXPECT_TRUE(mesh.path(4).empty());
  EXPECT_EQ(constrained_delaunay(Rows2{}, {}).dimension(), -1);
  EXPECT_EQ(ConstrainedTriangulation().segment_count(), 0U);
  EXPECT_TRUE(same_mesh_bytes<Triangulation>(constrained_delaunay(points, {}), delaunay(points)));
}

TEST(Constrained, ACrossingErrorCarriesItsSegments) {
  try {
    (void)constrained_delaunay(diamond, std::vector<Segment>{{0, 1}, {0, 2}, {1, 2}, {3, 1}});
    FAIL() << "nothing was thrown";
  } catch (const Error& error) {
    EXPECT_EQ(error.segments(), (std::array<std::size_t, 2>{1, 3}));
  }
  EXPECT_FALSE(Error(ErrorCode::io, "other").segments());
}

TEST(Constrained, ErrorsNameTheSegments) {
  EXPECT_EQ(message_of(diamond, {{0, 1}, {4, 2}}), "segment 1 ends at row 4, but there are 4 rows");
  EXPECT_EQ(message_of(diamond, {{0, 1}, {0, 2}, {1, 2}, {3, 1}}), "segments 1 and 3 cross");
  EXPECT_EQ(message_of({{0, 0}, {NAN, 0}}, {{0, 1}}, {.skip_invalid = true}),
            "segment 0 ends at row 1, which has a coordinate that is not finite");
  EXPECT_EQ(
      error_from([] { return constrained_delaunay(diamond, Segments{{0, 2}, {1, 3}}); }).code(),
      ErrorCode::crossing_segments);
}

TEST(Constrained, SplitsACrossingAtTheNearestDoubles) {
  const Rows2 points = {{0, 0}, {1, 1}, {0, 1}, {0.5, 0}};
  const auto mesh = constrained_delaunay(points, Segments{{0, 2}, {3, 2}, {0, 1}},
                                         {.crossings = Crossings::split});
  ASSERT_EQ(mesh.added_points().size(), 1U);
  EXPECT_EQ(mesh.added_points()[0].point, (std::array{1.0 / 3, 1.0 / 3}));
  EXPECT_EQ(mesh.added_points()[0].segments, (Segment{1, 2}));
  EXPECT_EQ(to_vector(mesh.path(1)), (Ids{3, 4, 2}));
  EXPECT_EQ(mesh.all_points(points).size(), 5U);
  EXPECT_EQ(trim(mesh, mesh.all_points(points), {.max_edge = 9}).triangles().size(), 4U);
  EXPECT_STREQ(
      error_from([&] { return trim(mesh, points, {}); }).what(),
      "there are 4 points, but the mesh was made from 5, with any that its crossings added");
}

TEST(Constrained, ACrossingThatRoundsToAnInputPointAddsNone) {
  const Rows2 points = {{0, 0}, {3, 1}, {1, -1}, {1.5, 1}, {4.0 / 3 + 1.0 / 33, 0}};
  const Segments segments = {{0, 1}, {2, 3}};
  Rows2 more = points;
  more.push_back(constrained_delaunay(points, segments, {.crossings = Crossings::split})
                     .added_points()[0]
                     .point);
  const auto mesh = constrained_delaunay(more, segments, {.crossings = Crossings::split});
  EXPECT_EQ(mesh.added_points().size(), 0U);
  EXPECT_EQ(mesh.crossing_count(), 1U);
  EXPECT_EQ(to_vector(mesh.path(0)), (Ids{0, 5, 1}));
}

// One division of whole numbers is rounded once too.
TEST(Constrained, CrossingsAndHeightsAreExactAtEveryScale) {
  Random random(1);
  for (int round = 0; round < 3000; ++round) {
    auto p = lattice_sample<2>(random, 4, {50, 50});
    for (auto& [x, y] : p) x -= 25, y -= 25;
    const auto weight_a = static_cast<double>(twice_area(p[2], p[3], p[1]));
    const auto weight_b = static_cast<double>(-twice_area(p[2], p[3], p[0]));
    const int exponent = std::array{0, -1074, -1040, 900}[round % 4];
    Rows2 q = p;
    for (auto& [x, y] : q) x = std::ldexp(x, exponent), y = std::ldexp(y, exponent);
    const double rise = weight_a + weight_b;
    ASSERT_EQ(detail::compare_heights(q[2], q[3], q[1], q[0]), (rise > 0) - (rise < 0));
    ASSERT_EQ(detail::big_integer::compare_heights(q[2], q[3], q[1], q[0]),
              (rise > 0) - (rise < 0));
    for (std::size_t k = 0; k < 2 && rise != 0; ++k) {
      ASSERT_EQ(detail::big_integer::crossing_point(q[0], q[1], q[2], q[3])[k],
                std::ldexp(weight_a * p[0][k] + weight_b * p[1][k], exponent) / rise);
    }
  }
}

TEST(Constrained, TheInsideIsByTheEvenOddRule) {
  Drawing rings;
  for (const double r : {1, 2, 3, 5}) {
    rings.add({r, 0}, {0, r});
    rings.add({0, r}, {-r, -r});
    rings.add({-r, -r}, {r, 0});
  }
  const auto twice_inside = [&] {
    const auto mesh = constrained_delaunay(rings.points, rings.segments);
    const Submesh odd = inside(mesh);
    std::int64_t sum = 0;
    for (const auto& [a, b, c] : odd.triangles()) {
      sum += twice_area(rings.points[a], rings.points[b], rings.points[c]);
    }
    return std::pair(sum, outlines(odd, rings.points).size());
  };
  EXPECT_EQ(twice_inside(), std::pair(std::int64_t{3} * (25 - 9 + 4 - 1), std::size_t{2}));
  rings.segments.insert(rings.segments.end(), {{0, 1}, {2, 3}, {4, 5}});
  EXPECT_EQ(twice_inside().first, 3 * (25 - 9 + 4));
  rings.segments.pop_back();
  EXPECT_STREQ(error_from(twice_inside).what(),
               "the segments do not form closed rings, so they have no inside: segment 0 has a "
               "loose end at row 0");
}

TEST(Constrained, IsRefusedByQueriesThatNeedEmptyCircles) {
  const auto mesh = constrained_delaunay(diamond, Segments{{0, 2}});
  EXPECT_EQ(error_from([&] { return voronoi(mesh, diamond, {0, 0, 1, 1}); }).code(),
            ErrorCode::invalid_argument);
  EXPECT_EQ(error_from([&] { return Locator(mesh, diamond).nearest(diamond); }).code(),
            ErrorCode::invalid_argument);
}

TEST(Constrained, VerifyNamesWhatIsWrong) {
  const Segments long_way = {{0, 2}};
  const auto mesh = constrained_delaunay(diamond, long_way);
  EXPECT_EQ(verify(diamond, long_way, mesh).fault, "");
  EXPECT_NE(verify(diamond, mesh).fault.find("is not Delaunay"), std::string::npos);
  EXPECT_EQ(verify(diamond, Segments{{1, 3}}, mesh).fault,
            "the path of segment 0 does not join its ends");
  EXPECT_EQ(verify(diamond, {}, mesh).fault, "there is not one path a segment");

  Rows2 points = {{0, 0}, {4, -1}, {8, 0}, {4, 1}, {4, 0}};
  const auto cut = constrained_delaunay(points, long_way);
  points[4][1] = 1e-300;
  EXPECT_EQ(verify(points, long_way, cut).fault, "the path of segment 0 strays to row 4");

  const Segments both = {{0, 2}, {1, 3}};
  const auto crossed = constrained_delaunay(diamond, both, {.crossings = Crossings::split});
  points = diamond;
  points[2][1] = 0x1p-41;
  EXPECT_EQ(verify(points, both, crossed).fault, "");
  points[2][1] = 0x1p-39;
  EXPECT_EQ(verify(points, both, crossed).fault, "the path of segment 0 strays to row 4");
}

TEST(Constrained, ReportsProgressAndStopsAndHoldsCrossingsToTheLimit) {
  Drawing weave;
  for (int i = 1; i <= 60; ++i) {
    weave.add({0, i + 0.0}, {61, i + 0.1});
    weave.add({i + 0.0, 0}, {i + 0.1, 61});
  }
  const auto run = [&](Options options) {
    options.crossings = Crossings::split;
    return constrained_delaunay(weave.points, weave.segments, options);
  };
  std::vector<double> seen;
  EXPECT_EQ(
      run({.progress = [&](const Progress& p) { seen.push_back(p.fraction); }}).crossing_count(),
      3600U);
  EXPECT_TRUE(std::ranges::is_sorted(seen));
  EXPECT_EQ(seen.back(), 1);

  std::stop_source stop;
  const auto cancel = [&](const Progress& p) { p.fraction > 0.3 && stop.request_stop(); };
  EXPECT_EQ(
      error_from([&] { return run({.stop_token = stop.get_token(), .progress = cancel}); }).code(),
      ErrorCode::cancelled);
  EXPECT_EQ(error_from([&] {
              return run({.memory_limit = 2 * constrained_delaunay_memory(240, 120)});
            }).code(),
            ErrorCode::memory_limit);
}

}  // namespace
}  // namespace naw::test
