#include "formats/crs/spell.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "formats/ascii.hpp"
#include "formats/crs/epsg.hpp"

namespace naw::io {
namespace {

/// A parameter of a projection, with a word that its plain names have in version 2, and its keys.
struct ProjectionParameter {
  std::string_view name;
  std::string_view word;
  std::array<std::uint16_t, 4> keys;
  enum { angle, length, ratio } measure = angle;
};

/// The first match counts: "Latitude of 1st standard parallel" is no latitude of origin.
constexpr ProjectionParameter projection_parameters[] = {
    {"standard_parallel_1", "1ststandard", {3078}},
    {"standard_parallel_2", "2ndstandard", {3079}},
    {"latitude_of_origin", "latitudeof", {3081, 3085, 3089}},
    {"central_meridian", "longitudeof", {3080, 3084, 3088, 3095}},
    {"azimuth", "azimuth", {3094}},
    {"rectified_grid_angle", "skewgrid", {3096}},
    {"scale_factor", "scalefactor", {3092, 3093}, ProjectionParameter::ratio},
    {"false_easting", "easting", {3082, 3086, 3090}, ProjectionParameter::length},
    {"false_northing", "northing", {3083, 3087, 3091}, ProjectionParameter::length}};

struct ProjectionMethod {
  std::string_view name;
  /// Its plain name in version 2.
  std::string_view newer_name;
  /// GeoTIFF's number for it, if its keys leave no doubt.
  std::uint16_t key_value = 0;
  /// Whether version 1 calls its origin a centre.
  bool has_center = false;
};

constexpr ProjectionMethod projection_methods[] = {
    {"Transverse_Mercator", "transversemercator", 1},
    {"Lambert_Conformal_Conic_2SP", "lambertconicconformal2sp", 8},
    {"Lambert_Conformal_Conic_1SP", "lambertconicconformal1sp", 9},
    {"Lambert_Azimuthal_Equal_Area", "lambertazimuthalequalarea", 10, true},
    {"Albers_Conic_Equal_Area", "albersequalarea", 11, true},
    {"Oblique_Stereographic", "obliquestereographic", 16},
    {"Cassini_Soldner", "cassinisoldner", 18},
    {"Polyconic", "americanpolyconic", 22},
    {"New_Zealand_Map_Grid", "newzealandmapgrid", 26},
    {"Transverse_Mercator_South_Orientated", "transversemercatorsouthorientated"},
    {"Mercator_1SP", "mercatorvarianta"},
    {"Mercator_2SP", "mercatorvariantb"},
    {"Polar_Stereographic", "polarstereographicvarianta"},
    {"Polar_Stereographic", "polarstereographicvariantb"},
    {"Hotine_Oblique_Mercator", "hotineobliquemercatorvarianta", 0, true},
    {"Hotine_Oblique_Mercator_Azimuth_Center", "hotineobliquemercatorvariantb", 0, true}};

// Each function below gives text, which is empty if the thing cannot be spelt.

std::string spell_code(unsigned code) {
  return code == 0 ? "" : fmt::format(R"(,AUTHORITY["EPSG","{}"])", code);
}

std::string spell_length_unit(double size) {
  constexpr std::pair<std::string_view, unsigned> units[] = {
      {"metre", 9001}, {"foot", 9002}, {"US survey foot", 9003}};
  for (const auto& [name, code] : units) {
    if (same_size(size, unit_size(code))) {
      return fmt::format(R"(UNIT["{}",{:.15g}{}])", name, unit_size(code), spell_code(code));
    }
  }
  return fmt::format(R"(UNIT["unknown",{:.15g}])", size);
}

/// Angles are in degrees, and lengths in the system's unit.
std::string spell_parameter(const ProjectionMethod& method, std::string_view name, double value) {
  if (method.has_center && name == "latitude_of_origin") name = "latitude_of_center";
  if (method.has_center && name == "central_meridian") name = "longitude_of_center";
  return fmt::format(R"(,PARAMETER["{}",{:.15g}])", name, value);
}

std::string spell_geographic(std::string_view name, std::string_view datum,
                             const KnownEllipsoid& ellipsoid, std::string_view datum_end,
                             unsigned code) {
  return fmt::format(R"(GEOGCS["{}",DATUM["{}",SPHEROID["{}",{},{}]{}],PRIMEM["Greenwich",0],)"
                     R"(UNIT["degree",0.0174532925199433]{}])",
                     name, datum, ellipsoid.name, ellipsoid.semi_major_axis,
                     ellipsoid.inverse_flattening, datum_end, spell_code(code));
}

std::string spell_geographic(const KnownDatum* datum) {
  if (!datum) return {};
  return spell_geographic(datum->name, datum->datum_name, *known_ellipsoid(datum->ellipsoid_code),
                          spell_code(datum->datum_code), datum->code);
}

std::string spell_projected(std::string_view name, std::string_view base, std::string_view method,
                            const SystemMeaning& system, std::string_view axes = {}) {
  if (base.empty() || method.empty()) return {};
  return fmt::format(R"(PROJCS["{}",{},{},{}{}{}])", name, base, method,
                     spell_length_unit(system.unit > 0 ? system.unit : 1), axes,
                     spell_code(system.true_code()));
}

std::string spell_vertical(std::string_view name, std::string_view datum, unsigned datum_code,
                           const SystemMeaning& system, std::string_view direction = "UP") {
  return fmt::format(R"(VERT_CS["{}",VERT_DATUM["{}",2005{}],{},AXIS["Gravity-related {}",{}]{}])",
                     name, datum, spell_code(datum_code), spell_length_unit(system.z_unit),
                     direction == "UP" ? "height" : "depth", direction,
                     spell_code(system.vertical_code));
}

// From keys.

std::string spell_zone(const UtmZone& zone, double unit) {
  const ProjectionMethod& method = projection_methods[0];
  return fmt::format(R"(PROJECTION["{}"])", method.name) +
         spell_parameter(method, "latitude_of_origin", 0) +
         spell_parameter(method, "central_meridian", 6 * zone.number - 183) +
         spell_parameter(method, "scale_factor", 0.9996) +
         spell_parameter(method, "false_easting", 500'000 / unit) +
         spell_parameter(method, "false_northing", zone.is_south ? 10'000'000 / unit : 0);
}

std::string spell_method(const GeoKeys& keys) {
  const std::uint16_t value = keys.code(method_key);
  const auto* method = std::ranges::find(projection_methods, value, &ProjectionMethod::key_value);
  if (value == 0 || method == std::end(projection_methods)) return {};
  std::string parameters;
  for (const ProjectionParameter& parameter : projection_parameters) {
    const auto id = std::ranges::find_if(
        parameter.keys, [&](std::uint16_t key) { return !keys.numbers(key).empty(); });
    if (id == parameter.keys.end()) continue;
    if (!std::isfinite(keys.numbers(*id)[0])) return {};
    parameters += spell_parameter(*method, parameter.name, keys.numbers(*id)[0]);
  }
  if (parameters.empty()) return {};
  return fmt::format(R"(PROJECTION["{}"]{})", method->name, parameters);
}

std::string spell_base(const GeoKeys& keys) {
  constexpr std::uint16_t greenwich = 8901;
  const std::uint16_t meridian = keys.code(prime_meridian_key), unit = keys.code(angular_unit_key);
  if (meridian != 0 && meridian != greenwich) return {};
  if (unit != 0 && !same_size(unit_size(unit), degree_size)) return {};
  if (const unsigned code = keys.code(geographic_system_key)) {
    return spell_geographic(known_datum(code));
  }
  if (const unsigned code = keys.code(datum_key)) return spell_geographic(datum_coded(code));
  const KnownEllipsoid* ellipsoid = known_ellipsoid(keys.code(ellipsoid_key));
  return ellipsoid ? spell_geographic("unknown", "unknown", *ellipsoid, "", 0) : "";
}

std::string spell_horizontal(const SystemMeaning& system, const GeoKeys& keys) {
  if (system.kind == SystemKind::geographic) {
    if (!same_size(system.unit, degree_size)) return {};
    return system.code != 0 ? spell_geographic(known_datum(system.code)) : spell_base(keys);
  }
  const bool has_odd_unit = system.unit == 0 && keys.has(linear_unit_key);
  if (system.kind != SystemKind::projected || has_odd_unit) return {};
  const auto zone = known_zone(system.code != 0 ? system.code : keys.code(projection_key));
  if (!zone) {
    // Beside a code, the other keys are often wrong, and readers ignore them.
    if (system.code != 0) return {};
    return spell_projected("unknown", spell_base(keys), spell_method(keys), system);
  }
  const KnownDatum* datum = known_datum(zone->datum);
  const std::string name =
      fmt::format("{}{}UTM zone {}{}", datum ? datum->name : "", datum ? " / " : "", zone->number,
                  zone->is_south ? 'S' : 'N');
  return spell_projected(name, datum ? spell_geographic(datum) : spell_base(keys),
                         spell_zone(*zone, system.unit > 0 ? system.unit : 1), system);
}

std::string spell_vertical(const SystemMeaning& system) {
  const KnownHeight* height = known_height(system.vertical_code);
  return height ? spell_vertical(height->name, height->datum_name, height->datum_code, system) : "";
}

// From version 2.

double converted(const Wkt& measure, double unit) {
  const double own = unit_of(measure);
  return own == 0 || same_size(own, unit) ? measure.number() : measure.number() * own / unit;
}

/// A bound system's seven parameters towards WGS 84, or its three.
std::string spell_shift(const Wkt& system) {
  const Wkt& bound = system.is({"BOUNDCRS"}) ? system : system.find({"BOUNDCRS"});
  const Wkt& shift = bound.find({"ABRIDGEDTRANSFORMATION"});
  const std::string method = plain_name(shift.find({"METHOD"}).name());
  const bool turns_frame = method.starts_with("coordinateframe");
  if (!turns_frame && !method.starts_with("positionvector") &&
      !method.starts_with("geocentrictranslation")) {
    return {};
  }
  if (code_of(bound.find({"TARGETCRS"}).at(0)) != wgs84_code) return {};
  constexpr std::string_view names[] = {"xaxistranslation", "yaxistranslation", "zaxistranslation",
                                        "xaxisrotation",    "yaxisrotation",    "zaxisrotation",
                                        "scaledifference"};
  std::string text;
  for (const std::string_view name : names) {
    const auto item =
        std::ranges::find(shift.items, name, [](const Wkt& it) { return plain_name(it.name()); });
    double value = item == shift.items.end() ? 0 : item->number();
    if (turns_frame && name.ends_with("rotation")) value = -value;
    // From a factor to parts per million.
    if (name.starts_with("scale") && value != 0) value = (value - 1) * 1e6;
    text += fmt::format("{}{:.9g}", text.empty() ? ",TOWGS84[" : ",", value);
  }
  return text + "]";
}

std::string spell_base(const Wkt& base, std::string_view shift) {
  const Wkt& datum = base.find({"DATUM", "GEODETICDATUM", "TRF", "ENSEMBLE"});
  const Wkt& ellipsoid = datum.find({"ELLIPSOID", "SPHEROID"});
  const double unit = unit_of(base);
  if (!ellipsoid || base.find({"PRIMEM", "PRIMEMERIDIAN"}).number() != 0 ||
      (unit != 0 && !same_size(unit, degree_size))) {
    return {};
  }
  std::string_view name = datum.name();
  constexpr std::string_view ensemble = " ensemble";
  if (name.ends_with(ensemble)) name.remove_suffix(ensemble.size());
  if (const KnownDatum* known = datum_named(name)) name = known->datum_name;
  return spell_geographic(base.name(), name,
                          {0, ellipsoid.name(), converted(ellipsoid, 1), ellipsoid.number(2)},
                          shift, code_of(base));
}

std::string spell_method(const Wkt& conversion, double unit) {
  const std::string name = plain_name(conversion.find({"METHOD", "PROJECTION"}).name());
  const auto* method = std::ranges::find(projection_methods, name, &ProjectionMethod::newer_name);
  if (method == std::end(projection_methods)) return {};
  std::string text = fmt::format(R"(PROJECTION["{}"])", method->name);
  for (const Wkt& item : conversion.items) {
    if (!item.is({"PARAMETER"})) continue;
    const std::string plain = plain_name(item.name());
    const auto* parameter = std::ranges::find_if(
        projection_parameters, [&](const auto& it) { return plain.find(it.word) != plain.npos; });
    if (parameter == std::end(projection_parameters)) return {};
    const double units[] = {degree_size, unit, 1};
    text += spell_parameter(*method, parameter->name, converted(item, units[parameter->measure]));
  }
  return text;
}

/// East and north go without saying, as do the axes around a pole, which point the same way.
std::string spell_axes(const Wkt& part) {
  std::vector<std::string> directions;
  for (const Wkt& item : part.items) {
    if (item.is({"AXIS"})) directions.push_back(lower_case(item.at(1).word));
  }
  if (directions.size() < 2 || directions[0] == directions[1]) return {};
  if (directions[0] == "east" && directions[1] == "north") return {};
  const auto axis = [](const std::string& direction) -> std::string {
    if (direction == "north") return R"(,AXIS["Northing",NORTH])";
    if (direction == "south") return R"(,AXIS["Southing",SOUTH])";
    return direction == "west" ? R"(,AXIS["Westing",WEST])" : R"(,AXIS["Easting",EAST])";
  };
  return axis(directions[0]) + axis(directions[1]);
}

std::string spell_horizontal(const SystemMeaning& system, const Wkt& part) {
  if (part.is({"PROJCS", "GEOGCS", "GEOCCS", "LOCAL_CS"})) return part.text();
  if (part.find({"DERIVINGCONVERSION"})) return {};
  const std::string shift = spell_shift(system.wkt);
  if (system.kind == SystemKind::geographic) return spell_base(part, shift);
  if (system.unit == 0) return {};
  return spell_projected(part.name(), spell_base(part.find({"BASEGEOGCRS", "BASEGEODCRS"}), shift),
                         spell_method(part.find({"CONVERSION"}), system.unit), system,
                         spell_axes(part));
}

std::string spell_vertical(const SystemMeaning& system, const Wkt& part) {
  if (part.is({"VERT_CS"})) return part.text();
  const Wkt& datum = part.find({"VDATUM", "VERTICALDATUM", "VRF", "ENSEMBLE"});
  if (!datum || system.z_unit == 0) return {};
  const bool is_depth = is_word(part.find({"AXIS"}).at(1).word, "down");
  return spell_vertical(part.name(), datum.name(), code_of(datum), system,
                        is_depth ? "DOWN" : "UP");
}

}  // namespace

Wkt spell_wkt1(const SystemMeaning& system, const GeoKeys& keys) {
  const Wkt& wkt = system.wkt;
  if (wkt.is({"COMPD_CS", esri_pair})) return wkt;
  Wkt plan = parse_wkt(wkt ? spell_horizontal(system, horizontal_part(wkt))
                           : spell_horizontal(system, keys));
  const Wkt height =
      parse_wkt(wkt ? spell_vertical(system, vertical_part(wkt)) : spell_vertical(system));
  if (!plan || !height) return plan;
  return parse_wkt(fmt::format(R"(COMPD_CS["{} + {}",{},{}{}])", plan.name(), height.name(),
                               plan.text(), height.text(), spell_code(system.compound_code)));
}

}  // namespace naw::io
