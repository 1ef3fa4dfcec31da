// Breaklines, lakes and clip polygons, on a hillside of 21 by 21 points.
#include <map>

#include <naw/naw.hpp>
#include <naw/pipeline.hpp>

#include "formats/failure.hpp"
#include "pipeline/lines/linework.hpp"
#include "support/files.hpp"
#include "support/lines.hpp"
#include "support/obj.hpp"

namespace naw::test {
namespace {

class Hillside : public testing::Test {
 protected:
  using Place = std::array<double, 2>;
  static constexpr std::size_t point_count = 441;

  static double ground(double x, double y) { return 100 + x + y * y / 8; }

  static Positions rectangle(double west, double south, double east, double north,
                             std::optional<double> z = {}) {
    Positions ring = {{west, south}, {east, south}, {east, north}, {west, north}};
    for (auto& corner : ring) {
      if (z) corner.push_back(*z);
    }
    return ring;
  }

  Hillside() {
    std::string text;
    for (int x = 0; x <= 20; ++x) {
      for (int y = 0; y <= 20; ++y) text += fmt::format("{} {} {}\n", x, y, ground(x, y));
    }
    recipe.inputs = {folder.write("hill.xyz", text)};
  }

  std::filesystem::path file_of(const std::vector<std::string>& features) {
    return folder.write(fmt::format("{}.geojson", files++), collection(features));
  }

  /// Makes the mesh, and measures it.
  void make() {
    report = io::make(recipe);
    vertices = io::read(recipe.output).points;
    heights.clear();
    area = 0;
    for (const auto& face : CanonicalObj(read_file(recipe.output), CanonicalObj::by_number).faces) {
      const auto corner = [&](std::size_t k) { return vertices.at(std::stoul(face[k]) - 1); };
      const auto a = corner(0), b = corner(1), c = corner(2);
      area += ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
      for (const auto& [x, y, z] : {a, b, c}) heights[{x, y}] = z;
    }
  }

  double at(double x, double y) const { return heights.at({x, y}); }
  bool has(double x, double y) const { return heights.contains({x, y}); }

  TempFolder folder;
  int files = 0;
  io::Recipe recipe{.output = folder / "mesh.obj"};
  io::Report report;
  std::vector<std::array<double, 3>> vertices;
  /// Of the vertices in use.
  std::map<Place, double> heights;
  double area = 0;
};

TEST_F(Hillside, ALineWithZSetsTheHeightOfThePointsOnIt) {
  recipe.breaklines = {file_of({line_feature({{2, 5, 0}, {10, 5, 8}, {25, 5.5, 1}})})};
  recipe.duplicates = HeightRule::highest;
  make();
  EXPECT_EQ(at(2, 5), 0);
  EXPECT_EQ(at(6, 5), 4);
  EXPECT_EQ(at(6, 6), ground(6, 6));
  EXPECT_EQ(at(25, 5.5), 1);
  EXPECT_EQ(vertices.size(), point_count + 3);
  EXPECT_EQ(vertices.back(), (std::array{25.0, 5.5, 1.0}));
  EXPECT_EQ(report.summary, "441 points, 820 triangles, 2 segments");
}

TEST_F(Hillside, ALineWithoutZIsDrapedAndEndsAtTheHull) {
  recipe.breaklines = {file_of({line_feature({{2.5, 4}, {2.5, 9}, {8, 9}, {8, 30}, {40, 30}})}),
                       file_of({line_feature({{-9, 0.5}, {29, 0.5}})})};
  make();
  EXPECT_EQ(area, 400);
  EXPECT_EQ(at(2.5, 4), ground(2.5, 4));
  EXPECT_EQ(at(8, 15), ground(8, 15));
  EXPECT_EQ(at(20, 0.5), (ground(20, 0) + ground(20, 1)) / 2);
  EXPECT_EQ(report.summary, "441 points, 806 triangles, 5 segments");
  EXPECT_TRUE(report.warnings.empty());
}

TEST_F(Hillside, WhereLinesCrossTheFirstWins) {
  recipe.breaklines = {
      file_of({line_feature({{4.5, 0.5}, {4.5, 9.5}}), line_feature({{0.5, 3.5, 1}, {8.5, 3.5, 9}}),
               line_feature({{2.5, 0.5, 7}, {2.5, 9.5, 7}})})};
  make();
  EXPECT_EQ(at(2.5, 3.5), 3);
  EXPECT_EQ(at(4.5, 3.5), 5);
  EXPECT_TRUE(report.summary.ends_with("3 segments (2 crossings)")) << report.summary;
  EXPECT_EQ(report.warnings.at(0), recipe.breaklines[0].string() +
                                       ": at (2.5, 3.5), feature 2 at a height of 7 crosses or "
                                       "meets feature 1 at 3, which wins");
  recipe.crossings = Crossings::refuse;
  EXPECT_TRUE(fails([&] { make(); }, "crosses feature", ErrorCode::crossing_segments));
  recipe.breaklines = {file_of({line_feature({{-9, 0.5}, {29, 0.5}})})};
  EXPECT_NO_THROW(make());
}

TEST_F(Hillside, ALineThatACrossingBendsStillWinsOverThePointsOnIt) {
  const std::string road = line_feature({{0, 1, 5}, {18, 7, 5}});
  for (int east = 5; east < 12; ++east) {
    const std::string other = line_feature({{4, 0, 5}, {east + 0.1, 17, 5}});
    for (const auto& features : {std::vector{road, other}, std::vector{other, road}}) {
      recipe.breaklines = {file_of(features)};
      make();
      for (int step = 0; step <= 6; ++step) EXPECT_EQ(at(3 * step, 1 + step), 5) << east;
      EXPECT_EQ(at(3, 3), ground(3, 3));
    }
    recipe.breaklines = {file_of({other})};
    recipe.lakes = {file_of({polygon_feature({{{0, 1, 5}, {18, 7, 5}, {0, 12, 5}}})})};
    make();
    for (int step = 0; step <= 6; ++step)
      EXPECT_TRUE(!has(3 * step, 1 + step) || at(3 * step, 1 + step) == 5) << east;
    recipe.lakes.clear();
  }
}

TEST_F(Hillside, AClipThroughACornerThatALineJustMissesLeavesTheLakeFlat) {
  recipe.inputs = {folder.write("flat.xyz",
                                "500000 4100000 25\n500001.2 4100000 25\n"
                                "500001.2 4100001.2 25\n500000 4100001.2 25\n")};
  recipe.lakes = {file_of({polygon_feature(
      {{{500000.2, 4100001.1, 7}, {500000.7, 4100000.5, 7}, {500001, 4100001.1, 7}}})})};
  recipe.breaklines = {
      file_of({line_feature({{500000.8, 4100000.4, 25}, {500000.6, 4100000.6, 25}})})};
  recipe.clip = {file_of({polygon_feature({rectangle(500000.7, 4100000.1, 500001.2, 4100001.2)})})};
  make();
  EXPECT_EQ(at(500000.7, 4100000.5), 7);
}

TEST_F(Hillside, ALakeLosesItsPointsAndAnIslandKeepsThem) {
  recipe.lakes = {file_of(
      {polygon_feature({rectangle(2.5, 2, 15.5, 15.5, 0.1), rectangle(7.5, 7.5, 9.5, 9.5, 0.1)})})};
  recipe.breaklines = {file_of({line_feature({{0.5, 4.5, 50}, {5.5, 4.5, 50}})})};
  make();
  EXPECT_EQ(report.skipped, 13U * 14 - 4);
  EXPECT_FALSE(has(5, 5) || has(5, 2) || has(5.5, 4.5));
  EXPECT_EQ(at(8, 8), ground(8, 8));
  EXPECT_EQ(at(2.5, 4.5), 0.1);
  EXPECT_EQ(area, 400);

  recipe.trim.max_edge = 0.1;
  make();
  EXPECT_EQ(area, 13 * 13.5 - 4);
}

TEST_F(Hillside, SegmentsCrossLinesAndLeaveALakeFlat) {
  const auto row = [](int x, int y) { return 21 * x + y; };
  recipe.lakes = {file_of({polygon_feature({rectangle(2.5, 2.5, 9.5, 9.5, 7)})})};
  recipe.breaklines = {file_of({line_feature({{11, 14.5, 50}, {19, 14.5, 58}})})};
  // Two cross in the lake, where one of them ends, and the third crosses the breakline.
  recipe.segments =
      folder.write("pairs.txt", fmt::format("{} {}\n{} {}\n{} {}\n", row(0, 5), row(12, 5),
                                            row(6, 0), row(6, 8), row(15, 12), row(15, 17)));
  make();
  EXPECT_EQ(report.skipped, 7U * 7 - 1);
  for (const auto& [x, y] : {Place{2.5, 5}, {6, 5}, {6, 8}, {6, 2.5}}) EXPECT_EQ(at(x, y), 7);
  EXPECT_EQ(at(15, 14.5), 54);
  EXPECT_EQ(at(15, 15), ground(15, 15));
  EXPECT_EQ(area, 400);
  EXPECT_TRUE(report.summary.ends_with("8 segments (5 crossings)")) << report.summary;

  recipe.crossings = Crossings::refuse;
  recipe.segments = folder.write("one.txt", fmt::format("{} {}\n", row(15, 12), row(15, 17)));
  EXPECT_TRUE(fails([&] { make(); }, "a breakline or shore and segment 0 (line 1,",
                    ErrorCode::crossing_segments));
}

TEST_F(Hillside, InsideHeedsTheSegmentsAndNotTheLines) {
  recipe.lakes = {file_of({polygon_feature({rectangle(2.5, 2.5, 9.5, 9.5)})})};
  recipe.segments = folder.write("ring.txt", "0 126\n126 132\n132 6\n6 0\n");
  recipe.inside = true;
  make();
  EXPECT_EQ(area, 36);
  EXPECT_EQ(at(6, 6), at(2.5, 2.5));
}

TEST_F(Hillside, LakesWithoutZThatOverlapAreOneAndStopAtTheHull) {
  recipe.lakes = {file_of({polygon_feature({rectangle(10.5, 10, 30, 30)}),
                           polygon_feature({rectangle(1.5, 16, 3.5, 18)})}),
                  file_of({polygon_feature({rectangle(6.5, 4, 12.5, 12)})})};
  make();
  EXPECT_EQ(area, 400);
  EXPECT_FALSE(has(11, 11) || has(10.5, 10) || has(30, 30));
  for (const auto& [x, y] : {Place{6.5, 4}, {12.5, 10}, {20, 10}, {20, 20}, {10.5, 20}})
    EXPECT_EQ(at(x, y), ground(6.5, 4)) << x << ' ' << y;
  EXPECT_EQ(at(3.5, 18), ground(1.5, 16));
  EXPECT_TRUE(report.warnings.empty());
}

TEST_F(Hillside, AClipIsAUnionAndInventsNoGround) {
  recipe.clip = {
      file_of({polygon_feature({rectangle(10.5, 10.5, 30, 30, 5)}),
               polygon_feature({rectangle(4.25, 4, 12.5, 12.5), rectangle(5, 5, 6, 6)})})};
  make();
  EXPECT_NEAR(area, 9.5 * 9.5 + 8.25 * 8.5 - 4 - 1, 1e-12);
  EXPECT_EQ(at(4.25, 7), ground(4.25, 7));
  EXPECT_EQ(at(10.5, 20), ground(10.5, 20));

  // Triangles are trimmed as they were before the cut.
  recipe.trim.max_edge = 1.4;
  make();
  EXPECT_EQ(report.triangles, 0U);
}

TEST_F(Hillside, RefusesLinesThatCannotBeMeant) {
  const auto far = file_of({polygon_feature({rectangle(500, 0, 600, 9)})});
  const auto open = file_of({line_feature({{1, 1}, {2, 2}})});
  for (auto* option : {&recipe.breaklines, &recipe.lakes, &recipe.clip}) {
    *option = {far};
    EXPECT_TRUE(fails([&] { make(); }, "probably in another coordinate system"));
    *option = {open};
    EXPECT_TRUE(option == &recipe.breaklines || fails([&] { make(); }, "is an open line"));
    recipe.output = folder / "mesh.npy";
    EXPECT_TRUE(fails([&] { make(); }, "npy holds only indices", ErrorCode::invalid_argument));
    recipe.output = open;
    EXPECT_TRUE(fails([&] { make(); }, "is the input file", ErrorCode::invalid_argument));
    recipe.output = folder / "mesh.obj";
    option->clear();
  }
  recipe.lakes = {file_of({polygon_feature({rectangle(-1, -1, 21, 21)})})};
  EXPECT_TRUE(fails([&] { make(); }, "no point outside the lakes"));
  recipe.inputs = {folder.write("line.xyz", "0 0 0\n1 1 1\n")};
  EXPECT_TRUE(fails([&] { make(); }, "no surface to drape them on"));
  EXPECT_FALSE(std::filesystem::exists(recipe.output));
}

TEST_F(Hillside, LinesThatOverlapAreForcedOnce) {
  recipe.breaklines = {file_of(std::vector(50, line_feature({{0, 3, 7}, {20, 3, 7}})))};
  const io::Context context{recipe,
                            io::formats()[0],
                            {},
                            io::Stages({}),
                            io::Memory(std::make_shared<io::Budget>(recipe, Options{}), 1)};
  const io::LineFiles lines(context);
  EXPECT_EQ(io::Linework(lines, nullptr, context).settled().pieces.size(), 1U);
  make();
  EXPECT_EQ(at(10, 3), 7);
}

TEST_F(Hillside, LinesThatFillTheMemoryAreNamedWithWhatTheyNeed) {
  Positions zigzag;
  for (int i = 0; i < 20'000; ++i) zigzag.push_back({i / 1000.0, 1 + i % 2 / 2.0, 7});
  recipe.breaklines = {file_of({line_feature(zigzag)})};
  io::Cloud cloud{.has_z = true};
  for (int i = 0; i < 22'500; ++i)
    cloud.points.push_back({std::floor(i / 150.0) / 7, i % 150 / 7.0, 7});
  io::write_points(recipe.inputs[0], cloud);
  // Each refusal gives a larger limit, until one does.
  recipe.memory_limit = 8 << 20;
  for (int tries = 0; !std::filesystem::exists(recipe.output); ++tries) {
    ASSERT_LT(tries, 4);
    try {
      io::make(recipe);
      EXPECT_GT(tries, 0);
    } catch (const Error& error) {
      const std::string message = error.what();
      ASSERT_TRUE(message.starts_with("holding")) << message;
      const double mebibytes = std::stod(message.substr(message.find("at least ") + 9));
      recipe.memory_limit = static_cast<std::size_t>(mebibytes * (1 << 20));
    }
  }
}

TEST_F(Hillside, PartsLeaveRoomForTheTrianglesAlongAClip) {
  io::Cloud cloud{.has_z = true};
  for (int i = 0; i < 40'000; ++i)
    cloud.points.push_back({std::floor(i / 200.0) / 10, i % 200 / 10.0, 7});
  io::write_points(recipe.inputs[0], cloud);
  std::vector<std::string> plots;
  for (const double x : {1.05, 7.05, 13.05}) {
    for (const double y : {1.05, 7.05, 13.05})
      plots.push_back(polygon_feature({rectangle(x, y, x + 5, y + 5)}));
  }
  recipe.clip = {file_of(plots)};
  recipe.memory_limit = 8 << 20;
  make();
  EXPECT_NEAR(area, 9 * 25, 1e-6);
}

TEST_F(Hillside, ReportsEachStageAndStopsInAny) {
  recipe.lakes = {file_of({polygon_feature({rectangle(2, 2, 5, 5)})})};
  recipe.clip = {file_of({polygon_feature({rectangle(3, 3, 9, 9)})})};
  std::vector<double> fractions;
  report =
      io::make(recipe, {.progress = [&](const Progress& p) { fractions.push_back(p.fraction); }});
  EXPECT_TRUE(std::ranges::is_sorted(fractions));
  for (const io::Report::Stage& stage : report.stages) {
    std::stop_source stop;
    const auto cancel = [&](const Progress& p) {
      if (p.stage == stage.name) stop.request_stop();
    };
    EXPECT_TRUE(
        fails([&] { io::make(recipe, {.stop_token = stop.get_token(), .progress = cancel}); },
              "cancelled", ErrorCode::cancelled));
  }
}

}  // namespace
}  // namespace naw::test
