#include <cmath>

#include "formats/failure.hpp"
#include "formats/samples.hpp"
#include "support/files.hpp"

namespace naw::test {
namespace {

Rows points_as(const std::string& format, std::string_view bytes) {
  return io::parse(bytes, "in", {.format = format}).points;
}

testing::AssertionResult refused_as(const std::string& format, std::string_view bytes,
                                    std::string_view words) {
  return refused(bytes, words, ErrorCode::bad_file, {.format = format});
}

std::string with_line_ends(std::string_view text, std::string_view end) {
  std::string changed;
  for (const char& c : text) changed += c == '\n' ? end : std::string_view(&c, 1);
  return changed;
}

TEST(Formats, AreToldByContentOrDemanded) {
  for (const auto& [name, format, bytes] : samples()) {
    SCOPED_TRACE(name);
    EXPECT_NO_THROW(EXPECT_EQ(io::parse(bytes, "in.txt").points, sample_points));
    EXPECT_NO_THROW(EXPECT_EQ(points_as(format, bytes), sample_points));
  }
  EXPECT_EQ(io::parse(sample("ply_ascii"), "in.obj").points, sample_points);
  EXPECT_EQ(io::parse(sample("off").substr(4), "in.OFF").points, sample_points);
  EXPECT_TRUE(
      refused("", "'dxf' is not one of text, las", ErrorCode::invalid_argument, {.format = "dxf"}));
  for (const char* format : {"las", "ply", "pcd", "npy", "obj", "off", "stl", "ptx", "qhull"}) {
    EXPECT_TRUE(refused_as(format, with_line_ends(std::string(50, '\n'), "0.5 2 3\n"), ""))
        << format;
  }
}

TEST(Formats, TextIsReadHoweverItWasSaved) {
  std::vector<Sample> all = text_samples();
  all.push_back(ply_samples()[0]);
  for (const auto& [name, format, bytes] : all) {
    std::string wide = "\xff\xfe";
    for (const char c : bytes) wide += packed(c, '\0');
    for (const std::string& saved :
         {wide, "\ufeff" + bytes, "\n" + bytes + "\x1a", bytes.substr(0, bytes.size() - 1),
          with_line_ends(bytes, "\r\n"), with_line_ends(bytes, "\r"),
          with_line_ends(bytes, " \n\n")}) {
      EXPECT_NO_THROW(EXPECT_EQ(io::parse(saved, "in").points, sample_points) << saved) << saved;
    }
  }
}

TEST(Formats, EveryCutOfABinaryFileIsRefused) {
  std::vector<Sample> all = binary_samples();
  all.insert(all.end(), {ply_samples()[2], ply_samples()[3]});
  all.back().bytes.resize(all.back().bytes.size() - 13);  // Its face may be cut.
  for (const auto& [name, format, bytes] : all) {
    // LAS is read as long as its points are whole.
    const std::size_t needed = format == "las" ? bytes.rfind("LASF_Projection") - 2 : bytes.size();
    for (std::size_t size = 0; size < needed; ++size) {
      EXPECT_TRUE(refused_as(format, bytes.substr(0, size), "")) << name << ' ' << size;
    }
  }
}

TEST(Formats, NameThePlaceAndTheCause) {
  const char* cases[][4] = {
      {"ply_ascii", "vertex 3", "vertex -3", "line 6: 'element vertex -3' needs a whole number"},
      {"ply_ascii", "6 0 4000.25", "6 4000.25", "line 14: expected 4 values, but found 3"},
      {"ply_ascii", "double x", "quad x", "line 9: 'property quad x' has an unknown type"},
      {"ply_ascii", "double x", "double u", "do not name x and y"},
      {"ply_ascii_lists", "6 2 1", "6 9 1", "'9' is not the length of the list"},
      {"ply_little", "vertex 3", "vertex 2", "15 bytes more than its header counts"},
      {"ply_little", "float y", "list char char y", "the coordinate 'y' is a list"},
      {"pcd_ascii", "POINTS 3", "POINTS 4", "POINTS is 4, but WIDTH and HEIGHT make 3"},
      {"pcd_binary", "SIZE 1 8", "SIZE 8", "4 FIELDS, but 3"},
      {"pcd_binary", "COUNT 2 1", "COUNT 2 4611686018427387904", "overflows"},
      {"pcd_binary", "F F I", "F F F", "z has the type 'f' of 2 bytes"},
      {"pcd_lzf", "p\x60", "p\x80", "the compressed data holds 49 bytes"},
      {"npy_rows", "(3, 3)", "(1, 9)", "ReadOptions::columns"},
      {"npy_rows", "(3, 3)", "(9,)  ", "not a row a point"},
      {"npy_rows", "<f4", "|O4", "'|O4' is not read"},
      {"obj", "v 7 8 -9", "v 7 8", "line 7: expected 4 values"},
      {"obj", "v 7 8 -9", "v7 8 -9", "line 7: 'v7 8 -9' is not a statement"},
      {"off", "3 1 0", "4 1 0", "line 7: rows are missing, and this one may be a face"},
      {"off", "OFF", "4OFF", "other dimensions"},
      {"stl_ascii", "endsolid a", "", "truncated"},
      {"stl_ascii", "vertex 7", "vortex 7", "line 6: 'vortex 7 8 -9' is not a line of STL"},
      {"stl_ascii", "vertex 7 8 -9", "", "2 vertices do not make whole facets"},
      {"pts", "3\n", "2\n", "line 4: this row is beyond the 2 that its scan counts"},
      {"ptx", "0 0 0 1", "nan 0 0 1", "line 10: the scan's pose is not finite"},
      {"qhull_rbox", "\n3\n", "\n2\n", "counts 2 points, but the file holds 3"},
  };
  const std::vector<Sample> all = samples();
  for (const auto& [name, from, to, words] : cases) {
    const Sample& file = *std::ranges::find(all, name, &Sample::name);
    EXPECT_TRUE(refused_as(file.format, replaced(file.bytes, from, to), words)) << words;
  }
}

TEST(Formats, NonFinitePointsFailOrAreSkipped) {
  const std::string nan = packed(std::nan(""));
  for (const std::string& bytes : {replaced(sample("ply_little"), packed(4000.25), nan),
                                   replaced(sample("npy_fields"), packed(4000.25), nan),
                                   replaced(sample("obj"), "4000.25", "inf")}) {
    EXPECT_TRUE(refused(bytes, "ReadOptions::skip_invalid", ErrorCode::non_finite));
    EXPECT_EQ(io::parse(bytes, "in", {.skip_invalid = true}).skipped, 1U);
  }
  for (const std::string& bytes : {replaced(sample("pcd_binary"), packed(4000.25), nan),
                                   replaced(sample("pcd_ascii"), "4000.25", "nan"),
                                   replaced(sample("ptx"), "4000.25 5 6", "0 0 0")}) {
    const io::Cloud cloud = io::parse(bytes, "in");
    EXPECT_EQ(cloud.skipped, 1U);
    EXPECT_TRUE(std::isnan(cloud.points.at(1)[2]));
    EXPECT_EQ(cloud.points.at(2), sample_points[2]);
  }
}

TEST(Formats, OptionsApplyOrAreRefused) {
  const io::Cloud plan = io::parse(sample("ply_little"), "in", {.columns = {"y", "z"}});
  EXPECT_EQ(plan.points, (Rows{{-2, 3, 0}, {5, 6, 0}, {8, -9, 0}}));
  EXPECT_FALSE(plan.has_z);
  EXPECT_TRUE(refused(sample("obj"), "ReadOptions::columns does not", ErrorCode::bad_file,
                      {.columns = {"1", "2"}}));
  EXPECT_TRUE(
      refused(sample("ply_ascii"), "ReadOptions::classes", ErrorCode::bad_file, {.classes = {2}}));
}

TEST(Formats, TextIsTheNearestDoubleWhateverItsType) {
  EXPECT_EQ(points_as("ply", replaced(sample("ply_ascii"), "1.5 -2", "1.5 0.1"))[0][1], 0.1);
  EXPECT_EQ(points_as("pcd", replaced(sample("pcd_ascii"), "1.5 -2", "1.5 0.1"))[0][1], 0.1);
}

TEST(Obj, JoinsContinuedLines) {
  EXPECT_EQ(points_as("obj", "# a \\\nv 1 \\\r\n2 \\\n3\nf 1 \\\n1 1\n"), (Rows{{1, 2, 3}}));
}

TEST(Scans, FollowOneAnotherInACommonFrame) {
  EXPECT_EQ(points_as("pts", "1\n1 2 3\n2\n4 5 6 0\n7 8 9 0\n"),
            (Rows{{1, 2, 3}, {4, 5, 6}, {7, 8, 9}}));
  const std::string turned = replaced(sample("ptx"), "1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 1",
                                      "0 1 0 0\n-1 0 0 0\n0 0 1 0\n10 20 30 1");
  EXPECT_EQ(points_as("ptx", sample("ptx") + turned).at(3), (Rows::value_type{12, 21.5, 33}));
}

TEST(Qhull, TakesDimensionAndCountInEitherOrder) {
  for (const char* header : {"2\n3\n", "3\n2\n", "2 3\n", "3 2\n", "title\n2 remark 7\n3 # n\n"}) {
    const io::Cloud cloud =
        io::parse(std::string(header) + "0 0\n1 0\n0 1\n", "in", {.format = "qhull"});
    EXPECT_EQ(cloud.points, (Rows{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}})) << header;
    EXPECT_FALSE(cloud.has_z);
  }
  EXPECT_EQ(points_as("qhull", "3\n2\n1 2 3\n4 5 6\n"), (Rows{{1, 2, 3}, {4, 5, 6}}));
  EXPECT_EQ(points_as("qhull", "2\n0\n"), Rows{});
  EXPECT_TRUE(refused("4 rbox 1 D4\n1\n1 2 3 4\n", "dimension 4"));
  EXPECT_TRUE(refused_as("qhull", "1\n3\n1\n2\n3\n", "dimension 1"));
}

TEST(Paper, ItsFirstLineSaysThatNoColumnIsAnId) {
  EXPECT_EQ(io::parse("3 3 points\n1 0.5 0\n2 1.5 0\n3 0.5 1\n", "in").points.size(), 3U);
}

TEST(Las, SelectsClassesAndKeepsRows) {
  for (const char* name : {"las_1", "las_6"}) {
    const io::Cloud ground = io::parse(sample(name), "in", {.classes = {2}});
    EXPECT_EQ(ground.skipped, 1U);
    EXPECT_TRUE(std::isnan(ground.points.at(1)[0]));
    EXPECT_EQ(ground.points.at(2), sample_points[2]);
    EXPECT_EQ(io::parse(sample(name), "in", {.classes = {5, 2}}).points, sample_points);
  }
}

TEST(Las, KeepsTheCoordinateSystem) {
  const io::CoordinateSystem system = io::parse(sample("las_6"), "in").coordinate_system;
  EXPECT_EQ(system.geo_keys, (std::vector<std::uint16_t>{1, 1, 0, 1, 3072, 0, 1, 32610}));
  EXPECT_EQ(system.geo_doubles, std::vector{0.5});
  EXPECT_EQ(system.geo_ascii, std::string("a|") + '\0');
  EXPECT_EQ(system.wkt, "PROJCS[]");
}

TEST(BigText, KeepsOrderAndReportsTheFirstError) {
  constexpr std::size_t count = 600'000;  // More than one wave of chunks.
  std::string text;
  for (std::size_t row = 0; row < count; ++row) text += std::to_string(row) + " 0.5\n";
  const Rows rows = io::parse(text, "in").points;
  ASSERT_EQ(rows.size(), count);
  for (std::size_t row = 0; row < count; ++row) ASSERT_EQ(rows[row][0], double(row));
  text = replaced(text, "\n500000 0.5", "\n500000 nan");
  for (const std::string later : {"\n500001", "\n520000", "\n599999"}) {
    text = replaced(text, later, later + '?');
  }
  try {
    ADD_FAILURE() << io::parse(text, "in").points.size() << " rows and no error";
  } catch (const Error& error) {
    EXPECT_EQ(error.row(), 500'000U);
    EXPECT_TRUE(std::string(error.what()).starts_with("in: line 500001: y is 'nan'"));
  }
}

TEST(Pcd, ReadsARealOrganisedCloud) {
  const auto path = shared_data("data/pcd/table_scene_mug_stereo_textured.pcd");
  if (!path) GTEST_SKIP() << "no test data";
  const io::Cloud cloud = io::read(*path);
  EXPECT_EQ(cloud.points.size(), 307'200U);
  EXPECT_EQ(cloud.skipped, 97'920U);
}

}  // namespace
}  // namespace naw::test
