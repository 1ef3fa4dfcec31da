#include <bit>
#include <cfenv>
#include <cmath>
#include <cstdlib>
#include <map>
#include <numeric>

#include <gtest/gtest.h>

#include "query/common.hpp"
#include "query/contours.hpp"
#include "query/submesh.hpp"
#include "support/geometry.hpp"

namespace naw::test {
namespace {

using detail::Point2;
using Heights = std::vector<double>;
/// Each line with its level.
using LevelLines = std::vector<std::pair<double, Rows2>>;

LevelLines listed(const Contours& found) {
  EXPECT_EQ(found.lines.starts.size(), found.levels.size() + 1);
  EXPECT_EQ(found.lines.starts.back(), found.lines.items.size());
  LevelLines lines;
  for (std::size_t i = 0; i < found.levels.size(); ++i) {
    lines.emplace_back(found.levels[i], to_vector(found.lines[i]));
  }
  return lines;
}

/// The lines as bits, which tell -0 from 0.
std::vector<std::uint64_t> bits_of_lines(const LevelLines& lines) {
  std::vector<std::uint64_t> bits;
  for (const auto& [level, points] : lines) {
    bits.push_back(points.size());
    bits.push_back(std::bit_cast<std::uint64_t>(level));
    for (const Point2& p : points) {
      for (const double v : p) bits.push_back(std::bit_cast<std::uint64_t>(v));
    }
  }
  return bits;
}

LevelLines contours_of(const Rows2& rows, const Heights& z, const Heights& levels) {
  return listed(contours(delaunay(rows), rows, z, levels));
}

template <class Work>
auto in_a_job(const Work& work) {
  return detail::run_query({}, 0, 0, work);
}

/// Whole heights from -2 to 2 on a lattice with gaps, so that plateaus and vertices on a level are
/// common. The lattice's step makes the coordinates of every crossing whole.
struct Terraces {
  static constexpr double step = 24;
  static inline const Heights levels = {-2, -1.5, -1, -0.5, 0, 0.5, 1, 1.5, 2, 2.5};

  Rows2 rows;
  Heights z;
  TrimOptions limits;

  explicit Terraces(Random& random)
      : rows(sorted_distinct(lattice_sample<2>(random, random() % 250, {11, 11}))) {
    const bool has_gaps = random() % 3 == 0;
    const std::uint64_t heights = 2 + random() % 4;
    for (auto& [x, y] : rows) {
      x = step * (x - 5);
      y = step * (y - 5);
      z.push_back(static_cast<double>(random() % heights) - 2);
      if (has_gaps && random() % 12 == 0)
        z.back() = std::array{NAN, INFINITY, -INFINITY}[random() % 3];
    }
    if (random() % 2 == 0) limits.max_edge = 1.5 * step;
  }

  [[nodiscard]] Submesh mesh() const { return trim(delaunay(rows), rows, limits); }

  [[nodiscard]] std::vector<Triangle> solid_triangles() const {
    const Submesh all = mesh();
    std::vector<Triangle> solid = to_vector(all.triangles());
    std::erase_if(solid,
                  [&](const Triangle& t) { return !std::isfinite(z[t[0]] + z[t[1]] + z[t[2]]); });
    return solid;
  }

  /// Where a level meets the edges of a triangle: at two points, or at none.
  [[nodiscard]] Rows2 meetings(const Triangle& t, double level) const {
    Rows2 found;
    for (std::size_t k = 0; k < 3; ++k) {
      const std::uint32_t a = t[k];
      const std::uint32_t b = t[(k + 1) % 3];
      if ((z[a] >= level) == (z[b] >= level)) continue;
      const auto along = [&](std::size_t axis) {
        return (rows[a][axis] * (z[b] - level) + rows[b][axis] * (level - z[a])) / (z[b] - z[a]);
      };
      found.push_back({along(0), along(1)});
    }
    return found;
  }

  /// Tries every triangle at every level, and keeps the lowest corner on the right of each stroke.
  [[nodiscard]] std::multiset<std::tuple<double, Point2, Point2>> strokes() const {
    std::multiset<std::tuple<double, Point2, Point2>> all;
    for (const Triangle& t : solid_triangles()) {
      const Point2 lowest = rows[std::ranges::min(t, {}, [&](auto row) { return z[row]; })];
      for (const double level : levels) {
        Rows2 ends = meetings(t, level);
        if (ends.empty() || ends[0] == ends[1]) continue;
        if (twice_area(ends[0], ends[1], lowest) > 0) std::swap(ends[0], ends[1]);
        all.emplace(level, ends[0], ends[1]);
      }
    }
    return all;
  }

  /// The edges that have a solid triangle on one side only.
  [[nodiscard]] std::set<Segment> rim() const {
    std::set<Segment> lone;
    for (const Triangle& t : solid_triangles()) {
      for (std::size_t k = 0; k < 3; ++k) {
        if (lone.erase({t[(k + 1) % 3], t[k]}) == 0) lone.insert({t[k], t[(k + 1) % 3]});
      }
    }
    return lone;
  }
};

Point2 nearest_whole(const Point2& p) {
  const Point2 whole = {std::round(p[0]), std::round(p[1])};
  EXPECT_LT(std::hypot(p[0] - whole[0], p[1] - whole[1]), 1e-12);
  return whole;
}

bool lies_on_any(const Point2& p, const std::set<Segment>& segments, const Rows2& rows) {
  return std::ranges::any_of(segments, [&](const Segment& segment) {
    const auto [least, greatest] = std::minmax(rows[segment[0]], rows[segment[1]]);
    return twice_area(least, greatest, p) == 0 && least <= p && p <= greatest;
  });
}

/// The least of a ring's rotations, by trying them all.
Rows2 least_turn_of(Rows2 ring) {
  ring.pop_back();
  Rows2 least = ring;
  for (std::size_t turn = 0; turn < ring.size(); ++turn) {
    std::rotate(ring.begin(), ring.begin() + 1, ring.end());
    least = std::min(least, ring);
  }
  least.push_back(least.front());
  return least;
}

TEST(Contours, GoRoundAHillWithTheTopOnTheLeft) {
  const Rows2 rows = {{-2, 0}, {0, -2}, {2, 0}, {0, 2}, {0, 0}};
  EXPECT_EQ(contours_of(rows, {0, 0, 0, 0, 4}, {2}),
            (LevelLines{{2, {{-1, 0}, {0, -1}, {1, 0}, {0, 1}, {-1, 0}}}}));
  EXPECT_EQ(contours_of(rows, {4, 4, 4, 4, 0}, {2}),
            (LevelLines{{2, {{-1, 0}, {0, 1}, {1, 0}, {0, -1}, {-1, 0}}}}));
}

TEST(Contours, CountAVertexOnALevelAsAboveIt) {
  const Rows2 rows = {{-2, 0}, {0, -2}, {2, 0}, {0, 2}, {0, 0}};
  EXPECT_EQ(contours_of(rows, {0, 0, 0, 0, 4}, {0, 4}), LevelLines{});
  EXPECT_EQ(contours_of(rows, {4, 4, 4, 4, 4}, {4}), LevelLines{});
  EXPECT_EQ(contours_of(rows, {4, 4, 4, 4, 0}, {0, 4}),
            (LevelLines{{4, {{-2, 0}, {0, 2}, {2, 0}, {0, -2}, {-2, 0}}}}));
  // A ridge that is exactly on the level is passed on both sides.
  EXPECT_EQ(contours_of(rows, {4, 0, 0, 0, 4}, {4}), (LevelLines{{4, {{-2, 0}, {0, 0}, {-2, 0}}}}));
}

TEST(Contours, MatchBruteForceOnTerracesWithHolesAndPinches) {
  Random random(1);
  std::size_t rings = 0;
  std::size_t others = 0;
  for (int round = 0; round < 150; ++round) {
    const Terraces ground(random);
    const LevelLines lines = listed(contours(ground.mesh(), ground.rows, ground.z, ground.levels));
    ASSERT_TRUE(std::ranges::is_sorted(lines));
    const std::set<Segment> rim = ground.rim();
    decltype(ground.strokes()) strokes;
    for (const auto& [level, points] : lines) {
      ASSERT_GE(points.size(), 2U);
      for (std::size_t i = 1; i < points.size(); ++i) {
        strokes.emplace(level, nearest_whole(points[i - 1]), nearest_whole(points[i]));
      }
      const bool is_ring = points.front() == points.back() && points == least_turn_of(points);
      ++(is_ring ? rings : others);
      ASSERT_TRUE(is_ring || (lies_on_any(nearest_whole(points.front()), rim, ground.rows) &&
                              lies_on_any(nearest_whole(points.back()), rim, ground.rows)));
    }
    ASSERT_EQ(strokes, ground.strokes()) << "round " << round;
  }
  EXPECT_GT(rings, 500U);
  EXPECT_GT(others, 500U);
}

TEST(Contours, HaveTheSameBitsForAnyOrderOfRowsAndLevelsAndSignsOfZero) {
  Random random(2);
  for (int round = 0; round < 100; ++round) {
    Terraces ground(random);
    Heights levels = {-1.7, -1, -0.1, 0, 0.3, 1};
    const auto trace = [&] {
      return bits_of_lines(listed(contours(ground.mesh(), ground.rows, ground.z, levels)));
    };
    const auto expected = trace();
    Random twin = random;
    std::ranges::shuffle(ground.rows, random);
    std::ranges::shuffle(ground.z, twin);
    for (std::size_t row = 0; row < ground.rows.size(); ++row) {
      for (double* v : {&ground.rows[row][0], &ground.rows[row][1], &ground.z[row]}) {
        if (*v == 0) *v = -0.0;
      }
    }
    levels = {1, -0.0, 0.3, -1, -0.1, 1, -1.7, round % 2 == 0 ? 0.0 : -0.0};
    ASSERT_EQ(trace(), expected) << "round " << round;
  }
}

/// Joins the pieces of several parts by the edges at their ends.
class PieceJoiner {
 public:
  void add(const detail::ContourPieces& pieces) {
    for (const auto& ring : listed(pieces.closed)) finished_.push_back(ring);
    const LevelLines open = listed(pieces.open);
    ASSERT_EQ(open.size(), pieces.ends.size());
    for (std::size_t i = 0; i < open.size(); ++i) {
      const auto& [level, points] = open[i];
      waiting_[{level, pieces.ends[i].enters}] = {points, pieces.ends[i].leaves};
      exits_.insert({level, pieces.ends[i].leaves});
    }
  }

  LevelLines joined() && {
    for (const auto& [entry, piece] : std::map(waiting_)) {
      if (!exits_.contains(entry)) join_from(entry);
    }
    while (!waiting_.empty()) join_from(waiting_.begin()->first);
    std::ranges::sort(finished_);
    return finished_;
  }

 private:
  using LevelEdge = std::pair<double, Segment>;

  void join_from(const LevelEdge start) {
    Rows2 line;
    LevelEdge edge = start;
    while (const auto piece = waiting_.extract(edge)) {
      const auto& [points, leaves] = piece.mapped();
      line.insert(line.end(), points.begin(), points.end());
      edge.second = leaves;
    }
    detail::finish_contour(line, edge == start);
    if (!line.empty()) finished_.emplace_back(start.first, line);
  }

  std::map<LevelEdge, std::pair<Rows2, Segment>> waiting_;
  std::set<LevelEdge> exits_;
  LevelLines finished_;
};

TEST(ContourPieces, OfASplitMeshJoinToTheWhole) {
  Random random(3);
  for (int round = 0; round < 100; ++round) {
    const Terraces ground(random);
    const Triangulation whole = delaunay(ground.rows);
    const std::size_t parts = 2 + random() % 3;
    std::vector keeps(parts, std::vector<std::uint8_t>(whole.triangles().size()));
    for (std::size_t t = 0; t < whole.triangles().size(); ++t) {
      const std::size_t in_blocks = t * parts / whole.triangles().size();
      keeps[round % 2 == 0 ? in_blocks : random() % parts][t] = 1;
    }
    PieceJoiner joiner;
    for (const auto& keep : keeps) {
      joiner.add(in_a_job([&](const detail::Job& job) {
        return trace_contours(job, submesh_of(job, whole, keep), ground.rows, ground.z,
                              ground.levels);
      }));
    }
    ASSERT_EQ(bits_of_lines(std::move(joiner).joined()),
              bits_of_lines(listed(contours(whole, ground.rows, ground.z, ground.levels))));
  }
}

TEST(ContourPieces, AreRawWithTheLowerEndOfEachEdgeFirst) {
  const Rows2 rows = {{0, 0}, {2, 0}, {0, 2}};
  const auto pieces = in_a_job([&](const detail::Job& job) {
    return trace_contours(job, delaunay(rows), rows, Heights{0, 0, 4}, Heights{2, 4});
  });
  EXPECT_EQ(listed(pieces.closed), LevelLines{});
  EXPECT_EQ(listed(pieces.open), (LevelLines{{2, {{0, 1}, {1, 1}}}, {4, {{0, 2}, {0, 2}}}}));
  ASSERT_EQ(pieces.ends.size(), 2U);
  EXPECT_EQ(pieces.ends[0].enters, (Segment{0, 2}));
  EXPECT_EQ(pieces.ends[0].leaves, (Segment{1, 2}));
}

TEST(ContourPieces, HaveSizesThatCountTheTrianglesOfEachLevel) {
  Random random(4);
  for (int round = 0; round < 50; ++round) {
    const Terraces ground(random);
    std::vector<std::uint64_t> expected(ground.levels.size());
    for (const Triangle& t : ground.solid_triangles()) {
      for (std::size_t i = 0; i < expected.size(); ++i) {
        expected[i] += !ground.meetings(t, ground.levels[i]).empty();
      }
    }
    const Submesh mesh = ground.mesh();
    const auto sizes = [&](const detail::Job& job) {
      return contour_sizes(job, mesh, ground.z, ground.levels);
    };
    ASSERT_EQ(in_a_job(sizes), expected);
  }
}

TEST(ContourPieces, FinishAsTheLeastRotationOfARingThatRevisitsPoints) {
  Random random(5);
  for (int round = 0; round < 3000; ++round) {
    Rows2 ring = lattice_sample<2>(random, 1 + random() % 14, {1 + random() % 2, 2});
    ring.push_back(ring.front());
    Rows2 expected = ring;
    expected.erase(std::unique(expected.begin(), expected.end()), expected.end());
    detail::finish_contour(ring, true);
    ASSERT_EQ(ring, expected.size() == 1 ? Rows2{} : least_turn_of(expected));
  }
}

TEST(Contours, NeitherOverflowNorLeaveTheirEdgesAtAnyScale) {
  for (const double size : {0x1p-1072, 1.0, 0x1p1023}) {
    for (const double height : {0x1p-1072, 1.0, 0x1p1023}) {
      const Rows2 rows = {{-size, -size}, {size, -size}, {-size, size}};
      EXPECT_EQ(contours_of(rows, {-height, -height, height}, {height / 2}),
                (LevelLines{{height / 2, {{-size, size / 2}, {-size / 2, size / 2}}}}));
    }
  }
  // The share of the rise rounds to 1, and the edge's width rounds up.
  const Rows2 rows = {{-1, 0}, {0x1.8p-53, 0}, {0, 1}};
  EXPECT_EQ(contours_of(rows, {-1e30, 2, 2}, {1}), (LevelLines{{1, {rows[2], rows[1]}}}));
  // Here the width rounds down, and the vertex is on the level.
  const Rows2 narrow = {{-1, 0}, {0x1p-60, 0}, {0, 1}};
  EXPECT_EQ(contours_of(narrow, {0, 1, 1}, {1}), (LevelLines{{1, {narrow[2], narrow[1]}}}));
}

TEST(Contours, IgnoreTheCallersRoundingMode) {
  const Rows2 rows = {{0, 0}, {1, 0}, {0, 1}};
  const Heights z = {0, 3, 7};
  const LevelLines expected = contours_of(rows, z, {1, 2});
  std::fesetround(FE_UPWARD);
  const LevelLines found = contours_of(rows, z, {1, 2});
  std::fesetround(FE_TONEAREST);
  EXPECT_EQ(found, expected);
}

TEST(Contours, OfManySmallHillsAreSortedAcrossTasks) {
  constexpr int side = 261;  // more hills on one level than a task sorts
  Rows2 rows;
  Heights z;
  for (int i = 0; i < side * side; ++i) {
    const auto [x, y] = std::div(i, side);
    rows.push_back({static_cast<double>(x), static_cast<double>(y)});
    z.push_back(x % 2 * (y % 2));
  }
  const LevelLines lines = contours_of(rows, z, {0.5});
  EXPECT_EQ(lines.size(), 130U * 130U);
  EXPECT_TRUE(std::ranges::is_sorted(lines));
  EXPECT_TRUE(std::ranges::all_of(lines, [](const auto& line) {
    return line.second.size() == 7 && line.second.front() == line.second.back();
  }));
}

TEST(Contours, OfASlopeAreOneForEachLevelHoweverTheLevelsAreSpread) {
  const Rows2 rows = {{0, 0}, {1, 0}, {0, 1}, {1, 1}};
  for (const std::size_t count : {1U, 2U, 254U, 255U, 256U, 1000U, 65'536U}) {
    for (const double power : {1, 12}) {
      Heights levels(count);
      for (std::size_t i = 0; i < count; ++i) {
        levels[i] = std::pow(static_cast<double>(i + 1) / static_cast<double>(count), power);
      }
      const Contours found = contours(delaunay(rows), rows, Heights{0, 0, 1, 1}, levels);
      ASSERT_EQ(found.levels, levels);
      for (std::size_t i = 0; i < count; ++i) {
        ASSERT_EQ(found.lines[i].front(), (Point2{0, levels[i]}));
        ASSERT_EQ(found.lines[i].back(), (Point2{1, levels[i]}));
      }
    }
  }
}

TEST(Contours, AreEmptyWithoutTrianglesOrLevels) {
  EXPECT_EQ(contours_of({}, {}, {1}), LevelLines{});
  EXPECT_EQ(contours_of({{0, 0}, {1, 1}, {2, 2}}, {0, 1, 2}, {0.5}), LevelLines{});
  EXPECT_EQ(contours_of({{0, 0}, {1, 0}, {0, 1}}, {0, 1, 2}, {}), LevelLines{});
}

TEST(Contours, RefuseBadArgumentsAndSayWhy) {
  const Rows2 rows = {{0, 0}, {1, 0}, {0, 1}};
  const Heights z = {0, 1, 2};
  const Triangulation mesh = delaunay(rows);
  const auto refusal = [&](const Rows2& points, const Heights& values, const Heights& levels) {
    const Error error = error_from([&] { return contours(mesh, points, values, levels); });
    EXPECT_EQ(error.code(), ErrorCode::invalid_argument);
    return std::string(error.what());
  };
  EXPECT_EQ(refusal(Rows2(4), z, {1}), "there are 4 points, but the mesh was made from 3");
  EXPECT_EQ(refusal(rows, {0, 1}, {1}), "there are 2 values, but the mesh was made from 3");
  EXPECT_EQ(refusal(Rows2(3, {NAN, 0}), z, {1}), detail::other_points);
  EXPECT_EQ(refusal(rows, z, {1, NAN}), "the contour level at index 1 is not finite");
  EXPECT_EQ(refusal(rows, z, {-INFINITY}), "the contour level at index 0 is not finite");

  Heights levels(max_contour_levels + 1);
  std::iota(levels.begin(), levels.end(), 1);
  EXPECT_EQ(refusal(rows, z, levels),
            "100001 contour levels are more than the 100000 that are allowed");
  levels.back() = levels.front();
  EXPECT_EQ(contours(mesh, rows, z, levels).levels, Heights{1});
}

}  // namespace
}  // namespace naw::test
