#include "formats/crs/system.hpp"
#include "formats/line_checks.hpp"
#include "formats/line_samples.hpp"

namespace naw::test {
namespace {

io::LineFile lines_in(std::string_view bytes) { return io::parse_lines(bytes, "in"); }

testing::AssertionResult lines_refused(std::string_view bytes, std::string_view words,
                                       const char* name = "in") {
  return faults([&] { return io::parse_lines(bytes, name); }, words);
}

std::string geometry_text(std::string_view type, std::string_view coordinates) {
  return fmt::format(R"({{"type":"{}","coordinates":{}}})", type, coordinates);
}

const std::string one_line = geometry_text("LineString", "[[1,2],[3,4]]");

TEST(GeoJsonLines, ReadsEveryKindOfGeometry) {
  const io::LineFile file = lines_in(geojson_of_every_kind);
  EXPECT_EQ(listed(file), (Listed{"0/0: 0 0.1 5, 1000 -2 6.5", "2/1: 0 0, 9 0, 0 9, 0 0",
                                  "2/1: 1 1, 1 2, 2 1, 1 1", "3/2: 0 0, 1 1", "3/3: 2 2, 3 3",
                                  "3/4: 0 0, 1 0, 0 1, 0 0", "3/5: 5 5, 6 5, 5 6, 5 5"}));
  EXPECT_EQ(file.warnings, Listed{});
}

TEST(GeoJsonLines, ReadsSequencesAndBareArrays) {
  for (const std::string& text :
       {one_line + "\r\n" + one_line, "\x1e" + one_line + "\n\x1e" + one_line + "\n",
        "[" + one_line + "," + one_line + "]"}) {
    EXPECT_EQ(listed(lines_in(text)), (Listed{"0/0: 1 2, 3 4", "1/1: 1 2, 3 4"})) << text;
  }
}

TEST(GeoJsonLines, ReadsAnyEncoding) {
  std::string wide = "\xff\xfe";
  for (const char c : one_line) wide += {c, '\0'};
  for (const std::string& text : {"\xef\xbb\xbf" + one_line, wide, one_line + "\x1a",
                                  "// a road\n" + one_line + " // ends here\n",
                                  "{\"name\":\"M\xfcritz\"," + one_line.substr(1)}) {
    EXPECT_EQ(listed(lines_in(text)), Listed{"0/0: 1 2, 3 4"}) << text;
  }
}

TEST(GeoJsonLines, TakesPythonsNanForNull) {
  const std::string text = geometry_text("LineString", "[[1,2,NaN],[3,4,NaN]]");
  EXPECT_EQ(listed(lines_in(R"({"a":[-Infinity,"NaN"],)" + text.substr(1))),
            Listed{"0/0: 1 2, 3 4"});
  EXPECT_TRUE(lines_refused(geometry_text("LineString", "[[1,NaN],[3,4]]"), "lacks x or y"));
}

TEST(GeoJsonLines, NamesTheCoordinateSystem) {
  const auto with_crs = [](std::string_view properties) {
    return lines_in(
        fmt::format(R"({{"crs":{{"properties":{{{}}}}},{})", properties, one_line.substr(1)));
  };
  for (const auto& [properties, name] : std::vector<std::pair<std::string, std::string>>{
           {R"("name":"urn:ogc:def:crs:EPSG:6.6:26915")", "EPSG:26915"},
           {R"("name":"urn:ogc:def:crs:OGC:1.3:CRS84")", "EPSG:4326"},
           {R"("name":"urn:ogc:def:crs,crs:EPSG::26915,crs:EPSG::5703")", "EPSG:26915+5703"},
           {R"("name":"EPSG:26915+5703")", "EPSG:26915+5703"},
           {R"("name":"urn:ogc:def:crs:EPSG::7415")", "EPSG:28992+5709"},
           {R"("name":"urn:ogc:def:crs:ESRI::102003")", "'USA_Contiguous_Albers_Equal_Area_Conic'"},
           {R"("code":2056)", "EPSG:2056"}}) {
    EXPECT_EQ(io::system_name(with_crs(properties).coordinate_system), name);
  }
  EXPECT_EQ(io::system_name(lines_in(one_line).coordinate_system), "");
  EXPECT_EQ(with_crs(R"("name":"mine")").warnings,
            Listed{"its coordinate system, 'mine', is not known"});
  EXPECT_EQ(with_crs(R"("href":"a.prj")").warnings.size(), 1);
}

TEST(GeoJsonLines, WarnsOfWhatItMendsOrLeavesOut) {
  const io::LineFile file = lines_in(
      geometry_text("Polygon", "[[[0,0,1],[1,0,2],[0,1,3]]]") + geometry_text("Point", "[1,2]") +
      geometry_text("MultiPoint", "[[1,2]]") + geometry_text("LineString", "[[1,2]]"));
  EXPECT_EQ(listed(file), Listed{"0/0: 0 0 1, 1 0 2, 0 1 3, 0 0 1"});
  EXPECT_EQ(file.warnings,
            (Listed{"point geometries are left out: 2, the first in feature 1",
                    "lines of a single position are left out: 1, in feature 3",
                    "rings that do not end at their start are closed: 1, in feature 0"}));
  EXPECT_EQ(lines_in(R"({"type":"FeatureCollection","features":[]})").warnings,
            Listed{"it has no lines or polygons; check that it is the right layer"});
}

TEST(GeoJsonLines, RefusesBadGeometryByFeature) {
  for (const auto& [text, words] : std::vector<std::pair<std::string, std::string>>{
           {geometry_text("LineString", "[[1],[4,5]]"), "a position lacks x or y"},
           {geometry_text("LineString", "[[[1,2],[4,5]]]"), "the coordinates are not nested"},
           {geometry_text("Polygon", "[[1,2],[4,5]]"), "the coordinates are not nested"},
           {geometry_text("Circle", "[1,2]"), "'Circle' is not a type"},
           {geometry_text("LineString", R"([["1",2]])"), "line 2, column 40: found '1' where"},
           {R"({"type":"Polygon"})", "line 2, column 18: the type 'Polygon' is wrong"},
           {R"({"paths":[]})", "line 2, column 12: an object has no \"type\""}}) {
    EXPECT_TRUE(lines_refused(fmt::format("{}\n{}", one_line, text), "in: feature 1: " + words));
  }
}

TEST(GeoJsonLines, RefusesBadJsonByLine) {
  EXPECT_TRUE(lines_refused("{\n\"a\": 1,,\n}", "line 2, column 8: the JSON is malformed"));
  EXPECT_TRUE(lines_refused(geometry_text("Point", "[1e999,0]"), "'1e999' is too large"));
  EXPECT_TRUE(lines_refused("{\"a\":" + std::string(1 << 20, '['), "nested more than 128"));
  EXPECT_TRUE(lines_refused("{\"a\":\"\x95\\\x83V\"}", "save it as UTF-8"));
  EXPECT_TRUE(lines_refused(" \n", "empty"));
  for (std::size_t size = 1; size + 1 < geojson_of_every_kind.size(); ++size) {
    EXPECT_TRUE(lines_refused(geojson_of_every_kind.substr(0, size), "truncated"));
  }
}

TEST(GeoJsonLines, HeedsTheCall) {
  EXPECT_TRUE(faults([] { return io::parse_lines(one_line, "in", {.memory_limit = 100}); },
                     "limit of 100;", ErrorCode::memory_limit));
  const std::stop_source stop;
  stop.request_stop();
  EXPECT_TRUE(
      faults([&] { return io::parse_lines(one_line, "in", {.stop_token = stop.get_token()}); }, "",
             ErrorCode::cancelled));
}

TEST(GeoJsonLines, IgnoresForeignMembersInAnotherCase) {
  for (const char* member :
       {R"("Type":"road")", R"("TYPE":7)", R"("Geometry":"line")", R"("Geometry":{"length":5})",
        R"("Geometry":[1])", R"("Coordinates":"45N 3W")", R"("Coordinates":["a",[1]])",
        R"("coordinates":[1,2])", R"("Features":["bench"])", R"("Features":3)"}) {
    for (const std::string& text :
         {fmt::format(R"({{"type":"Feature",{},"geometry":{}}})", member, one_line),
          fmt::format(R"({{"type":"Feature","geometry":{},{}}})", one_line, member)}) {
      EXPECT_EQ(listed(lines_in(text)), Listed{"0/0: 1 2, 3 4"}) << text;
    }
  }
  for (const char* text :
       {R"({"Type":"road","type":"LineString","coordinates":[[1,2],[3,4]]})",
        R"({"type":"LineString","coordinates":[[1,2],[3,4]],"Coordinates":[[0,0],[9,9]]})",
        R"({"type":"LineString","Coordinates":[[1,2],[3,4]]})",
        R"({"Type":"Feature","Geometry":{"Type":"LineString","Coordinates":[[1,2],[3,4]]}})"}) {
    EXPECT_EQ(listed(lines_in(text)), Listed{"0/0: 1 2, 3 4"}) << text;
  }
}

TEST(GeoJsonLines, ReadsPastHalfOfASurrogatePair) {
  for (const char* name : {R"(\ud83d)", R"(\uDE00)", R"(\ud83d\u0041)", R"(\ud83d\ude00)"}) {
    const std::string text = fmt::format(R"({{"name":"{}",{})", name, one_line.substr(1));
    EXPECT_EQ(listed(lines_in(text)), Listed{"0/0: 1 2, 3 4"}) << text;
  }
}

TEST(GeoJsonLines, TellsATrailingCommaFromATruncation) {
  EXPECT_TRUE(lines_refused("[" + one_line + ",]", "column 52: JSON allows no comma before"));
  EXPECT_TRUE(lines_refused(R"({"type":"Feature", })", "no comma before a closing bracket"));
  EXPECT_TRUE(lines_refused(one_line + ",", "malformed"));
  EXPECT_TRUE(lines_refused("[" + one_line + ",", "truncated"));
}

TEST(GeoJsonLines, KeepsALineThatLacksSomeHeights) {
  const io::LineFile file = lines_in(geometry_text("LineString", "[[1,2,3],[4,5]]"));
  EXPECT_EQ(listed(file), Listed{"0/0: 1 2 3, 4 5 nan"});
  EXPECT_EQ(file.warnings,
            Listed{"lines lack the z of some vertices, which are draped: 1, in feature 0"});
}

TEST(GeoJsonLines, TakesHeightsFromAField) {
  const auto with = [](std::string_view properties, const std::string& field = "elev") {
    const std::string text = fmt::format(
        R"({{"type":"Feature","geometry":{},"properties":{{{}}}}})", one_line, properties);
    return io::parse_lines(text, "in", {}, field);
  };
  for (const char* properties : {R"("elev":7.5)", R"("ELEV":"7.5")", R"("Elev":" +7,5 ")",
                                 R"("elev":7.5,"more":{"elev":1})"}) {
    EXPECT_EQ(listed(with(properties)), Listed{"0/0: 1 2 7.5, 3 4 7.5"}) << properties;
  }
  for (const char* properties :
       {R"("h\u00f6he":1,"h\u00e4he":2)", "\"h\u00f6he\":1,\"h\u00e4he\":2"})
    EXPECT_EQ(listed(with(properties, "h\u00f6he")), Listed{"0/0: 1 2 1, 3 4 1"}) << properties;
  EXPECT_EQ(with(R"("elev":null)").warnings,
            Listed{"features have no value for `z_field`: 1, in feature 0"});
  EXPECT_EQ(with(R"("a":1,"b":2)").fields.names, (Listed{"a", "b"}));
  for (const char* properties : {R"("elev":"7 m")", R"("elev":"1,250")"})
    EXPECT_TRUE(faults([&] { return with(properties); }, "is not a plain number")) << properties;
}

TEST(OtherLines, GetTheCommandThatConvertsThem) {
  EXPECT_TRUE(lines_refused("<?xml", "ogr2ogr -f GeoJSON 'a b.geojson' 'd/a b.gml'", "d/a b.gml"));
  EXPECT_TRUE(lines_refused("x,y\n1,2\n", "is not GeoJSON, a shapefile"));
  EXPECT_TRUE(lines_refused(shapefile_of({}).shx, "give the .shp", "a.SHX"));
  EXPECT_TRUE(faults([] { return io::read_lines("absent.shp"); }, "absent.shp: cannot open",
                     ErrorCode::io));
}

}  // namespace
}  // namespace naw::test
