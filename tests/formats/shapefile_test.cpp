#include "formats/crs/system.hpp"
#include "formats/line_checks.hpp"
#include "formats/line_samples.hpp"
#include "support/files.hpp"

namespace naw::test {
namespace {

class Shapefile : public testing::Test {
 protected:
  io::LineFile read(const ShapefileBytes& bytes) {
    folder_.write("a.shx", bytes.shx);
    return io::read_lines(folder_.write("a.shp", bytes.shp));
  }

  testing::AssertionResult is_refused(const ShapefileBytes& bytes, std::string_view words) {
    return faults([&] { return read(bytes); }, words);
  }

  TempFolder folder_;
  const std::string first_ = shape_record(3, {{{1, 2, 0}, {3, 4, 0}}});
  const std::string second_ = shape_record(3, {{{5, 6, 0}, {7, 8, 0}}});
};

TEST_F(Shapefile, ReadsPartsHeightsAndNulls) {
  const std::vector<Rows> parts = {{{0, 0, 1}, {1, 0, 2}, {0, 1, 3}, {0, 0, 1}},
                                   {{5, 5, 5}, {6, 6, 6}}};
  const auto lines_of = [&](int type) {
    return listed(read(shapefile_of({shape_record(0, {}), shape_record(type, parts)})));
  };
  EXPECT_EQ(lines_of(3), (Listed{"1/0: 0 0, 1 0, 0 1, 0 0", "1/1: 5 5, 6 6"}));
  EXPECT_EQ(lines_of(13), (Listed{"1/0: 0 0 1, 1 0 2, 0 1 3, 0 0 1", "1/1: 5 5 5, 6 6 6"}));
  EXPECT_EQ(lines_of(5), (Listed{"1/0: 0 0, 1 0, 0 1, 0 0", "1/0: 5 5, 6 6, 5 5"}));
  EXPECT_EQ(lines_of(15), (Listed{"1/0: 0 0 1, 1 0 2, 0 1 3, 0 0 1", "1/0: 5 5 5, 6 6 6, 5 5 5"}));
  EXPECT_EQ(lines_of(23), lines_of(3));
  EXPECT_EQ(lines_of(25), lines_of(5));
  EXPECT_EQ(read(shapefile_of({})).warnings.size(), 1);
}

TEST_F(Shapefile, HeightsThatAreNoDataAreNone) {
  const auto with_z = [](double a, double b) {
    return shapefile_of({shape_record(13, {{{1, 2, a}, {3, 4, b}}})});
  };
  EXPECT_EQ(listed(read(with_z(-1e39, NAN))), Listed{"0/0: 1 2, 3 4"});
  EXPECT_TRUE(is_refused(with_z(0, -1e39), "feature 0: the position (3, 4) has no z"));
  EXPECT_TRUE(is_refused(with_z(0, INFINITY), "not finite"));
}

TEST_F(Shapefile, NeedsNoIndexAndWritesNone) {
  const std::string padded = shapefile_of({first_, second_}).shp + std::string(20, '\0');
  EXPECT_EQ(listed(io::read_lines(folder_.write("b.shp", padded))),
            (Listed{"0/0: 1 2, 3 4", "1/1: 5 6, 7 8"}));
  EXPECT_EQ(folder_.names(), Listed{"b.shp"});
}

TEST_F(Shapefile, LeavesOutWhatAnEditorDeleted) {
  const ShapefileBytes both = shapefile_of({first_, second_});
  EXPECT_EQ(listed(read({both.shp, shapefile_of({first_}).shx})), Listed{"0/0: 1 2, 3 4"});
  folder_.write("a.dbf", std::string("\3\0\0\0\2\0\0\0\14\0\2\0*a b", 16));
  EXPECT_EQ(listed(read(both)), Listed{"1/0: 5 6, 7 8"});
}

TEST_F(Shapefile, FindsItsFilesInUpperCase) {
  folder_.write("A.SHX", shapefile_of({first_}).shx);
  folder_.write("A.PRJ", "nonsense");
  const io::LineFile file =
      io::read_lines(folder_.write("A.SHP", shapefile_of({first_, second_}).shp));
  EXPECT_EQ(file.lines.size(), 1);
  EXPECT_EQ(file.warnings, Listed{"its .prj file is not well-known text, and is ignored"});
}

TEST_F(Shapefile, RefusesDamageInSilence) {
  testing::internal::CaptureStderr();
  const ShapefileBytes whole = shapefile_of({first_, second_});
  for (std::size_t size = 4; size < whole.shp.size(); ++size) {
    EXPECT_TRUE(is_refused({whole.shp.substr(0, size), whole.shx}, "truncated"));
    EXPECT_TRUE(is_refused({whole.shp.substr(0, size), ""}, "truncated"));
  }
  EXPECT_TRUE(is_refused({whole.shp, whole.shx.substr(0, 108)}, ".shx file is truncated"));
  // The type, the counts of parts and points, and the first part's start.
  for (const std::size_t at : {0, 36, 40, 44}) {
    for (const std::int32_t lie : {-1, 7, 40'000'000, 0x7fffffff}) {
      std::string record = second_;
      io::store(&record[at], lie);
      EXPECT_TRUE(is_refused(shapefile_of({first_, record}), "feature 1: its record is damaged"));
    }
  }
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
}

/// GDAL may turn a ring round.
io::LineFile unwound(io::LineFile file) {
  for (io::Line& line : file.lines) {
    if (line.points[1] > line.points[line.points.size() - 2]) std::ranges::reverse(line.points);
  }
  return file;
}

TEST_F(Shapefile, AgreesWithGdal) {
  const auto in_folder = [&](std::string_view command) {
    const std::string line = fmt::format("cd '{}' && {}", folder_.path().string(), command);
    return std::system(line.c_str()) == 0;
  };
  if (!in_folder("ogr2ogr --version")) GTEST_SKIP() << "needs ogr2ogr";
  const io::LineFile source = io::read_lines(folder_.write("lake.geojson", R"({
    "crs": {"type": "name", "properties": {"name": "EPSG:26915"}}, "type": "Polygon",
    "coordinates": [[[0, 0, 1], [0, 9, 2], [9.25, 0, 3], [0, 0, 1]],
                    [[1, 1, 4], [2, 1, 5], [1, 2, 6], [1, 1, 4]]]})"));
  ASSERT_TRUE(in_folder("ogr2ogr -dim XYZM b.shp lake.geojson && ogr2ogr c.gpkg lake.geojson"));
  constexpr std::string_view advice = "ogr2ogr -f GeoJSON c.geojson ";
  EXPECT_TRUE(faults([&] { return io::read_lines(folder_ / "c.gpkg"); }, advice));
  ASSERT_TRUE(in_folder(fmt::format("{}c.gpkg", advice)));
  for (const char* name : {"b.shp", "c.geojson"}) {
    const io::LineFile copy = io::read_lines(folder_ / name);
    EXPECT_EQ(listed(unwound(copy)), listed(unwound(source))) << name;
    EXPECT_TRUE(io::same_system(copy.coordinate_system, source.coordinate_system)) << name;
  }
}

}  // namespace
}  // namespace naw::test
