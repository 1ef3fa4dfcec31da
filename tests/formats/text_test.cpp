#include <bit>
#include <cmath>
#include <random>

#include "formats/failure.hpp"
#include "support/files.hpp"

namespace naw::test {
namespace {

using namespace std::string_literals;

Rows rows_of(std::string_view text, const io::ReadOptions& options = {}) {
  return io::parse(text, "in", options).points;
}

const Rows two_rows = {{1.5, -2, 3}, {4000.25, 5, 6}};

TEST(Text, ReadsEveryDialectAlike) {
  for (const char* text : {
           "1.5 -2 3\n4000.25 5 6\n",
           "  1.5 \t -2   3 \r\n\r\n4000.25 5 6\r\n\x1a",
           "1.5 -2 3\r4000.25 5 6",
           "\ufeff1.5,-2,3,\n,,,\n4000.25, 5, 6,\n",
           "sep=;\n1,5;-2;3\n4.000,25;5;6\n",
           "1,5 -2 3\n4000,25 5 6\n",
           "1,5\t-2\t3\n4 000,25\t5\t6\n",
           "1.5|-2|3\n4'000.25|5|6\n",
           "\"1.5\",\"-2\",\"3\"\n\"4,000.25\",\"5\",\"6\"\n",
           "+1.5 \u22122 3.\n4.00025D+03 .5e1 6\n",
           "\uff11\uff0e\uff15 \uff0d\uff12 3\n4000.25 5 6\n",
           "# made today\n1.5 -2 3 # first\n% a\n// b\n4000.25 5 6\n",
           "Survey 12 of 2024\n1.5 -2 3\n4000.25 5 6\n",
           "H\xf6hen, 2024, 7\n\nx,y,z\n1.5,-2,3\n4000.25,5,6\n",
           "```csv\nid,x,y,z\n-,m,(m),[ft]\n1,1.5,-2,3\n2,4000.25,5,6\n```\n",
           "id,Y,X,elev\n1,-2,1.5,3\n2,5,4000.25,6\n",
           "Lat;Lon;Alt\n-2;1.5;3\n5;4000.25;6\n",
           "Northing (m) Easting (m) Height (m)\n-2 1.5 3\n5 4000.25 6\n",
           "lon,lat,x,y,z\n0,0,1.5,-2,3\n0,0,4000.25,5,6\n",
           "n,lat,lon,E,h\n9,-2,1.5,7,3\n8,5,4000.25,7,6\n",
           "N,E,H\n-2,1.5,3\n5,4000.25,6\n",
           "lat lon alt\n-2\t1.5\t3\n5\t4000.25\t6\n",
           "time,x,y,z\n0.1 1.5 -2 3\n0.2 4000.25 5 6\n",
           "# time x y z\n# s m m m\n0.1 1.5 -2 3\n0.2 4000.25 5 6\n",
           "# Columns: time x y z\n0.1 1.5 -2 3\n0.2 4000.25 5 6\n",
           "# Columns: x y z\n1.5 -2 3\n4000.25 5 6\n",
           "# the x, y, z of each tree\n1.5 -2 3\n4000.25 5 6\n",
           "t/s,X/m,y_mm,Z..m.\n0.1,1.5,-2,3\n0.2,4000.25,5,6\n",
           "ball_x,ball_y,ball_z\n1.5,-2,3\n4000.25,5,6\n",
           "x,y,z,kind\n1.5,-2,3,\"\n4000.25,5,6,\"\n",
           "id,x,y,z\n#7,9,9,9\n8,1.5,-2,3\n#9,9,9,9\n10,4000.25,5,6\n",
           "name,x,y,z\n\"#a\",1.5,-2,3\n# b,9,9,9\nc,4000.25,5,6\n",
           "# Site: North East quarry\n1.5 -2 3\n4000.25 5 6\n",
           "# x y z\n# Source: lat lon grid\n1.5 -2 3\n4000.25 5 6\n",
           "# Coordinates are x, y in metres\n1.5 -2 3\n4000.25 5 6\n",
           "# columns are x y z intensity\n1.5 -2 3 9\n4000.25 5 6 9\n",
           "x,y,z,\n1.5,-2,3,a\n4000.25,5,6,b\n",
           "x_px,y_px,x,y,z\n0,0,1.5,-2,3\n0,0,4000.25,5,6\n",
           "name,centre_x,centre_y,centre_z\na,1.5,-2,3\nb,4000.25,5,6\n",
           "//Z Y X\n3 -2 1.5\n6 5 4000.25\n",
           "note,x,y,z\n\"a, \"\"b\"\"\n7,8,9\",1.5,-2,3\n12\" pipe,4000.25,5,6\n",
           "P1 1.5 -2 3 oak tree\nP2 4000.25 5 6 wall\n",
           "1.5 -2 3 255 0 0\n4000.25 5 6 0 0 255\n",
           "2\n1.5 -2 3\n4000.25 5 6\n",
           "2 3\n1.5 -2 3\n4000.25 5 6\n",
           "2 3 points\n1.5 -2 3\n4000.25 5 6\n",
           "3 rbox 2 D3\n2\n1.5 -2 3\n4000.25 5 6\n",
       }) {
    SCOPED_TRACE(text);
    EXPECT_NO_THROW(EXPECT_EQ(rows_of(text), two_rows));
  }
}

TEST(Text, DecodesWideEncodings) {
  const std::u16string text = u"\ufeffx\ty\tz\r\n1.5\t\u22122\t3\r\n4000.25\t5\t6\r\n";
  for (const std::size_t unit : {2, 4}) {
    for (const bool big : {false, true}) {
      std::string bytes;
      for (const std::uint32_t code : text) {
        for (std::size_t k = 0; k < unit; ++k) bytes += char(code >> 8 * (big ? unit - 1 - k : k));
      }
      EXPECT_EQ(rows_of(bytes), two_rows);
      EXPECT_TRUE(refused(bytes + 'x', "truncated"));
      if (unit == 2) {
        EXPECT_EQ(rows_of(bytes.substr(unit)), two_rows);
      }
    }
  }
}

TEST(Text, TwoColumnsHaveNoHeight) {
  const io::Cloud cloud = io::parse("1 2\n3 4\n", "in");
  EXPECT_EQ(cloud.points, (Rows{{1, 2, 0}, {3, 4, 0}}));
  EXPECT_FALSE(cloud.has_z);
}

TEST(Text, NoRowsIsNoError) {
  for (const char* text : {"", "\n \n", "# nothing\n", "x,y,z\n", "0\n"}) {
    EXPECT_EQ(rows_of(text), Rows{}) << text;
  }
}

TEST(Text, NamesTheLineAndTheCause) {
  const std::pair<std::string, const char*> cases[] = {
      {"1 2\n\n# c\n3 four\n5 6\n", "in: line 4: y is 'four', which is not a number"},
      {"1 2\r3 4x\r", "line 2: y is '4x'"},
      {"one 2\n3 4\n5 6\n", "line 1: x is 'one'"},
      {"1.5x 2.5x\n3 4\n", "line 1: x is '1.5x'"},
      {"1.5\n3 4\n5 6\n", "line 1: expected 2 values, but found 1"},
      {"1 2 3\n4 5\n6 7 8\n", "line 2: expected 3 values, but found 2"},
      {"1 2 3 9\n4 5 9\n6 7 8 9\n", "line 2: expected 4 values"},
      {"1 2\n3 4 5 6\n7 8\n", "line 2: expected 2 values, but found 4"},
      {"1,2\n#REF!,3\n4,5\n", "line 2: x is '#REF!'"},
      {"n,x,y\n\"a\nb\",1,2\nc,3,?\n", "line 4: y is '?'"},
      {"1.5;2.5\n3,5;4.5\n", "line 2: x is '3,5', whose decimal mark"},
      {"3\n1 2\n3 4\n", "line 1: this counts 3 points, but 2 follow"},
      {"5\n", "line 1: this counts 5 points, but 0 follow"},
      {"n,x,y\na,1,2\nb,3,4\nTotal,4,6\n\n", "line 4: the last row, 'Total', looks like a summary"},
      {"#REF!,#REF!\n1,2\n", "line 1: x is '#REF!'"},
      {"x,y\n-,-\n1,2\n", "line 2: x is '-'"},
      {"hello world\n", "line 1: expected rows of numbers"},
      {"x,y,X\n1,2,3\n", "columns 1 and 3 could both be x"},
      {"x y\n1 2 3\n", "line 1: the header has 2 names, but the rows have 3"},
      {"a,b,c,d\n5,2,3,4\n", "line 1: the header 'a,b,c,d' does not name x and y"},
      {"1 2\n3 \0\n"s, "line 2: a zero byte"},
      {"1 2\n3 \x1b[2J\n", "'\\x1b[2J'"},
      {"1 2\n" + std::string(2 << 20, '7'), "line 2: the line is longer than 1 MiB"},
      {"%time,field.x,field.y\n0.5,1,2\n", "line 1: the header '%time,field.x,field.y' does not"},
      {"# as lat, lon\n0.5 1\n", "line 1: the header '# as lat, lon' does not name"},
      {"\"x\" \"y\" \"sp\"\n\"1\" 1.5 2.5 \"oak\"\n",
       "the header has 3 names, but the rows have 4"},
      {"x,y,sp\n1,1.5,2.5,oak\n", "the header has 3 names, but the rows have 4"},
      {"id x y code\na 1 2 oak\nb 1 2 elm\nWell 7 6.5 7.5\nc 1 2 ash\n",
       "line 4: this row has a number too many"},
      {"colour,x,y\n#ff0000,1.5,2.5\n", "line 2: this may be a comment or a row"},
      {"tag,x,y\na,1,2\n#5,1.5,2.5\n", "line 3: this may be a comment or a row"},
      {"ncols 2\nnrows 1\n1 2\n", "this is a raster"},
      {"# vtk DataFile Version 3.0\n", "VTK files cannot be read"},
      {"time,x_pos,y_pos\n0.5,1,2\n", "does not name x and y plainly"},
      {"decimalLatitude,decimalLongitude\n0.5,1\n", "does not name x and y plainly"},
      {"# columns are time x y\n0.5 1 2\n", "does not name x and y plainly"},
      {"# x y z\n# North East quarry\n0.5 1 2\n", "line 2: this comment and one above it"},
      {"name,x,y\n#1,0.5,0.5\n", "line 2: this may be a comment or a row"},
      {"n x y code\na 1 2 ok\nb 1 2 ok\nWell 7 3 4 ok\n", "line 4: this row has a number too many"},
      {"ASTM-E57", "E57 files cannot be read"},
  };
  for (const auto& [text, words] : cases) EXPECT_TRUE(refused(text, words));
}

TEST(Text, InvalidRowsFailOrKeepTheirPlace) {
  for (const char* bad : {"nan,1,1", "1,-inf,1", "1,1,NaN", "1e999,1,1", "1,,1", "NA,1,1"}) {
    const std::string text = "x,y,z\n1,2,3\n"s + bad + "\n4,5,6\n";
    EXPECT_TRUE(refused(text, "in: line 3: ", ErrorCode::non_finite));
    const Rows rows = rows_of(text, {.skip_invalid = true});
    ASSERT_EQ(rows.size(), 3U);
    EXPECT_TRUE(std::isnan(rows[1][0]));
    EXPECT_EQ(rows[2][0], 4);
  }
  EXPECT_TRUE(refused("1,,2\n3,,4\n", "line 1: y is missing", ErrorCode::non_finite));
  EXPECT_TRUE(refused("1 2\n3\n", "line 2", ErrorCode::bad_file, {.skip_invalid = true}));
}

TEST(Text, AmbiguityNamesTheOptionThatSettlesIt) {
  const char* ids = "7 0.5 1.5\n3 2.5 3.5\n9 4.5 5.5\n";
  EXPECT_TRUE(refused(ids, R"(columns = {"2", "3"} or ReadOptions::columns = {"1", "2", "3"})"));
  EXPECT_TRUE(refused("1 5 5 0\n2 9 5 0\n3 5 9 0\n", R"(columns = {"2", "3", "4"} or)"));
  EXPECT_EQ(rows_of(ids, {.columns = {"2", "3"}})[0], (Rows::value_type{0.5, 1.5, 0}));

  EXPECT_TRUE(
      refused("1 5.5 5.5 0.5\n1 9.5 5.5 0.5\n2 5.5 9.5 0.5\n", R"(columns = {"2", "3", "4"} or)"));

  const char* frame = "0,1\n0.5,1.0\n2.5,3.5\n";
  EXPECT_TRUE(refused(frame, "line 1: this may be column numbers"));
  EXPECT_EQ(rows_of(frame, {.skip_lines = 0}).size(), 3U);

  const char* row_names = "\"x\" \"y\"\n\"1\" 1.5 2.5\n";
  EXPECT_TRUE(refused(row_names, "by number", ErrorCode::bad_file, {.columns = {"x", "y"}}));
  EXPECT_EQ(rows_of(row_names, {.columns = {"2", "3"}}), (Rows{{1.5, 2.5, 0}}));

  const char* node = "1 2 0 1\n1 1.5 2.5 0\n";
  EXPECT_TRUE(fails([&] { return io::parse(node, "a.node"); },
                    R"(ReadOptions::skip_lines = 1 and ReadOptions::columns = {"2", "3"})"));
  EXPECT_EQ(io::parse(node, "a.node", {.columns = {"2", "3"}, .skip_lines = 1}).points,
            (Rows{{1.5, 2.5, 0}}));

  const char* marks = "1,234\t5,678\n";
  EXPECT_TRUE(refused(marks, "ReadOptions::decimal = DecimalMark::comma"));
  EXPECT_EQ(rows_of(marks, {.decimal = io::DecimalMark::comma}), (Rows{{1.234, 5.678, 0}}));
  EXPECT_EQ(rows_of(marks, {.decimal = io::DecimalMark::point}), (Rows{{1234, 5678, 0}}));

  const char* count = "3 2\n0.5 0\n1 0\n0 1\n";
  EXPECT_TRUE(refused(count, "ReadOptions::skip_lines"));
  EXPECT_EQ(rows_of(count, {.skip_lines = 0}).size(), 4U);
  EXPECT_EQ(rows_of(count, {.skip_lines = 1}).size(), 3U);
}

TEST(Text, ChoosesColumnsByNameOrNumber) {
  const char* text = "a,B,c,d\n0,3,-2,1.5\n0,6,5,4000.25\n";
  EXPECT_EQ(rows_of(text, {.columns = {"d", "3", "b"}}), two_rows);
  EXPECT_TRUE(refused(text, "'e'", ErrorCode::bad_file, {.columns = {"a", "e"}}));
  EXPECT_TRUE(refused(text, "column 5", ErrorCode::bad_file, {.columns = {"1", "5"}}));
  EXPECT_TRUE(refused(text, "repeats", ErrorCode::bad_file, {.columns = {"1", "a"}}));
  EXPECT_TRUE(refused(text, "two or three", ErrorCode::invalid_argument, {.columns = {"1"}}));
}

TEST(Text, DoublesSurviveARoundTripAcrossChunks) {
  std::mt19937_64 random(1);
  io::Cloud cloud{.points = {{5e-324, -1.7976931348623157e308, 0.1}}, .has_z = true};
  const auto draw = [&] { return std::bit_cast<double>(random() & ~(1ULL << 52)); };
  while (cloud.points.size() < 30'000) cloud.points.push_back({draw(), draw(), draw()});
  const TempFolder folder;
  io::write_points(folder / "p.txt", cloud);
  EXPECT_TRUE(io::read(folder / "p.txt").points == cloud.points);
  EXPECT_TRUE(refused(read_file(folder / "p.txt") + "1 2 ?\n", "line 30001: z is '?'"));
}

TEST(Text, WrittenPointsAreNeverAmbiguous) {
  const TempFolder folder;
  for (const io::Cloud& cloud : {io::Cloud{{{0, 0, 0}, {1, 1, 1}, {2, 4, 8}}, true},
                                 io::Cloud{{{3, 2, 0}, {0.5, 0, 0}, {1, 0, 0}, {0, 1, 0}}}}) {
    io::write_points(folder / "p.txt", cloud);
    EXPECT_EQ(io::read(folder / "p.txt").points, cloud.points);
  }
}

TEST(Text, AnySoupOfTokensIsReadOrRefusedInOneLine) {
  const std::string_view tokens[] = {"1", "2", "3",  "250", ".",  ",",   ";",
                                     " ", " ", "\t", "\n",  "\n", "\r",  "\"",
                                     "#", "x", "y",  "-",   "NA", "(m)", "\xa0"};
  std::mt19937 random(2);
  for (int round = 0; round < 20'000; ++round) {
    std::string text;
    for (auto n = random() % 30; n > 0; --n) text += tokens[random() % std::size(tokens)];
    try {
      for (const auto& [x, y, z] : rows_of(text)) ASSERT_TRUE(std::isfinite(x + y + z)) << text;
    } catch (const Error& error) {
      ASSERT_EQ(std::string_view(error.what()).find('\n'), text.npos) << text;
    }
  }
}

TEST(Indices, ReadsOtherProgramsSpellings) {
  const TempFolder folder;
  const auto read = [&](const char* text) { return io::read_triangles(folder.write("t", text)); };
  const std::vector<Triangle> expected = {{0, 1, 2}, {2, 1, 30}};
  EXPECT_EQ(read("0 1 2\n2 1 30"), expected);
  EXPECT_EQ(read("2\r\n0,1,2\r\n# c\r\n2.0e+00,1.0,3e1\r\n"), expected);
  EXPECT_TRUE(fails([&] { read("0 1 2\n0 1\n"); }, "line 2: expected 3 indices"));
  EXPECT_TRUE(fails([&] { read("0 1 -1\n"); }, "line 1: '-1' is not a row index"));
  EXPECT_TRUE(fails([&] { read("0 1 4294967298\n"); }, "not a row index"));
  EXPECT_TRUE(fails([&] { read("0 1 2.5\n"); }, "not a row index"));
  EXPECT_TRUE(fails([&] { read("2\n0 1 2\n"); }, "says 2 triangles, but 1 follow"));
}

}  // namespace
}  // namespace naw::test
