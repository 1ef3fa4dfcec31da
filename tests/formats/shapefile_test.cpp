#include "formats/crs/compare.hpp"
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
  EXPECT_EQ(lines_of(5), (Listed{"1/0: 0 0, 1 0, 0 1, 0 0", "1/1: 5 5, 6 6, 5 5"}));
  EXPECT_EQ(lines_of(15), (Listed{"1/0: 0 0 1, 1 0 2, 0 1 3, 0 0 1", "1/1: 5 5 5, 6 6 6, 5 5 5"}));
  EXPECT_EQ(lines_of(23), lines_of(3));
  EXPECT_EQ(lines_of(25), lines_of(5));
  EXPECT_EQ(read(shapefile_of({})).warnings.size(), 1);
}

TEST_F(Shapefile, HeightsThatAreNoDataAreNone) {
  const auto with_z = [](double a, double b) {
    return shapefile_of({shape_record(13, {{{1, 2, a}, {3, 4, b}}})});
  };
  EXPECT_EQ(listed(read(with_z(-1e39, NAN))), Listed{"0/0: 1 2, 3 4"});
  EXPECT_EQ(listed(read(with_z(0, -1e39))), Listed{"0/0: 1 2 0, 3 4 nan"});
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
  folder_.write("a.dbf", dbase_of("ID", {"*  1", "   2"}));
  EXPECT_EQ(listed(read(both)), Listed{"1/0: 5 6, 7 8"});
}

TEST_F(Shapefile, CountsRecordsByTheHeaderOfItsIndex) {
  const ShapefileBytes both = shapefile_of({first_, second_});
  const std::string one = shapefile_of({first_}).shx, none = shapefile_of({}).shx;
  for (const std::string& rest : {std::string(20, '\0'), both.shx.substr(108)})
    EXPECT_EQ(listed(read({both.shp, one + rest})), Listed{"0/0: 1 2, 3 4"});
  EXPECT_EQ(read({both.shp, none + both.shx.substr(100)}).lines.size(), 2);
}

TEST_F(Shapefile, WithoutAnIndexIsComparedWithItsTable) {
  const std::filesystem::path path = folder_.write("b.shp", shapefile_of({first_, second_}).shp);
  folder_.write("b.dbf", dbase_of("ID", {"   1", "   2"}));
  EXPECT_EQ(io::read_lines(path).warnings, Listed{});
  folder_.write("b.dbf", dbase_of("ID", {"   1"}));
  EXPECT_TRUE(io::read_lines(path).warnings.at(0).starts_with("it has no .shx file, and holds 2"));
}

TEST_F(Shapefile, ReadsNullRecordsOfAnyLength) {
  const std::string null = shape_record(0, {});
  ShapefileBytes overstated = shapefile_of({null, first_, null});
  for (const std::size_t at : {std::size_t{107}, overstated.shp.size() - 5})
    overstated.shp[at] = 12;
  overstated.shx[107] = overstated.shx[123] = 12;
  const ShapefileBytes padded = shapefile_of({null + std::string(20, '\0'), first_, null});
  for (const ShapefileBytes& bytes : {overstated, padded}) {
    EXPECT_EQ(listed(read(bytes)), Listed{"1/0: 1 2, 3 4"});
    EXPECT_EQ(listed(read({bytes.shp, ""})), Listed{"1/0: 1 2, 3 4"});
  }
}

TEST_F(Shapefile, TakesHeightsFromItsTable) {
  folder_.write("b.DBF", dbase_of("ELEV", {" 7.5", " ***"}));
  const io::LineFile file =
      io::read_lines(folder_.write("b.shp", shapefile_of({first_, second_}).shp), {}, "elev");
  EXPECT_EQ(listed(file), (Listed{"0/0: 1 2 7.5, 3 4 7.5", "1/1: 5 6, 7 8"}));
  EXPECT_EQ(file.warnings, Listed{"features have no value for `z_field`: 1, in feature 1"});
}

TEST_F(Shapefile, UnitesOuterRingsAndKeepsHoles) {
  const auto outer = [](double low, double high) -> Rows {
    return {{low, low, 0}, {low, high, 0}, {high, high, 0}, {high, low, 0}, {low, low, 0}};
  };
  const auto hole = [&](double low, double high) {
    Rows ring = outer(low, high);
    std::ranges::reverse(ring);
    return ring;
  };
  // Each ring as its region and its least x.
  const auto regions = [&](const std::vector<Rows>& rings) {
    std::string text;
    for (const io::Line& line : read(shapefile_of({shape_record(5, rings)})).lines)
      text += fmt::format("{}:{} ", line.region, line.points[0][0]);
    return text;
  };
  EXPECT_EQ(regions({outer(0, 6), outer(4, 9)}), "0:0 1:4 ");
  EXPECT_EQ(regions({outer(0, 6), outer(0, 6)}), "0:0 1:0 ");
  EXPECT_EQ(regions({outer(0, 6), outer(4, 9), hole(1, 2), hole(7, 8)}), "0:0 0:1 1:4 1:7 ");
  EXPECT_EQ(regions({hole(1, 8), outer(0, 9), outer(2, 5), outer(4, 7)}), "0:1 0:0 1:2 2:4 ");
  EXPECT_EQ(regions({outer(0, 9), hole(5, 8), outer(7, 12)}), "0:0 0:5 1:7 ");
  const Rows bay = {{0, 0, 0}, {0, 9, 0}, {3, 9, 0}, {3, 3, 0}, {6, 3, 0},
                    {6, 9, 0}, {9, 9, 0}, {9, 0, 0}, {0, 0, 0}};
  const Rows bridge = {{1, 5, 0}, {1, 7, 0}, {8, 7, 0}, {8, 5, 0}, {1, 5, 0}};
  EXPECT_EQ(regions({bay, bridge}), "0:0 1:1 ");
  // Holes that turn the wrong way, and one that strays outside.
  EXPECT_EQ(regions({outer(0, 9), outer(1, 2)}), "0:0 0:1 ");
  EXPECT_EQ(regions({hole(0, 9), outer(1, 2), hole(3, 4)}), "0:0 0:1 0:3 ");
  EXPECT_EQ(regions({outer(0, 9), hole(7, 10)}), "0:0 0:7 ");
}

TEST_F(Shapefile, FindsItsFilesInAnyCase) {
  folder_.write("A.SHX", shapefile_of({first_}).shx);
  folder_.write("A.Prj", "nonsense");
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
  for (const char* name : {"b.shp", "c.gpkg"}) {
    const io::LineFile copy = io::read_lines(folder_ / name);
    EXPECT_EQ(listed(unwound(copy)), listed(unwound(source))) << name;
    EXPECT_EQ(io::compare_systems(copy.coordinate_system, source.coordinate_system),
              io::Likeness::same)
        << name;
  }
}

}  // namespace
}  // namespace naw::test
