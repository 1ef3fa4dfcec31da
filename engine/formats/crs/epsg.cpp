#include "formats/crs/epsg.hpp"

#include <algorithm>
#include <cmath>

#include "formats/crs/wkt.hpp"

namespace naw::io {
namespace {

constexpr std::uint16_t metre_code = 9001, foot_code = 9002, us_foot_code = 9003;

constexpr KnownEllipsoid known_ellipsoids[] = {{7008, "Clarke 1866", 6378206.4, 294.978698213898},
                                               {7019, "GRS 1980", 6378137, 298.257222101},
                                               {7022, "International 1924", 6378388, 297},
                                               {7030, "WGS 84", 6378137, 298.257223563},
                                               {7043, "WGS 72", 6378135, 298.26}};

constexpr KnownDatum known_datums[] = {
    {4326, 6326, 7030, "WGS 84", "WGS_1984", "WGS_1984"},
    {4322, 6322, 7043, "WGS 72", "World_Geodetic_System_1972", "WGS_1972"},
    {4267, 6267, 7008, "NAD27", "North_American_Datum_1927", "North_American_1927"},
    {4269, 6269, 7019, "NAD83", "North_American_Datum_1983", "North_American_1983"},
    {4152, 6152, 7019, "NAD83(HARN)", "NAD83_High_Accuracy_Reference_Network",
     "North_American_1983_HARN"},
    {4759, 6759, 7019, "NAD83(NSRS2007)", "NAD83_National_Spatial_Reference_System_2007",
     "NAD_1983_NSRS2007"},
    {6318, 1116, 7019, "NAD83(2011)", "NAD83_National_Spatial_Reference_System_2011",
     "NAD_1983_2011"},
    {4617, 6140, 7019, "NAD83(CSRS)", "NAD83_Canadian_Spatial_Reference_System",
     "North_American_1983_CSRS"},
    {4674, 6674, 7019, "SIRGAS 2000", "Sistema_de_Referencia_Geocentrico_para_las_AmericaS_2000",
     "SIRGAS_2000"},
    {4258, 6258, 7019, "ETRS89", "European_Terrestrial_Reference_System_1989", "ETRS_1989"},
    {4230, 6230, 7022, "ED50", "European_Datum_1950", "European_1950"},
    {4283, 6283, 7019, "GDA94", "Geocentric_Datum_of_Australia_1994", "GDA_1994"},
    {7844, 1168, 7019, "GDA2020", "Geocentric_Datum_of_Australia_2020", "GDA2020"},
    {4167, 6167, 7019, "NZGD2000", "New_Zealand_Geodetic_Datum_2000", "NZGD_2000"},
    {4612, 6612, 7019, "JGD2000", "Japanese_Geodetic_Datum_2000", "JGD_2000"},
    {6668, 1128, 7019, "JGD2011", "Japanese_Geodetic_Datum_2011", "JGD_2011"}};

/// Consecutive codes for consecutive zones.
struct ZoneRun {
  unsigned first_code;
  unsigned count;
  UtmZone first;
};

constexpr ZoneRun zone_runs[] = {
    {16001, 60, {0, 1, false}},     {16101, 60, {0, 1, true}},      {32601, 60, {4326, 1, false}},
    {32701, 60, {4326, 1, true}},   {32201, 60, {4322, 1, false}},  {32301, 60, {4322, 1, true}},
    {26701, 22, {4267, 1, false}},  {26901, 23, {4269, 1, false}},  {3740, 10, {4152, 10, false}},
    {3708, 19, {4759, 1, false}},   {6330, 19, {6318, 1, false}},   {6328, 2, {6318, 59, false}},
    {3154, 4, {4617, 7, false}},    {2955, 3, {4617, 11, false}},   {3158, 3, {4617, 14, false}},
    {2958, 5, {4617, 17, false}},   {31965, 12, {4674, 11, false}}, {31977, 9, {4674, 17, true}},
    {25828, 10, {4258, 28, false}}, {23028, 11, {4230, 28, false}}, {28348, 11, {4283, 48, true}},
    {7846, 14, {7844, 46, true}},   {2133, 3, {4167, 58, true}},    {3097, 5, {4612, 51, false}},
    {6688, 5, {6668, 51, false}}};

/// The State Plane zones of NAD27, NAD83 and NAD83(HARN), where a range of codes has one unit.
struct UnitRun {
  unsigned first_code;
  unsigned last_code;
  std::uint16_t unit_code;
};

constexpr UnitRun unit_runs[] = {{2759, 2866, metre_code},    {26929, 26998, metre_code},
                                 {32100, 32158, metre_code},  {2225, 2250, us_foot_code},
                                 {2274, 2279, us_foot_code},  {26729, 26798, us_foot_code},
                                 {32001, 32058, us_foot_code}};

constexpr KnownHeight known_heights[] = {
    {5703, 5103, metre_code, "NAVD88 height", "North American Vertical Datum 1988"},
    {6360, 5103, us_foot_code, "NAVD88 height (ftUS)", "North American Vertical Datum 1988"},
    {8228, 5103, foot_code, "NAVD88 height (ft)", "North American Vertical Datum 1988"},
    {7968, 5102, metre_code, "NGVD29 height (m)", "National Geodetic Vertical Datum 1929"},
    {5702, 5102, us_foot_code, "NGVD29 height (ftUS)", "National Geodetic Vertical Datum 1929"},
    {5713, 5114, metre_code, "CGVD28 height", "Canadian Geodetic Vertical Datum of 1928"},
    {6647, 1127, metre_code, "CGVD2013(CGG2013) height",
     "Canadian Geodetic Vertical Datum of 2013 (CGG2013)"},
    {5701, 5101, metre_code, "ODN height", "Ordnance Datum Newlyn"},
    {5709, 5109, metre_code, "NAP height", "Normaal Amsterdams Peil"},
    {5783, 5181, metre_code, "DHHN92 height", "Deutsches Haupthoehennetz 1992"},
    {7837, 1170, metre_code, "DHHN2016 height", "Deutsches Haupthoehennetz 2016"},
    {5711, 5111, metre_code, "AHD height", "Australian Height Datum"},
    {5773, 5171, metre_code, "EGM96 height", "EGM96 geoid"},
    {3855, 1027, metre_code, "EGM2008 height", "EGM2008 geoid"}};

template <class Entry, std::size_t size, class Matches>
const Entry* first_known(const Entry (&table)[size], const Matches& matches) {
  const Entry* found = std::ranges::find_if(table, matches);
  return found == std::end(table) ? nullptr : found;
}

}  // namespace

double unit_size(unsigned unit_code) {
  constexpr std::pair<unsigned, double> sizes[] = {{metre_code, 1},
                                                   {foot_code, 0.3048},
                                                   {us_foot_code, 1200.0 / 3937},
                                                   {9101, 1},
                                                   {9102, degree_size},
                                                   {9122, degree_size},
                                                   {9103, degree_size / 60},
                                                   {9104, degree_size / 3600},
                                                   {9105, degree_size * 0.9}};
  const auto* found = first_known(sizes, [&](const auto& it) { return it.first == unit_code; });
  return found ? found->second : 0;
}

bool same_size(double a, double b) { return std::abs(a - b) <= 1e-7 * std::max(a, b); }

bool has_other_unit(unsigned system_code, double unit) {
  if (unit == 0) return false;
  if (known_zone(system_code)) return !same_size(unit, 1);
  const UnitRun* run = first_known(unit_runs, [&](const UnitRun& it) {
    return it.first_code <= system_code && system_code <= it.last_code;
  });
  return run && !same_size(unit, unit_size(run->unit_code));
}

const KnownEllipsoid* known_ellipsoid(unsigned code) {
  return first_known(known_ellipsoids, [&](const KnownEllipsoid& it) { return it.code == code; });
}

const KnownDatum* known_datum(unsigned code) {
  return first_known(known_datums, [&](const KnownDatum& it) { return it.code == code; });
}

const KnownDatum* datum_coded(unsigned code) {
  return first_known(known_datums, [&](const KnownDatum& it) { return it.datum_code == code; });
}

const KnownDatum* datum_named(std::string_view name) {
  const std::string plain = plain_name(name);
  if (plain == "worldgeodeticsystem1984") return known_datum(wgs84_code);
  return first_known(known_datums, [&](const KnownDatum& it) {
    return plain == plain_name(it.datum_name) || plain == "d" + plain_name(it.esri_name) ||
           plain == plain_name(it.name);
  });
}

std::optional<UtmZone> known_zone(unsigned code) {
  const ZoneRun* run =
      first_known(zone_runs, [&](const ZoneRun& it) { return code - it.first_code < it.count; });
  if (!run) return {};
  UtmZone zone = run->first;
  zone.number += static_cast<int>(code - run->first_code);
  return zone;
}

const KnownHeight* known_height(unsigned code) {
  return first_known(known_heights, [&](const KnownHeight& it) { return it.code == code; });
}

const KnownHeight* known_height(unsigned datum_code, double unit) {
  return first_known(known_heights, [&](const KnownHeight& it) {
    return it.datum_code == datum_code && same_size(unit_size(it.unit_code), unit);
  });
}

}  // namespace naw::io
