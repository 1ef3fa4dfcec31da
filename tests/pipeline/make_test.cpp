#include <sys/stat.h>
#include <set>

#include <naw/naw.hpp>
#include <naw/pipeline.hpp>

#include "formats/failure.hpp"
#include "pipeline/recipe/options.hpp"
#include "support/files.hpp"
#include "support/laz_encoder.hpp"
#include "support/lidar.hpp"
#include "support/obj.hpp"

namespace naw::test {
namespace {

using io::Product;

class Make : public testing::Test {
 protected:
  /// Of the ground in a small tile.
  io::Recipe recipe(Product product, std::string_view output) const {
    return {.product = product,
            .inputs = {tile},
            .output = folder / output,
            .read = {.classes = {2}},
            .cell = 5};
  }

  TempFolder folder;
  std::filesystem::path tile =
      folder.write("tile.laz", compress_las(las_of(lidar_points(9000)), {.chunk_size = 2000}));
};

TEST_F(Make, NumbersVerticesByTheRowsOfTheFile) {
  const io::Report report = io::make(recipe(Product::delaunay, "tin.txt"));
  const io::Cloud cloud = io::read(tile, {.classes = {2}});
  const std::vector<Triangle> triangles = io::read_triangles(folder / "tin.txt");
  EXPECT_EQ(verify(Points2(cloud.points), triangles, {.skip_invalid = true}).fault, "");
  EXPECT_EQ(report.points, 9000U);
  EXPECT_EQ(report.skipped, cloud.skipped);
  EXPECT_EQ(report.triangles, triangles.size());

  io::make(recipe(Product::delaunay, "tin.ply"));
  io::write(folder / "by_hand.ply",
            {.points = cloud.points, .triangles = triangles, .has_z = true});
  EXPECT_TRUE(read_file(folder / "tin.ply") == read_file(folder / "by_hand.ply"));

  io::make(recipe(Product::hull, "hull.txt"));
  EXPECT_EQ(
      verify(Points3(cloud.points), io::read_triangles(folder / "hull.txt"), {.skip_invalid = true})
          .fault,
      "");
}

TEST_F(Make, GivesVoronoiCellsTheRowsOfTheFile) {
  io::Recipe cells = recipe(Product::voronoi, "cells.geojson");
  cells.inputs = {folder.write("in.txt", "0 0 -1\n0 0 1\n5 5 -1\n2 2 1\n")};
  cells.read = {.nodata = -1};
  io::make(cells);
  const std::string json = read_file(cells.output);
  EXPECT_NE(json.find(R"({"row":1,"area":2})"), json.npos) << json;
  EXPECT_NE(json.find(R"({"row":3,"area":2})"), json.npos) << json;
}

TEST_F(Make, CompactKeepsTheFacesAndOnlyTheirVertices) {
  for (io::Recipe mesh : {recipe(Product::delaunay, "a.obj"), recipe(Product::hull, "a.obj")}) {
    mesh.trim.max_edge = 2;
    mesh.polygons = true;
    io::make(mesh);
    const CanonicalObj all(read_file(mesh.output), CanonicalObj::by_place);
    EXPECT_EQ(all.vertices.size(), 9000U);
    mesh.compact = true;
    io::make(mesh);
    const CanonicalObj compact(read_file(mesh.output), CanonicalObj::by_place);
    EXPECT_TRUE(compact.faces == all.faces);
    std::set<std::string> used;
    for (const auto& face : all.faces) used.insert(face.begin(), face.end());
    EXPECT_EQ(compact.vertices.size(), used.size());

    mesh.output = folder / "a.npy";
    EXPECT_TRUE(
        fails([&] { io::make(mesh); }, "Recipe::compact renumbers", ErrorCode::invalid_argument));
  }
}

TEST_F(Make, ReportsEachStageAndStopsInAny) {
  const Engine engine({.threads = 2});
  for (const Product product :
       {Product::delaunay, Product::hull, Product::raster, Product::outline, Product::voronoi}) {
    std::vector<std::string> stages;
    std::vector<double> fractions;
    const auto note = [&](const Progress& progress) {
      if (stages.empty() || stages.back() != progress.stage) stages.emplace_back(progress.stage);
      fractions.push_back(progress.fraction);
    };
    const io::Report report = io::make(recipe(product, "whole"), {.progress = note});
    EXPECT_TRUE(std::ranges::equal(stages, report.stages, {}, {}, &io::Report::Stage::name));
    EXPECT_TRUE(std::ranges::is_sorted(fractions));
    EXPECT_EQ(fractions.back(), 1);

    for (const std::string& stage : stages) {
      std::stop_source stop;
      const auto cancel = [&](const Progress& p) { p.stage == stage&& stop.request_stop(); };
      const auto work = [&] {
        io::make(recipe(product, "stopped"), {.stop_token = stop.get_token(), .progress = cancel});
      };
      EXPECT_TRUE(fails([&] { engine.execute(work); }, "cancelled", ErrorCode::cancelled)) << stage;
    }
    EXPECT_EQ(folder.names(), (std::vector<std::string>{"tile.laz", "whole"}));
  }
}

TEST_F(Make, StopsWaitingForAPipe) {
  io::Recipe mesh = recipe(Product::delaunay, "out");
  mesh.inputs = {folder / "pipe"};
  ASSERT_EQ(mkfifo(mesh.inputs[0].c_str(), 0600), 0);
  const auto soon = std::chrono::steady_clock::now() + std::chrono::milliseconds(30);
  EXPECT_TRUE(
      fails([&] { io::make(mesh, {.deadline = soon}); }, "deadline", ErrorCode::deadline_exceeded));
}

TEST_F(Make, UsesThePoolOfTheEngineThatItRunsIn) {
  const Engine engine({.threads = 1});
  engine.execute([&] { io::make(recipe(Product::raster, "a.asc")); });
  EXPECT_GT(engine.retained_bytes(), 9000 * sizeof(double));
}

TEST_F(Make, RefusesARecipeThatCannotBeMade) {
  const auto refuses = [&](const io::Recipe& bad, std::string_view words) {
    return fails([&] { io::make(bad); }, words, ErrorCode::invalid_argument);
  };
  EXPECT_TRUE(refuses({.product = Product::raster, .inputs = {tile}, .output = folder / "a.asc"},
                      "needs Recipe::cell"));
  EXPECT_TRUE(
      refuses(recipe(Product::outline, "a.ply"), "give Recipe::format, one of geojson, svg"));
  EXPECT_TRUE(refuses({.inputs = {tile}}, "the output has no name"));
  EXPECT_TRUE(refuses({.output = folder / "a.ply"}, "input"));
  EXPECT_TRUE(refuses({.inputs = {tile}, .output = tile, .format = "ply"}, "is the input file"));
  EXPECT_TRUE(refuses({.inputs = {tile}, .output = folder / "a.ply", .trim = {.max_edge = NAN}},
                      "must be neither negative nor NaN"));
  const io::Recipe ids{.inputs = {folder.write("ids.txt", "1 5 5\n2 9 5\n3 5 9\n")},
                       .output = folder / "a.ply"};
  EXPECT_TRUE(fails([&] { io::make(ids); }, R"(say Recipe::read.columns = {"2", "3"} or)"));
}

TEST(Messages, NameOnlyOptionsOfTheTableAndNoFlags) {
  std::size_t mentions = 0;
  for (const auto& entry :
       std::filesystem::recursive_directory_iterator(NAW_SOURCE_DIR "/engine")) {
    if (entry.path().extension() != ".cpp" || entry.path().filename() == "options.cpp") continue;
    std::istringstream lines(read_file(entry.path()));
    for (std::string line; std::getline(lines, line);) {
      if (line.find("// ") != line.npos || line.find('"') == line.npos ||
          line.find("```") != line.npos)
        continue;
      for (const io::Option& option : io::recipe_options())
        EXPECT_EQ(line.find(option.flag), line.npos) << line;
      for (std::size_t at = line.find('`'); at != line.npos;
           at = line.find('`', line.find('`', at + 1) + 1), ++mentions) {
        ASSERT_NE(line.find('`', at + 1), line.npos) << line;
        EXPECT_NE(io::find_option(line.substr(at + 1, line.find_first_of("=`", at + 1) - at - 1)),
                  nullptr)
            << line;
      }
    }
  }
  EXPECT_GT(mentions, 20U);
}

}  // namespace
}  // namespace naw::test
