// A survey in parts gives what one triangulation gives.
#include <cmath>
#include <numbers>
#include <set>

#include <naw/naw.hpp>
#include <naw/pipeline.hpp>

#include "formats/failure.hpp"
#include "formats/samples.hpp"
#include "support/files.hpp"
#include "support/laz_encoder.hpp"
#include "support/lidar.hpp"
#include "support/lines.hpp"
#include "support/obj.hpp"

namespace naw::test {
namespace {

using io::Product;

/// Some 1,500 points in a square of 40. `kind` is one of survey_kinds.
Rows survey_points(std::string_view kind, unsigned seed) {
  std::mt19937 random(seed);
  const auto real = [&](double most) { return most * static_cast<double>(random()) / 0x1p32; };
  Rows rows;
  for (int i = 0; i < 1600; ++i) {
    const auto [row, column] = std::div(i, 40);
    double x = column, y = row;
    if (kind == "scatter" || kind == "lake" || kind == "outlier") x = real(40), y = real(40);
    if (kind.ends_with("lake") && std::hypot(x - 18, y - 22) < 13) continue;
    if (kind == "L" && x > 9 && y > 9) continue;
    if (kind == "lines") x = i * 0.025, y = i % 4 == 0 ? 30 : i < 1200 ? 0 : x - 30;
    if (kind == "collinear") x = y = i * 0x1p-5;
    if (kind == "circle") x = 20 + 20 * std::cos(i), y = 20 + 20 * std::sin(i);
    if (kind == "centres") x = 500000.05 + x * 0.1, y = -4000000.05 + y * 0.1;
    if (kind == "outlier" && i == 700) x = -300;
    rows.push_back({x, y, std::round(real(800)) / 8});
    if (random() % 8 == 0) rows.push_back({x, y, std::round(real(800)) / 8});
  }
  if (seed % 2 == 0) std::ranges::shuffle(rows, random);
  return rows;
}

constexpr std::string_view survey_kinds[] = {"scatter", "grid",   "lake",      "grid lake",
                                             "L",       "lines",  "collinear", "circle",
                                             "centres", "outlier"};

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

  /// Calls check(kind, seed, limit) for many surveys, which it has written.
  template <class Check>
  void for_each_survey(const Check& check) const {
    unsigned seed = 0;
    for (const std::size_t limit : {1 << 12, 40 << 10, 80 << 10}) {
      for (const std::string_view kind : survey_kinds) {
        SCOPED_TRACE(std::string(kind) + " in " + std::to_string(limit));
        write_inputs(survey_points(kind, ++seed));
        check(kind, seed, limit);
      }
      ++seed;
    }
  }

  /// Lines with z that cross, reach beyond the points, end at them and pass through them, and lakes
  /// that overlap.
  void add_lines(io::Recipe& wanted, std::string_view kind, unsigned seed) const {
    std::mt19937 random(seed);
    const auto whole = [&](unsigned most) { return static_cast<double>(random() % most); };
    const auto at = [&](double x, double y, double z) -> std::vector<double> {
      if (kind == "centres") return {500000.05 + x * 0.1, -4000000.05 + y * 0.1, z};
      return {x, y, z};
    };
    const Rows points = survey_points(kind, seed);
    std::vector<std::string> lines, lakes;
    for (int i = 0; i < 4; ++i) {
      const auto [x, y, z] = points[random() % points.size()];
      const double row = whole(40), start = whole(20);
      lines.push_back(
          line_feature({{x, y, z + 1}, at(whole(100) / 2 - 5, whole(50) - 5, whole(99))}));
      lines.push_back(
          line_feature({at(start, row, 3), at(start + 17, row, 50), at(start + 9, row - 8, 7)}));
    }
    for (int i = 0; i < 2; ++i) {
      const double x = whole(25), y = whole(25), z = whole(99) / 10;
      lakes.push_back(polygon_feature(
          {{at(x, y, z), at(x + 12, y, z), at(x + 16.5, y + 13, z), at(x, y + 9, z)},
           {at(x + 2, y + 2, z), at(x + 7, y + 2, z), at(x + 4, y + 7.5, z)}}));
    }
    wanted.breaklines = {folder.write("lines.geojson", collection(lines))};
    if (seed % 4 != 3) wanted.lakes = {folder.write("lakes.geojson", collection(lakes))};
    if (wanted.product != Product::raster || seed % 2 == 0) return;
    const Positions clip = {at(3, 3, 0), at(60, 11, 0), at(20, 20, 0), at(3, 36.5, 0)};
    wanted.clip = {folder.write("clip.geojson", collection({polygon_feature({clip})}))};
  }

  static TrimOptions trim_for(unsigned seed) {
    return std::array<TrimOptions, 3>{
        {{}, {.max_edge = 1.5}, {.max_radius = std::numbers::sqrt2 / 2}}}[seed % 3];
  }

  TempFolder folder;
};

TEST_F(Parts, HaveTheTrianglesOfOneTriangulation) {
  for_each_survey([&](std::string_view /*kind*/, unsigned seed, std::size_t limit) {
    io::Recipe mesh = recipe(Product::delaunay, "a.obj");
    mesh.trim = trim_for(seed);
    mesh.duplicates = HeightRule(seed % 4);
    mesh.compact = seed % 5 < 2;
    const Made whole = made(mesh);
    const Made parts = made(mesh, limit, 1 + seed % 2);
    EXPECT_EQ(parts.summary, whole.summary);
    const auto corners = mesh.compact ? CanonicalObj::by_place : CanonicalObj::by_number;
    EXPECT_TRUE(CanonicalObj(parts.bytes, corners) == CanonicalObj(whole.bytes, corners));
  });
}

TEST_F(Parts, HaveTheSameCellsBitForBit) {
  for_each_survey([&](std::string_view kind, unsigned seed, std::size_t limit) {
    io::Recipe raster = recipe(Product::raster, "a.asc");
    raster.trim = trim_for(seed);
    raster.duplicates = HeightRule(seed % 4);
    raster.cell = kind == "centres" ? 0.1 : std::array{1.0, 0.7, 2.0 / 3, 2.0}[seed / 2 % 4];
    // Centres then lie on the points, the edges and the cuts.
    if (raster.cell == 1) raster.origin = {0.5, 0.5};
    const Made whole = made(raster);
    const Made parts = made(raster, limit, 1 + seed % 2);
    EXPECT_EQ(parts.summary, whole.summary);
    EXPECT_TRUE(parts.bytes == whole.bytes);
  });
}

TEST_F(Parts, WithLinesHaveTheSameTrianglesAndCells) {
  for_each_survey([&](std::string_view kind, unsigned seed, std::size_t limit) {
    for (io::Recipe wanted :
         {recipe(Product::delaunay, "a.obj"), recipe(Product::raster, "a.asc")}) {
      add_lines(wanted, kind, seed);
      wanted.trim = trim_for(seed);
      wanted.duplicates = HeightRule(seed % 4);
      wanted.compact = seed % 5 < 2;
      wanted.cell = kind == "centres" ? 0.1 : 1;
      if (wanted.cell == 1) wanted.origin = {0.5, 0.5};
      const Made whole = made(wanted);
      const Made parts = made(wanted, limit, 1 + seed % 2);
      EXPECT_EQ(parts.summary, whole.summary);
      const auto corners = wanted.compact ? CanonicalObj::by_place : CanonicalObj::by_number;
      EXPECT_TRUE(wanted.product == Product::raster
                      ? parts.bytes == whole.bytes
                      : CanonicalObj(parts.bytes, corners) == CanonicalObj(whole.bytes, corners));
    }
  });
}

TEST_F(Parts, RefuseByNameWhatNeedsTheWholeSurface) {
  write_inputs(survey_points("scatter", 1));
  const auto ring =
      folder.write("ring.geojson", collection({polygon_feature({{{5, 5}, {9, 5}, {5, 9}}})}));
  const auto refuses = [&](const io::Recipe& wanted, const std::string& words) {
    return fails([&] { made(wanted, 100 << 10); }, words + " cannot be made in parts",
                 ErrorCode::memory_limit);
  };
  io::Recipe mesh = recipe(Product::delaunay, "a.obj");
  mesh.clip = {ring};
  EXPECT_TRUE(refuses(mesh, "a mesh with Recipe::clip"));
  mesh.lakes = {ring};
  EXPECT_TRUE(refuses(mesh, "drapes the lines without z of " + ring.string()));
  mesh = recipe(Product::delaunay, "a.obj");
  mesh.segments = folder.write("pairs.txt", "0 1\n");
  EXPECT_TRUE(refuses(mesh, "Recipe::segments"));
}

TEST_F(Parts, HaveTheSameHull) {
  for_each_survey([&](std::string_view /*kind*/, unsigned seed, std::size_t limit) {
    io::Recipe hull = recipe(Product::hull, "a.obj");
    hull.planar = seed % 3 == 0;
    hull.polygons = seed % 3 == 1;
    hull.compact = seed % 5 < 3;
    const Made whole = made(hull);
    const Made parts = made(hull, limit, 1 + seed % 2);
    EXPECT_EQ(parts.summary, whole.summary);
    EXPECT_TRUE(CanonicalObj(parts.bytes, CanonicalObj::by_number) ==
                CanonicalObj(whole.bytes, CanonicalObj::by_number));
  });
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

TEST_F(Parts, ARowWiderThanABandIsPaintedInPieces) {
  write_inputs({{0, 0, 1}, {9000, 0, 2}, {9000, 2, 3}, {0, 2, 5}, {4000, 1, 8}, {5000, 1, 0}});
  io::Recipe raster = recipe(Product::raster, "a.asc");
  raster.cell = 1;
  EXPECT_TRUE(made(raster, 1 << 14).bytes == made(raster).bytes);
}

TEST_F(Parts, ABoxIsAWindowOfTheWholeRaster) {
  write_inputs(survey_points("lake", 1));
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
  write_inputs(survey_points("scatter", 1));
  for (io::Recipe whole : {recipe(Product::voronoi, "a"), recipe(Product::outline, "a"),
                           recipe(Product::delaunay, "a.svg")}) {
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
  write_inputs(survey_points("scatter", 1));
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
       {"b.lax", "b.prj", "b.las.aux.xml", "b.txt", "README.txt", "tiles.json", ".hidden"}) {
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
