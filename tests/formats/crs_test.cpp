#include <gtest/gtest.h>

#include "formats/crs/compare.hpp"
#include "formats/crs/system.hpp"
#include "formats/samples.hpp"
#include "support/files.hpp"

namespace naw::test {
namespace {

using io::CoordinateSystem, io::system_name;

bool same_system(const CoordinateSystem& a, const CoordinateSystem& b) {
  return io::compare_systems(a, b) == io::Likeness::same;
}

CoordinateSystem keyed(std::initializer_list<std::array<std::uint16_t, 2>> keys) {
  CoordinateSystem system{.geo_keys = {1, 1, 0, static_cast<std::uint16_t>(keys.size())}};
  for (const auto& [id, value] : keys)
    system.geo_keys.insert(system.geo_keys.end(), {id, 0, 1, value});
  return system;
}

CoordinateSystem texted(std::string wkt) { return {.wkt = std::move(wkt)}; }

const std::string esri_zone =
    R"(PROJCS["NAD_1983_UTM_Zone_15N",GEOGCS["GCS_North_American_1983",)"
    R"(DATUM["D_North_American_1983",SPHEROID["GRS_1980",6378137.0,298.257222101]],)"
    R"(PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],)"
    R"(PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],)"
    R"(PARAMETER["Central_Meridian",-93.0],PARAMETER["Scale_Factor",0.9996],UNIT["Meter",1.0]])";
const std::string coded_zone = replaced(esri_zone, "1.0]]", R"(1.0],AUTHORITY["EPSG","26915"]])");
const std::string newer_zone = R"(projcrs ("Zone ""15""",
    BASEGEOGCRS["NAD83", DATUM["North American Datum 1983",
      ELLIPSOID["GRS 1980", 6378137, 298.257222101]]],
    CONVERSION["UTM", METHOD["Transverse Mercator"],
      PARAMETER["Longitude of natural origin", -93], PARAMETER["Scale factor", 0.9996],
      PARAMETER["False easting", 500, LENGTHUNIT["kilometre", 1000]]],
    CS[Cartesian, 2], AXIS["E", east], AXIS["N", north], LENGTHUNIT["metre", 1]))";
const std::string with_heights =
    R"(COMPD_CS["both",)" + coded_zone +
    R"(,VERT_CS["NAVD88",VERT_DATUM["NAVD88",2005],UNIT["m",1],AUTHORITY["EPSG","5703"]]])";

TEST(Crs, OneSystemIsTheSameInEveryForm) {
  CoordinateSystem cited = keyed({{1024, 1}, {3072, 26915}, {3073, 0}});
  cited.geo_keys[13] = 34737;
  cited.geo_ascii = "a|";
  const CoordinateSystem forms[] = {keyed({{3072, 26915}}),
                                    cited,
                                    keyed({{3072, 26915}, {3076, 9001}, {4096, 5703}}),
                                    keyed({{3072, 26915}, {4096, 5103}}),
                                    keyed({{2048, 4269}, {3072, 32767}, {3074, 16015}}),
                                    texted(esri_zone),
                                    texted(coded_zone),
                                    texted(newer_zone),
                                    texted(with_heights),
                                    texted("BOUNDCRS[SOURCECRS[" + newer_zone + "]]")};
  const CoordinateSystem others[] = {
      {},
      keyed({{3072, 26916}}),
      keyed({{3072, 32615}}),
      keyed({{2048, 4269}}),
      keyed({{3072, 26915}, {3076, 9003}}),
      keyed({{3072, 2154}}),
      texted(replaced(esri_zone, "-93.0", "-93.001")),
      texted(replaced(esri_zone, "D_North_American_1983", "D_Other"))};
  for (const CoordinateSystem& form : forms) {
    for (const CoordinateSystem& same : forms)
      EXPECT_TRUE(same_system(form, same)) << &form - forms << &same - forms;
    for (const CoordinateSystem& other : others) {
      EXPECT_FALSE(same_system(form, other) || same_system(other, form))
          << &form - forms << &other - others;
    }
  }
  for (const CoordinateSystem& other : others) EXPECT_TRUE(same_system(other, other));
  EXPECT_TRUE(same_system({}, keyed({{1024, 1}, {3072, 32767}})));
}

TEST(Crs, HeightsDifferByDatumOrUnit) {
  EXPECT_FALSE(same_system(texted(with_heights), keyed({{3072, 26915}, {4096, 5773}})));
  const CoordinateSystem in_feet = keyed({{3072, 26915}, {4096, 5703}, {4099, 9003}});
  EXPECT_FALSE(same_system(texted(with_heights), in_feet));
  EXPECT_TRUE(same_system(keyed({{3072, 26915}, {4096, 6360}}), in_feet));
}

TEST(Crs, NamesAreShortAndSafe) {
  EXPECT_EQ(system_name(keyed({{3072, 26915}})), "EPSG:26915");
  EXPECT_EQ(system_name(texted(with_heights)), "EPSG:26915+5703");
  EXPECT_EQ(system_name(keyed({{3072, 26915}, {3076, 9002}})), "EPSG:26915 in units of 0.3048 m");
  EXPECT_EQ(system_name(keyed({{2048, 4269}, {3074, 16015}})), "a user-defined system");
  const std::string odd =
      system_name(texted(replaced(esri_zone, "NAD", "`\n" + std::string(999, 'a'))));
  EXPECT_TRUE(odd.size() < 60 && odd.find_first_of("`\n") == odd.npos) << odd;
  EXPECT_EQ(system_name(keyed({{1024, 1}, {2048, 4269}, {3072, 32767}})), "");
  EXPECT_EQ(system_name(texted("''")), "");
}

TEST(Crs, MalformedTextNamesNothing) {
  for (std::size_t size = 0; size < newer_zone.size(); ++size) {
    EXPECT_EQ(system_name(texted(newer_zone.substr(0, size))), "") << size;
  }
  std::string deep;
  for (int level = 0; level < 100'000; ++level) deep += "COMPD_CS[";
  EXPECT_EQ(system_name(texted(deep)), "");
}

TEST(Crs, TheLibrarysWritersCarryIt) {
  const TempFolder folder;
  const CoordinateSystem system = texted(coded_zone);
  const Triangle one[] = {{0, 1, 2}};
  io::write(folder / "a.geojson", {sample_points, one}, {.coordinate_system = system});
  EXPECT_NE(read_file(folder / "a.geojson").find("crs:EPSG::26915"), std::string::npos);
  const double cells[] = {1};
  io::write_raster(folder / "a.asc", {{0, 1, 1, 1, 1}, cells, system});
  EXPECT_EQ(read_file(folder / "a.prj"), coded_zone);
}

}  // namespace
}  // namespace naw::test
