// Surveys in parts: several inputs, windows, refusals and clean ends. any_size_test.cpp compares
// their products with those made at once.
#include <cmath>
#include <random>

#include <naw/naw.hpp>
#include <naw/pipeline.hpp>

#include "formats/failure.hpp"
#include "formats/samples.hpp"
#include "support/files.hpp"
#include "support/laz_encoder.hpp"
#include "support/lidar.hpp"

namespace naw::test {
namespace {

using io::Product;

/// Some 1,800 points in a square of 40, with duplicates, less those in a round gap.
Rows survey_points(double gap_radius = 0) {
  std::mt19937 random(1);
  const auto real = [&](double most) { return most * static_cast<double>(random()) / 0x1p32; };
  Rows rows;
  for (int i = 0; i < 1600; ++i) {
    const double x = real(40), y = real(40);
    if (std::hypot(x - 18, y - 22) < gap_radius) continue;
    rows.push_back({x, y, std::round(real(800)) / 8});
    if (random() % 8 == 0) rows.push_back({x, y, std::round(real(800)) / 8});
  }
  return rows;
}

class Parts : public testing::Test {
 protected:
  /// As three files that overlap, with an empty one among them.
  void write_inputs(const Rows& rows) const {
    std::filesystem::create_directory(folder / "in");
    const auto save = [&](const char* name, std::size_t from, std::size_t to) {
      io::write_points(folder / "in" / name,
                       {.points = {rows.data() + from, rows.data() + to}, .has_z = true});
    };
    save("a.xyz", 0, rows.size() / 2);
    save("b.xyz", 0, 0);
    save("c.xyz", rows.size() / 3, rows.size());
    save("d.xyz", rows.size() / 5, rows.size() / 4);
  }

  io::Recipe recipe(Product product, std::string_view output) const {
    return {.product = product,
            .inputs = {folder / "in"},
            .output = folder / output,
            .scratch = folder / "scratch"};
  }

  struct Made {
    std::string summary;
    std::string bytes;
  };

  /// In parts, if there is a limit.
  Made made(io::Recipe wanted, std::optional<std::size_t> limit = {}, unsigned threads = 1) const {
    wanted.memory_limit = limit;
    io::Report report;
    Engine({.threads = threads}).execute([&] { report = io::make(wanted); });
    EXPECT_EQ(std::ranges::count(report.stages, "frontier", &io::Report::Stage::name),
              limit ? 1 : 0);
    EXPECT_TRUE(!limit || std::filesystem::is_empty(folder / "scratch"));
    return {report.summary, read_file(wanted.output)};
  }

  TempFolder folder;
};

TEST_F(Parts, RefuseByNameWhatNeedsTheWholeSurface) {
  write_inputs(survey_points());
  io::Recipe mesh = recipe(Product::delaunay, "a.obj");
  mesh.segments = folder.write("pairs.txt", "0 1\n");
  EXPECT_TRUE(fails([&] { made(mesh, 100 << 10); }, "Recipe::segments cannot be made in parts",
                    ErrorCode::memory_limit));
}

TEST_F(Parts, OfOneFilteredFileHaveTheSameBytesOnAnyThreadCount) {
  io::Recipe mesh = recipe(Product::delaunay, "a.txt");
  mesh.inputs = {
      folder.write("a.laz", compress_las(las_of(lidar_points(70'000)), {.chunk_size = 9000}))};
  mesh.read.classes = {2};
  const Made parts = made(mesh, 1 << 20, 1);
  EXPECT_TRUE(made(mesh, 1 << 20, 3).bytes == parts.bytes);
  const io::Cloud cloud = io::read(mesh.inputs[0], mesh.read);
  EXPECT_EQ(
      verify(Points2(cloud.points), io::read_triangles(mesh.output), {.skip_invalid = true}).fault,
      "");
  for (const char* output : {"a.ply", "a.stl", "a.npy", "a.off"}) {
    mesh.output = folder / output;
    EXPECT_EQ(made(mesh, 1 << 20).bytes.size(), made(mesh).bytes.size()) << output;
  }
}

TEST_F(Parts, ManyCellsCutNoPointsAndARowMayBeWiderThanABand) {
  write_inputs({{0, 0, 1}, {3e5, 0, 2}, {3e5, 2, 3}, {0, 2, 5}, {4000, 1, 8}, {5000, 1, 0}});
  io::Recipe raster = recipe(Product::raster, "a.tif");
  raster.cell = 1;
  raster.breaklines = {
      folder.write("a.json", R"({"type":"LineString","coordinates":[[9,0.5],[2e5,1.5]]})")};
  const std::string expected = made(raster).bytes;
  raster.memory_limit = 1 << 14;
  EXPECT_EQ(io::make(raster).stages.at(1).name, "triangulate");
  EXPECT_TRUE(read_file(raster.output) == expected);
  EXPECT_TRUE(std::filesystem::is_empty(folder / "scratch"));
}

TEST_F(Parts, SkippedRowsDoNotWidenARaster) {
  io::Recipe raster = recipe(Product::raster, "a.asc");
  std::vector<io::laz::Point> points = lidar_points(3000);
  for (io::laz::Point& point : points) point.y += point.classification == 2 ? 0 : 50'000;
  raster.inputs = {folder.write("a.las", las_of(points))};
  raster.read.classes = {2};
  raster.cell = 10;
  const Made whole = made(raster);
  EXPECT_NE(whole.summary.find("10 by 10 cells"), std::string::npos) << whole.summary;
  EXPECT_EQ(made(raster, 20 << 10).summary, whole.summary);
}

TEST_F(Parts, LinesWithTooManyCrossingsAreRefused) {
  write_inputs(survey_points());
  std::string lines;
  for (int i = 0; i < 400; ++i) {
    lines += fmt::format("[[0,{0},1],[40,{0},1]],[[{0},0,1],[{0},40,1]],", (i + 0.5) / 10);
  }
  lines.pop_back();
  const auto file =
      folder.write("a.json", R"({"type":"MultiLineString","coordinates":[)" + lines + "]}");
  io::Recipe mesh = recipe(Product::delaunay, "a.ply");
  mesh.breaklines = {file};
  EXPECT_TRUE(fails([&] { made(mesh, 8 << 20); }, "the lines and their crossings",
                    ErrorCode::memory_limit));
}

TEST_F(Parts, ABoxIsAWindowOfTheWholeRaster) {
  write_inputs(survey_points(13));
  const auto cells_of = [](const std::string& grid) {
    std::vector<std::vector<std::string>> rows;
    std::istringstream lines(grid.substr(grid.find("-9999\n") + 6));
    for (std::string line; std::getline(lines, line);) {
      std::istringstream words(line);
      rows.emplace_back(std::istream_iterator<std::string>(words),
                        std::istream_iterator<std::string>());
    }
    return rows;
  };
  for (const double cell : {0.1, 1.0 / 3}) {
    io::Recipe raster = recipe(Product::raster, "a.asc");
    raster.cell = cell;
    const auto whole = cells_of(made(raster).bytes);
    const auto per_unit = static_cast<std::size_t>(std::lround(1 / cell));
    ASSERT_EQ(whole.size(), 40 * per_unit);
    raster.box = {7, 11, 19, 16};
    for (const std::optional<std::size_t> limit : {std::optional<std::size_t>(), {20 << 10}}) {
      const auto window = cells_of(made(raster, limit).bytes);
      ASSERT_EQ(window.size(), 5 * per_unit);
      for (std::size_t row = 0; row < window.size(); ++row) {
        EXPECT_TRUE(std::ranges::equal(
            window[row],
            std::span(whole[24 * per_unit + row]).subspan(7 * per_unit, 12 * per_unit)));
      }
    }
  }
}

TEST_F(Parts, RefuseWhatCannotFitAndSayWhatItNeeds) {
  write_inputs(survey_points());
  for (io::Recipe whole : {recipe(Product::voronoi, "a"), recipe(Product::delaunay, "a.svg")}) {
    whole.memory_limit = 100 << 10;
    EXPECT_TRUE(fails([&] { io::make(whole); },
                      "of memory, and the limit is 100K; Recipe::memory_limit raises it",
                      ErrorCode::memory_limit));
  }
  Rows ring;
  for (int i = 0; i < 70'000; ++i) ring.push_back({std::cos(i), std::sin(i), 0});
  write_inputs(ring);
  EXPECT_TRUE(fails([&] { made(recipe(Product::delaunay, "a"), 1 << 20); }, "or on one circle",
                    ErrorCode::memory_limit));
  write_inputs(Rows(70'000));
  EXPECT_TRUE(fails([&] { made(recipe(Product::delaunay, "a"), 1 << 20); }, "share one x and y",
                    ErrorCode::memory_limit));
  EXPECT_EQ(folder.names(), (std::vector<std::string>{"in", "scratch"}));
  EXPECT_TRUE(std::filesystem::is_empty(folder / "scratch"));
}

TEST_F(Parts, RefuseIndicesThatWouldOverflowBeforeAnyReading) {
  io::Recipe mesh = recipe(Product::delaunay, "a.ply");
  mesh.inputs = {folder.write("a.las", patched(las_of({}), 247, 3'000'000'000ULL))};
  EXPECT_TRUE(fails([&] { io::make(mesh); }, "ply cannot number 3000000000 vertices",
                    ErrorCode::too_many_points));
}

TEST_F(Parts, LeaveNothingAfterABadTileOrAStop) {
  write_inputs(survey_points());
  io::Recipe raster = recipe(Product::raster, "a.asc");
  raster.cell = 1;
  raster.memory_limit = 20 << 10;
  for (const std::string_view stage : {"read", "frontier", "finish", "write"}) {
    std::stop_source stop;
    const auto cancel = [&](const Progress& p) { p.stage == stage&& stop.request_stop(); };
    EXPECT_TRUE(
        fails([&] { io::make(raster, {.stop_token = stop.get_token(), .progress = cancel}); },
              "cancelled", ErrorCode::cancelled));
  }
  folder.write("in/e.xyz", "1 2 3\n4 five 6\n");
  EXPECT_TRUE(fails([&] { io::make(raster); }, "e.xyz: line 2"));
  EXPECT_EQ(folder.names(), (std::vector<std::string>{"in", "scratch"}));
  EXPECT_TRUE(std::filesystem::is_empty(folder / "scratch"));
}

TEST_F(Parts, SeveralInputsAreOneCloudWithTheirRowsEndToEnd) {
  std::filesystem::create_directory(folder / "in");
  folder.write("in/b.las", las_of(std::vector<io::laz::Point>{{100, 0, 0, 2, 1, 1, 1},
                                                              {100, 0, 0, 2, 0, 1, 1}}));
  folder.write("in/a.txt", "0 0 0\n");
  folder.write("in/licence_7.txt", "0 0 0\n");
  for (const char* sidecar :
       {"b.lax", "b.qpj", "b.las.aux.xml", "b.txt", "README.txt", "tiles.json", ".hidden"}) {
    folder.write("in/" + std::string(sidecar), "not points");
  }
  io::Recipe hull = recipe(Product::hull, "a.txt");
  hull.planar = true;
  hull.inputs.insert(hull.inputs.begin(), folder.write("z.txt", "0 1 0\n"));
  EXPECT_EQ(made(hull).bytes, "1 3 0\n");
  EXPECT_EQ(io::make(hull).points, 5U);

  hull.inputs = {folder / "in", folder.write("flat.txt", "5 5\n")};
  EXPECT_EQ(io::make(hull).warnings,
            std::vector{(folder / "flat.txt").string() + ": there is no z, which is taken as 0"});
  hull.inputs.pop_back();
  hull.output = folder / "in/out.txt";
  EXPECT_NE(io::make(hull).warnings.at(0).find("a later run would take it"), std::string::npos);
  hull.output = folder / "a.txt";
  hull.inputs = {folder / "z.txt", folder / "flat.txt"};
  hull.product = Product::raster;
  hull.cell = 1;
  hull.format = "asc";
  EXPECT_TRUE(fails([&] { io::make(hull); }, "flat.txt: there is no z to rasterise"));
}

TEST_F(Parts, DifferentCoordinateSystemsAreRefusedByName) {
  const std::string zone_10 = las_sample(1);
  io::Recipe mesh = recipe(Product::delaunay, "a.txt");
  mesh.inputs = {folder.write("a.las", zone_10), folder.write("b.las", zone_10),
                 folder.write("c.las", replaced(zone_10, packed(std::uint16_t{32610}),
                                                packed(std::uint16_t{32611})))};
  EXPECT_TRUE(
      fails([&] { io::make(mesh); }, "c.las: its coordinate system, EPSG:32611, is not that of " +
                                         (folder / "a.las").string() + ", EPSG:32610"));
}

}  // namespace
}  // namespace naw::test
