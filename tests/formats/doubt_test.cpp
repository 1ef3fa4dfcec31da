// Files that are read with a warning, and their neighbours that are read in silence or refused.
#include <naw/naw.hpp>

#include "formats/failure.hpp"
#include "formats/samples.hpp"

namespace naw::test {
namespace {

/// Passes if the file has these points, and one warning with `words`; or none, without them.
testing::AssertionResult reads_as(std::string_view bytes, const Rows& points,
                                  std::string_view words = {}, const std::string& name = "in",
                                  const io::ReadOptions& options = {}) {
  try {
    const io::Cloud cloud = io::parse(bytes, name, options);
    const bool warned =
        words.empty() ? cloud.warnings.empty()
                      : cloud.warnings.size() == 1 && cloud.warnings[0].find(words) != words.npos;
    return testing::AssertionResult(warned && cloud.points == points)
           << bytes << testing::PrintToString(cloud.points)
           << testing::PrintToString(cloud.warnings);
  } catch (const Error& error) {
    return testing::AssertionFailure() << bytes << error.what();
  }
}

const Rows surveyed = {{20.5, 50.5, 1.5}, {21.5, 52.5, 2.5}, {23.5, 51.5, 3.5}};
const Rows mirrored = {{50.5, 20.5, 1.5}, {52.5, 21.5, 2.5}, {51.5, 23.5, 3.5}};

/// Three rows of northing, easting and height. A '*' in `before` becomes the row's number.
std::string survey_rows(const std::string& before = "", const std::string& after = "") {
  const char* rows[] = {"50.5,20.5,1.5", "52.5,21.5,2.5", "51.5,23.5,3.5"};
  std::string text;
  for (int k = 0; k < 3; ++k) {
    text += before.empty() ? "" : replaced(before, "*", std::to_string(k + 1));
    text.append(rows[k]).append(after).append("\n");
  }
  return text;
}

TEST(Survey, KnowsTheAxesInManyLanguages) {
  for (const std::string header :
       {"Norte,Este,Cota", "NORD,EST,QUOTA", "Hochwert,Rechtswert,Höhe", "Nord,Ost,H\xf6he [m]",
        "Nord,ØST,HØYDE", "Noord,Oost,Hoogte", "Północ,Wschód,Rzędna", "Latitud,Longitud,Altura",
        "СЕВЕР,Восток (м),Отметка м", "北坐标,东坐标（米）,高程", "緯度,経度,標高",
        "위도,경도,고도", "Grid North,Grid East,R.L.", "UTM_N,UTM_E,UTM_Z", "N,E,Reduced Level",
        "y,x,Level"}) {
    EXPECT_TRUE(reads_as(header + "\n" + survey_rows(), surveyed));
    EXPECT_TRUE(reads_as("P," + header + ",D\n" + survey_rows("*,", ",oak"), surveyed));
  }
}

TEST(Survey, TellsTheGroundFromTheRod) {
  const std::string rows = survey_rows("", ",1.8");
  EXPECT_TRUE(reads_as("N,E,RL,Height\n" + rows, surveyed));
  EXPECT_TRUE(reads_as("Norte,Este,Cota,Altura\n" + rows, surveyed));
  EXPECT_TRUE(reads_as("N,E,Level,Height\n" + rows, surveyed, R"({"2", "1", "4"})"));
  EXPECT_TRUE(reads_as("y,x,height,level\n" + rows, surveyed, "and not 'level'"));
  EXPECT_TRUE(reads_as("x,y,level\n1,2,high\n", {{1, 2, 0}}, "'level' holds no numbers"));
  EXPECT_TRUE(reads_as("Norte,Este,Valor\n" + survey_rows(), surveyed, "'Valor' is taken for z"));
}

TEST(Survey, TheExtensionMaySpellTheOrder) {
  EXPECT_TRUE(reads_as(survey_rows(), surveyed, "", "a.NEZ"));
  EXPECT_TRUE(reads_as(survey_rows("", ",7"), surveyed, "", "a.yxz"));
  for (const std::string label : {"*,", "CP*,"}) {
    EXPECT_TRUE(reads_as(survey_rows(label, ",oak"), surveyed, "", "a.nez"));
    EXPECT_TRUE(reads_as(survey_rows(label, ",oak"), surveyed, "", "a.pnezd"));
    EXPECT_TRUE(reads_as(survey_rows(label), mirrored, "", "a.penz"));
  }
  EXPECT_TRUE(reads_as("x,y,z\n" + survey_rows(), mirrored, "", "a.nez"));
  EXPECT_TRUE(reads_as(survey_rows(), mirrored, "", "a.nez", {.format = "text"}));
}

TEST(Survey, DoubtsOfferBothOrders) {
  const std::string both =
      R"({"2", "3", "4"} if the easting comes first, or ReadOptions::columns = {"3", "2", "4"})";
  EXPECT_TRUE(reads_as(survey_rows("CP*,"), mirrored, both));
  EXPECT_TRUE(refused("a,b,c,d\n" + survey_rows("*,"), both));
  EXPECT_TRUE(refused(survey_rows("*,") + "CP4,1.5,2.5,3.5\n", both));
  EXPECT_TRUE(refused(survey_rows("*,"), R"({"3", "2", "4"} or)"));
  for (const std::string header :
       {"P1,P2,P3", "#a,b,c", "\xd1\xe5\xe2,\xc2\xee\xf1,\xce\xf2", "X (north),Y (east),Z"}) {
    EXPECT_TRUE(reads_as(header + "\n" + survey_rows(), mirrored, R"({"2", "1", "3"})"));
  }
  for (const std::string top : {"", "# made by me\n", "Survey of 2024\n", "a_x,a_y,a_z\n"}) {
    EXPECT_TRUE(reads_as(top + survey_rows(), mirrored));
  }
  EXPECT_TRUE(reads_as(survey_rows("CP*,"), surveyed, "", "in", {.columns = {"3", "2", "4"}}));
}

TEST(Survey, ADescriptionMayHoldTheSeparator) {
  const std::string header = "P,N,E,Z,D\n";
  const std::string all = survey_rows("*,", ",oak,old,12");
  for (const std::string& rows : {all, replaced(all, "oak,old,12", "elm"),
                                  replaced(survey_rows("*,", ",elm"), "elm", "oak,,12"),
                                  replaced(survey_rows("*,"), "2.5\n", "2.5,oak, old\n")}) {
    EXPECT_TRUE(reads_as(header + rows, surveyed));
    EXPECT_TRUE(reads_as(rows, surveyed, "", "in", {.columns = {"3", "2", "4"}}));
  }
  EXPECT_TRUE(refused(header + survey_rows("*,", ",elm") + "4,5,000.5,2.5,3.5,elm\n", "line 5"));
  EXPECT_TRUE(refused("x,y,kind,age\n1,1.5,2.5,oak,old\n", "the header has 4 names"));
}

std::vector<std::string> warnings_of_heights(const std::string& extra,
                                             const io::ReadOptions& options = {}) {
  std::string text = "x y z\n";
  for (int k = 0; k < 500; ++k) text += "0 0 " + std::to_string(k) + "\n";
  return io::parse(text + extra, "in", options).warnings;
}

TEST(NoData, MarkersThatStandOutAreNamed) {
  for (const std::string z : {"-9999", "-32768", "-999.9", "65535", "-3.4028235e+38"}) {
    const std::vector<std::string> warnings = warnings_of_heights("0 0 " + z + "\n");
    ASSERT_EQ(warnings.size(), 1U) << z;
    EXPECT_NE(warnings[0].find("nodata = " + z), std::string::npos) << warnings[0];
    EXPECT_TRUE(warnings_of_heights("0 0 " + z + "\n", {.nodata = std::stod(z)}).empty());
  }
  EXPECT_EQ(warnings_of_heights("0 0 -9999\n0 0 -32768\n").size(), 2U);
  EXPECT_TRUE(warnings_of_heights("0 0 -9999\n0 0 -10500\n0 0 -999\n").empty());
  EXPECT_TRUE(warnings_of_heights("-9999 -9999 5\n").empty());
}

TEST(NoData, IsCountedAlikeOnAnyThreads) {
  const std::string las = sample("las_1");
  const std::size_t start = las.find(packed(6, -8, 12));
  std::string bytes = patched(patched(las.substr(0, start), 243, 0), 247, 200'000);
  for (int k = 0; k < 200'000; ++k) {
    bytes += packed(k, k, k % 1000 == 0 ? -9999 * 4 : k) + std::string(18, 0);
  }
  for (const unsigned threads : {1U, 2U}) {
    std::vector<std::string> warnings;
    Engine({.threads = threads}).execute([&] { warnings = io::parse(bytes, "in").warnings; });
    ASSERT_EQ(warnings.size(), 1U);
    EXPECT_TRUE(warnings[0].starts_with("in: z is -9999 in 200 rows")) << warnings[0];
  }
}

const std::string point_rows = "1.5 -2 3\n4000.25 5 6\n7 8 -9\n";
const std::string corner_list = "property list uchar int vertex_indices\n";

std::string ply_top(const std::string& format, const std::string& more = "") {
  return "ply\nformat " + format + " 1.0\nelement vertex 3\nproperty float x\nproperty float y\n" +
         "property float z\n" + more + "end_header\n";
}

TEST(Damage, BesideThePointsOfTextIsAWarning) {
  const std::string plain = ply_top("ascii") + point_rows;
  const std::string mesh = ply_top("ascii", "element face 2\n" + corner_list) + point_rows;
  const std::pair<std::string, const char*> cases[] = {
      {plain + "1 1 1\n", "left out 1 row"},
      {mesh, "promises 2 rows after the points, but the file holds 0"},
      {mesh + "3 0 1", "but the file holds 1"},
      {mesh + "3 0 1 2\n3 0 1 2\n3 0 1 2\n", "left out 1 row"},
      {replaced(plain, "format", "Made by hand\nformat"), "line 2: 'Made by hand' does not belong"},
      {replaced(plain, "element", "property int a\nelement"), "line 3: 'property int a'"},
      {ply_top("ascii", corner_list) + point_rows, "property 'vertex_indices'"},
      {ply_top("ascii", "property uchar red\n") + point_rows, "property 'red'"},
      {sample("pcd_ascii") + "0 0 1 1 1\n", "left out 1 row"},
      {replaced(sample("pcd_ascii"), "WIDTH", "by me\nWIDTH"), "'by me' does not belong"},
      {"OFF\n3 1 2\n" + point_rows + "3 0 1 2\n0 1\n1 2\n", "left out 2 rows"},
      {"OFF\n3 2 0\n" + point_rows + "3 0 1 2\n", "but the file holds 1"},
      {replaced(sample("off"), "-9", "-9#last"), "touches a coordinate"},
      {replaced(sample("obj"), "-9", "-9#last one\ng#none"), "touches a coordinate"}};
  for (const auto& [bytes, words] : cases) EXPECT_TRUE(reads_as(bytes, sample_points, words));

  const std::pair<std::string, const char*> doubtful[] = {
      {replaced(mesh, "vertex 3", "vertex 2") + "3 0 1 2\n3 0 1 2\n", "correct the header's count"},
      {replaced(plain, "vertex 3", "vertex 0"), "correct the header's count"},
      {replaced(plain, "vertex 3", "vertex 4"), "correct the count"},
      {mesh.substr(0, mesh.size() - 1), "ends in this point"},
      {replaced(plain, "property float y", "proprety float w\nproperty float y"), "misspelled"},
      {replaced(replaced(sample("ply_ascii"), "face 1", "face 2"), "7 8\n",
                "7 8\n1 1 1 1\n1 1 1 1\n"),
       "may not start here"},
      {replaced(sample("obj"), "-9", "-1.#IND"), "not a number"},
      {replaced(sample("obj"), "8 -9", "8#a -9"), "not a number"}};
  for (const auto& [bytes, words] : doubtful) EXPECT_TRUE(refused(bytes, words)) << bytes;
  for (const std::string count : {"2\n", "4\n"}) {
    EXPECT_TRUE(
        refused(count + point_rows, "skip_lines = 1", ErrorCode::bad_file, {.format = "pts"}));
  }
}

TEST(Layout, PlyRecordsMayWrapOverLines) {
  const std::string faces = "element face 2\n" + corner_list;
  const std::string top = ply_top("ascii", faces);
  const std::string faces_first = replaced(ply_top("ascii"), "element", faces + "element");
  for (const std::string rows : {"3 0 1\n2\n3 0 1 2\n", "3\n0\n1\n2\n3\n2\n1\n0\n",
                                 "3 0 1 2 3 0 1 2\n", "4 0 1\r\n\r\n2 0 3\r\n0 1 2\r\n"}) {
    EXPECT_TRUE(reads_as(top + point_rows + rows, sample_points));
    EXPECT_TRUE(reads_as(faces_first + rows + point_rows, sample_points));
  }
  const std::string textured = ply_top("ascii", faces + "property list uchar float texcoord\n");
  EXPECT_TRUE(reads_as(textured + point_rows + "3 0 1 2\n2 .5 1\n3 0 1 2\n0\n", sample_points));

  const std::string normals = "property float nx\nproperty float ny\nproperty float nz\n";
  const std::string two_lines =
      ply_top("ascii", normals) + "1.5 -2 3\n0 0 1\n4000.25 5 6\n0 0 1\n7 8 -9\n0 0 1\n";
  EXPECT_TRUE(reads_as(two_lines, sample_points));
  EXPECT_TRUE(refused(replaced(two_lines, "8 -9", "b -9"), "line 15: y is 'b'"));
  EXPECT_TRUE(refused(replaced(two_lines, "8 -9", "nan -9"), "line 15", ErrorCode::non_finite));
}

TEST(Layout, APlyMayWrapWhateverItsNumberOfLines) {
  const std::string mesh = ply_top("ascii", "element face 2\n" + corner_list);
  const std::string line = "1.5 -2 3 4000.25 5 6 7 8 -9";
  EXPECT_TRUE(reads_as(ply_top("ascii") + line, sample_points));
  for (const std::string& rows :
       {line + " 3 0 1 2 3 0 1 2\n", line + "\n3 0 1 2\n3 0 1 2\n", line + "\n3\n0 1 2\n3\n0 1 2\n",
        std::string("1.5 -2\n3\n4000.25 5 6\n7 8 -9\n3 0 1 2 3 0 1 2\n"),
        std::string("1.5 -2 3\n4000.25 5\n6\n7 8 -9\n3 0 1 2 3 0 1 2\n")}) {
    EXPECT_TRUE(reads_as(mesh + rows, sample_points));
  }
  EXPECT_TRUE(refused(ply_top("ascii") + "1.5 -2 3 4000.25 5 6\n7 8 -9\n", "several vertices"));
  EXPECT_TRUE(refused(ply_top("ascii") + "1.5 -2 3 4000.25 5 6 7 8\n", "truncated"));
}

TEST(Layout, AnUncountedPlyVertexIsNotAWrappedFace) {
  const std::string mesh = ply_top("ascii", "element face 2\n" + corner_list) + point_rows;
  for (const std::string rows : {"3 0 1\n3 0 1 2\n3 0 1 2\n", "0 5 1\n3 0 1 2\n\n3 0 1 2\n",
                                 "3 0.5 1\n2\n3 0 1 2\n", "3 0 1\n2\n3 0 1 2\n1\n"}) {
    EXPECT_TRUE(refused(mesh + rows, "correct the header's count")) << rows;
  }
}

TEST(Layout, AnObjBackslashJoinsLinesUnlessItEndsAPath) {
  const std::string obj = "v 1.5 -2 3\nv 4000.25 5 6\nv 7 8 -9\nf 1 2 3\n";
  for (const std::string joint : {"\\\n", "\\\n ", " \\\n", "\t\\\r\n", "\\ \n\t", "\\\n\\\n"}) {
    for (const std::string pair : {"v 1.5", "1.5 -2", "5 6", "f 1", "2 3\nv", "1 2"}) {
      const std::string joined = replaced(obj, pair, replaced(pair, " ", joint));
      EXPECT_TRUE(reads_as(joined, sample_points));
    }
  }
  for (const std::string line : {"mtllib C:\\models\\\n", "g left\\\n", "# in C: \\\n"}) {
    EXPECT_TRUE(reads_as(line + obj, sample_points));
  }
  EXPECT_TRUE(refused("v 1\\\n2 3\nv 1 b 3\n", "line 3"));
}

TEST(Layout, AnObjCallIsNotFollowed) {
  const std::string obj = sample("obj");
  EXPECT_TRUE(reads_as("call roof.obj 1\n" + obj, sample_points,
                       "line 1: 'call roof.obj 1' is not followed; give"));
  EXPECT_TRUE(reads_as(obj + "CALL a.obj\ncall b.obj\n", sample_points,
                       "line 9: 'CALL a.obj' is not followed, nor 1 other call;", "a.obj"));
  EXPECT_TRUE(reads_as("# call me\ng call\n" + obj, sample_points));
}

TEST(Layout, StlStatementsMayShareALine) {
  const std::string facet =
      "facet normal 0 0 1|outer loop|vertex 1.5 -2 3|vertex 4000.25 5 6|vertex 7 8 "
      "-9|endloop|endfacet";
  const std::string solid = "solid a|" + facet + "|endsolid a vertex";
  for (unsigned ends = 0; ends < 256; ++ends) {
    std::string text = solid;
    for (int k = 0; k < 8; ++k) text = replaced(text, "|", (ends >> k & 1) != 0 ? "\n" : " ");
    EXPECT_TRUE(reads_as(text, sample_points, "", "a.stl"));
  }
  const std::string line = sample("stl_one_line");
  Rows twice = sample_points;
  twice.insert(twice.end(), sample_points.begin(), sample_points.end());
  EXPECT_TRUE(reads_as(replaced(line, "\n", " ") + line, twice));
  EXPECT_TRUE(reads_as(replaced(line, "endloop endfacet endsolid", "END LOOP end facet end solid"),
                       sample_points));
  EXPECT_TRUE(reads_as(replaced(sample("stl_ascii"), "solid a", "solid facet vertex 1 2 3"),
                       sample_points));
  EXPECT_TRUE(refused(replaced(line, " 5 6", " 5"), "line 1: expected 4 values, but found 3"));
  EXPECT_TRUE(refused(replaced(line, "vertex 7", "vortex 7"), "expected 4 values, but found 8"));
  EXPECT_TRUE(refused(replaced(line, "vertex 1.5", "vertex1.5"), "", ErrorCode::bad_file,
                      {.format = "stl"}));
  EXPECT_TRUE(refused(line.substr(0, line.find("endsolid")), "truncated"));
}

TEST(Layout, AnStlNameMayHaveKeywordsButNoCorners) {
  for (const std::string name :
       {"my facet and vertex test part of the model v2 final", "outer loop of facet 2 by vertex",
        "facet 1 vertex 2 of the left wing of the model"}) {
    for (const char* layout : {"stl_ascii", "stl_one_line"}) {
      EXPECT_TRUE(reads_as(replaced(sample(layout), "solid a", "solid " + name), sample_points))
          << name;
    }
  }
  const std::string line = sample("stl_one_line");
  std::string misspelt = line.substr(0, line.find("endsolid"));
  for (int corner = 0; corner < 3; ++corner) misspelt = replaced(misspelt, "vertex", "vortex");
  const std::string sound = line.substr(line.find("facet"));
  EXPECT_TRUE(refused(misspelt + sound, "line 1: 'outer loop vortex"));
  EXPECT_TRUE(refused(misspelt.substr(0, misspelt.find("endloop")) + "\n" + sound, "vortex"));
}

TEST(Layout, APtsScanMayBeEmpty) {
  const std::string scan = sample("pts");
  for (const std::string& text : {"0\n" + scan, "0\r\n\r\n0\r\n" + scan, scan + "0\n"}) {
    EXPECT_TRUE(reads_as(text, sample_points, "", "a.pts"));
  }
  EXPECT_TRUE(reads_as("0\n0\n", {}, "", "a.pts"));
  const io::ReadOptions pts = {.format = "pts"};
  EXPECT_TRUE(refused("0\n" + point_rows, "beyond the 0", ErrorCode::bad_file, pts));
  EXPECT_TRUE(refused("0\n4\n" + point_rows, "promises 4 points", ErrorCode::bad_file, pts));
  EXPECT_TRUE(refused("0\n4\n", "promises 4 points", ErrorCode::bad_file, pts));
}

TEST(Damage, BesideBinaryPointsIsAWarning) {
  const std::string format = "binary_little_endian";
  const std::string points =
      each_point([](double x, double y, double z) { return packed(float(x), float(y), float(z)); });
  const std::string face = packed('\3', 0, 1, 2);
  const std::string top = ply_top(format, "element face 2\n" + corner_list);
  const std::string mesh = top + points + face + face;
  for (std::size_t size = top.size() + points.size(); size < mesh.size(); ++size) {
    EXPECT_TRUE(reads_as(mesh.substr(0, size), sample_points, "cut short")) << size;
  }
  EXPECT_TRUE(reads_as(mesh + face, sample_points, "left out 13 bytes"));
  EXPECT_TRUE(reads_as(top + points + '\x7f' + face.substr(1) + face, sample_points, "damaged"));
  EXPECT_TRUE(reads_as(ply_top(format, corner_list) + points, sample_points, "vertex_indices"));
  const std::string one_more = packed(1.F, 1.F, 1.F);
  EXPECT_TRUE(reads_as(ply_top(format) + points + one_more, sample_points, "left out 1 record"));
  EXPECT_TRUE(reads_as(sample("npy_rows") + one_more, sample_points, "left out 1 record"));

  for (const char* count : {"vertex 2", "vertex 4", "vertex 5"}) {
    EXPECT_TRUE(refused(replaced(mesh, "vertex 3", count), "correct its counts")) << count;
  }
  const std::string doubles = each_point(packed<double, double, double>);
  EXPECT_TRUE(refused(ply_top(format) + doubles, "counts or types"));
  EXPECT_TRUE(refused(top + doubles + face + face, "counts or types"));
  EXPECT_TRUE(refused(sample("npy_columns") + packed(1., 1., 1.), "counts or types"));
}

TEST(Damage, UnusedNumPyFieldsMayBeOfAnyShape) {
  const std::string bytes = npy_file(
      "[('t', '<M8[ns]'), ('x', '<f8'), ('a], b', '<u2', (2, 3)), (('north', 'y'), '<f8'), "
      "('r', [('x', '|u1'), ('d', '<m8[s]', (2,))]), ('z', '<f8')]",
      "(3,)", false, each_point([](double x, double y, double z) {
        return packed(0., x) + std::string(12, 'a') + packed(y) + std::string(17, 'r') + packed(z);
      }));
  EXPECT_TRUE(reads_as(bytes, sample_points, "passed over"));
  EXPECT_TRUE(refused(bytes, "x has the type 'M'", ErrorCode::bad_file, {.columns = {"t", "y"}}));
}

TEST(Qhull, AnyWordStartsACommentAndNumbersFlow) {
  const io::ReadOptions qhull = {.format = "qhull"};
  for (const char* text :
       {"2\n3\nx y\n0 0 well 1\n16 0 None 2\n0 -1\nend\n", "2\n3\n0 0\n16 0 0\n-1\n",
        "2D\n3pts\n0 0a 7\n0x10 0,\n0-1#\n", "2 3 0 first\n0 16 0 0 -1"}) {
    EXPECT_TRUE(reads_as(text, {{0, 0, 0}, {16, 0, 0}, {0, -1, 0}}, "", "in", qhull));
  }
  EXPECT_TRUE(refused("2 2\n0 0\n1 0,5\n", "line 3: '0,5'", ErrorCode::bad_file, qhull));
  EXPECT_TRUE(refused("2 2\n0 0\n1 nan\n", "line 3: 'nan'", ErrorCode::non_finite, qhull));
  EXPECT_TRUE(refused("2 2\n0 0\n1 1 1\n", "2 and 1 coordinate", ErrorCode::bad_file, qhull));

  constexpr int count = 30'000;  // Several chunks, which end inside points.
  std::string text = "3 " + std::to_string(count);
  for (int k = 0; k < 3 * count; ++k) text += (k % 7 == 0 ? "\n" : " ") + std::to_string(k);
  const Rows rows = io::parse(text, "in", qhull).points;
  ASSERT_EQ(rows.size(), std::size_t{count});
  for (int k = 0; k < 3 * count; ++k) ASSERT_EQ(rows[k / 3][k % 3], k);
}

}  // namespace
}  // namespace naw::test
