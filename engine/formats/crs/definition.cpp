#include "formats/crs/definition.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include <fmt/format.h>

#include "formats/ascii.hpp"
#include "formats/fault.hpp"

namespace naw::io {
namespace {

/// A parameter of a projection in well-known text, and the keys that may hold it.
struct ProjectionParameter {
  std::string_view name;
  std::array<std::uint16_t, 4> keys;
  /// Its name in a projection that has a centre, if that differs.
  std::string_view centered_name{};
};

constexpr ProjectionParameter projection_parameters[] = {
    {"standard_parallel_1", {3078}},
    {"standard_parallel_2", {3079}},
    {"latitude_of_origin", {3081, 3085, 3089}, "latitude_of_center"},
    {"central_meridian", {3080, 3084, 3088, 3095}, "longitude_of_center"},
    {"scale_factor", {3092, 3093}},
    {"false_easting", {3082, 3086, 3090}},
    {"false_northing", {3083, 3087, 3091}}};

struct ProjectionMethod {
  std::uint16_t key_value;
  std::string_view name;
  bool has_center = false;
};

/// Those whose keys leave no doubt. PROJ does not read GeoTIFF's keys.
constexpr ProjectionMethod projection_methods[] = {{1, "Transverse_Mercator"},
                                                   {8, "Lambert_Conformal_Conic_2SP"},
                                                   {9, "Lambert_Conformal_Conic_1SP"},
                                                   {10, "Lambert_Azimuthal_Equal_Area", true},
                                                   {11, "Albers_Conic_Equal_Area", true},
                                                   {16, "Oblique_Stereographic"},
                                                   {18, "Cassini_Soldner"},
                                                   {22, "Polyconic"},
                                                   {26, "New_Zealand_Map_Grid"}};

/// `type` is such as "crs" or "datum".
ProjObject registered(std::string_view type, unsigned code) {
  if (code == 0) return {};
  return ProjObject(fmt::format("urn:ogc:def:{}:EPSG::{}", type, code));
}

ProjObject base_of_keys(const GeoKeys& keys) {
  constexpr std::uint16_t greenwich = 8901;
  const std::uint16_t meridian = keys.code(prime_meridian_key), unit = keys.code(angular_unit_key);
  if (const unsigned code = keys.code(geographic_system_key)) return registered("crs", code);
  if (meridian != 0 && meridian != greenwich) return {};
  if (unit != 0 && !same_size(unit_size(unit), degree_size)) return {};
  std::string datum = registered("datum", keys.code(datum_key)).wkt1();
  if (datum.empty()) {
    datum = fmt::format(R"(DATUM["unknown",{}])",
                        registered("ellipsoid", keys.code(ellipsoid_key)).wkt1());
  }
  return ProjObject(fmt::format(
      R"(GEOGCS["unknown",{},PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]])", datum));
}

/// From a method and its parameters, whose lengths are in `unit`.
ProjObject projected_by_parameters(const GeoKeys& keys, double unit) {
  const auto* method =
      std::ranges::find(projection_methods, keys.code(method_key), &ProjectionMethod::key_value);
  if (method == std::end(projection_methods)) return {};
  std::string parameters;
  for (const auto& [name, ids, centered_name] : projection_parameters) {
    const auto id =
        std::ranges::find_if(ids, [&](std::uint16_t key) { return !keys.numbers(key).empty(); });
    if (id == ids.end()) continue;
    if (!std::isfinite(keys.numbers(*id)[0])) return {};
    const bool is_renamed = method->has_center && !centered_name.empty();
    parameters += fmt::format(R"(PARAMETER["{}",{:.15g}],)", is_renamed ? centered_name : name,
                              keys.numbers(*id)[0]);
  }
  if (parameters.empty()) return {};
  std::string_view unit_name = "unknown";
  for (const KeyUnit& known : length_units) {
    if (same_size(known.size, unit)) unit_name = known.name;
  }
  return ProjObject(fmt::format(R"(PROJCS["unknown",{},PROJECTION["{}"],{}UNIT["{}",{:.15g}]])",
                                base_of_keys(keys).wkt1(), method->name, parameters, unit_name,
                                unit));
}

ProjObject horizontal_of_keys(const SystemMeaning& system, const GeoKeys& keys) {
  // Beside a code, the other keys are often wrong, and readers ignore them. But files often give
  // the code of a zone in metres, and then say that their own coordinates are in feet.
  if (system.code != 0) {
    ProjObject coded = registered("crs", system.code).horizontal();
    const bool has_unit = system.kind == SystemKind::projected && system.unit > 0;
    return has_unit && coded.kind() == SystemKind::projected ? coded.in_unit(system.unit) : coded;
  }
  if (system.kind == SystemKind::geographic) return base_of_keys(keys);
  const bool has_odd_unit = system.unit == 0 && keys.has(linear_unit_key);
  if (system.kind != SystemKind::projected || has_odd_unit) return {};
  const double unit = system.unit > 0 ? system.unit : 1;
  if (const ProjObject projection = registered("coordinateOperation", keys.code(projection_key)))
    return base_of_keys(keys).projected_by(projection).in_unit(unit);
  return projected_by_parameters(keys, unit);
}

/// Files often give the code of heights in metres, and then say that theirs are in feet.
ProjObject vertical_of_keys(const SystemMeaning& system) {
  ProjObject coded = registered("crs", system.vertical_code).vertical();
  if (coded && (system.z_unit == 0 || same_size(coded.unit(), system.z_unit))) return coded;
  const unsigned datum = coded ? coded.datum().code() : system.vertical_datum_code;
  if (datum == 0) return {};
  const double unit = system.z_unit > 0 ? system.z_unit : 1;
  if (ProjObject exact = ProjObject::registered_heights(datum, unit)) return exact;
  return (coded ? coded : ProjObject::registered_heights(datum, 1)).in_unit(unit);
}

SystemDefinition definition_of_text(const Wkt& wkt) {
  if (const ProjObject whole(wkt.text()); whole)
    return {whole.bound_horizontal(), whole.vertical()};
  // One part may be sound though the other is not.
  const auto alone = [](const Wkt& part) { return part ? ProjObject(part.text()) : ProjObject(); };
  return {alone(horizontal_part(wkt)), alone(vertical_part(wkt)).vertical()};
}

bool is_version_1(const Wkt& wkt) {
  return wkt.is({"PROJCS", "GEOGCS", "GEOCCS", "LOCAL_CS", "COMPD_CS", esri_pair});
}

/// A code that does not fit is left out.
CoordinateSystem record_of_codes(SystemKind kind, unsigned code, unsigned vertical_code) {
  const bool is_projected = kind == SystemKind::projected;
  CoordinateSystem record{.geo_keys = {1, 1, 0, 0}};
  const auto add = [&](GeoKeyId id, unsigned value) {
    if (value == 0 || value >= user_defined) return;
    record.geo_keys.insert(record.geo_keys.end(), {id, 0, 1, static_cast<std::uint16_t>(value)});
    ++record.geo_keys[3];
  };
  add(model_type_key, is_projected ? projected_model : geographic_model);
  add(is_projected ? projected_system_key : geographic_system_key, code);
  add(vertical_system_key, vertical_code);
  return record;
}

/// The number that `text` ends with, or 0.
unsigned trailing_code(std::string_view text) {
  text = text.substr(0, text.find_last_not_of(' ') + 1);
  text.remove_prefix(text.find_last_not_of("0123456789") + 1);
  unsigned code = 0;
  std::from_chars(text.data(), text.data() + text.size(), code);
  return code;
}

/// The codes in any spelling of a name, such as "urn:ogc:def:crs,crs:EPSG::26915,crs:EPSG::5703".
struct NamedCodes {
  std::string_view authority;
  unsigned code = 0;
  unsigned vertical_code = 0;

  explicit NamedCodes(const std::string& lower_name)
      : authority(lower_name.find("esri") == lower_name.npos ? "EPSG" : "ESRI") {
    const std::size_t start = lower_name.find(lower_case(authority));
    if (start == lower_name.npos && !std::ranges::all_of(lower_name, is_digit)) return;
    const std::string_view codes =
        std::string_view(lower_name).substr(start == lower_name.npos ? 0 : start);
    const std::size_t second = std::min(codes.find_first_of(",+&"), codes.size());
    code = trailing_code(codes.substr(0, second));
    vertical_code = trailing_code(codes.substr(second));
  }
};

}  // namespace

SystemDefinition definition_of(const CoordinateSystem& record) {
  const SystemMeaning system = meaning_of(record);
  if (!system.is_defined) return {};
  if (system.wkt) return definition_of_text(system.wkt);
  SystemDefinition definition{horizontal_of_keys(system, GeoKeys(record)),
                              vertical_of_keys(system)};
  // Some programs put the code of a compound system in the key for a projected one.
  if (!definition.vertical) definition.vertical = registered("crs", system.code).vertical();
  // The text can stand in for keys whose code is newer than the registry.
  const SystemMeaning text = meaning_of({.wkt = record.wkt});
  if (!definition.horizontal && system.code != 0 && text.code == system.code)
    definition.horizontal = definition_of_text(text.wkt).horizontal;
  return definition;
}

SystemMeaning checked_meaning_of(const CoordinateSystem& record) {
  SystemMeaning system = meaning_of(record);
  const auto [bound, vertical] = definition_of(record);
  if (const ProjObject horizontal = bound.horizontal()) {
    system.kind = horizontal.kind();
    system.unit = horizontal.unit();
    // Text is often edited, and keeps its code.
    const ProjObject coded = registered("crs", system.code).horizontal();
    if (coded) system.code = same_size(coded.unit(), system.unit) ? coded.code() : 0;
  }
  if (vertical && !system.wkt) {
    system.vertical_code = vertical.code();
    system.vertical_datum_code = vertical.datum().code();
    system.z_unit = vertical.unit();
  }
  return system;
}

Wkt wkt1_of(const CoordinateSystem& record) {
  const SystemMeaning system = meaning_of(record);
  if (system.is_defined && is_version_1(system.wkt)) return system.wkt;
  const auto [horizontal, vertical] = definition_of(record);
  const Wkt whole = parse_wkt(horizontal.with_heights(vertical).wkt1());
  return whole ? whole : parse_wkt(horizontal.wkt1());
}

CoordinateSystem system_named(const std::string& name) {
  if (name.find('[') != name.npos) return {.wkt = name};
  const std::string lower = lower_case(name);
  if (lower.find("+proj=") != lower.npos) return {.wkt = ProjObject(name + " +type=crs").wkt2()};
  const NamedCodes named(lower);
  if (lower.ends_with("crs84") || (named.code == wgs84_code && named.vertical_code == 0))
    return wgs84_system();
  if (named.code == 0) return {};
  if (!has_proj() && named.authority == "EPSG")
    return record_of_codes(SystemKind::projected, named.code, named.vertical_code);

  ProjObject whole(fmt::format("{}:{}", named.authority, named.code));
  // ESRI's codes are often called EPSG's.
  if (!whole) whole = ProjObject(fmt::format("ESRI:{}", named.code));
  const ProjObject horizontal = whole.horizontal();
  const ProjObject vertical =
      (named.vertical_code != 0 ? registered("crs", named.vertical_code) : whole).vertical();
  if (!horizontal || (named.vertical_code != 0 && !vertical)) return {};
  const auto fits_key = [](const ProjObject& part) {
    return part.code() != 0 && part.code() < user_defined;
  };
  if (fits_key(horizontal) && horizontal.kind() != SystemKind::other &&
      (!vertical || fits_key(vertical)))
    return record_of_codes(horizontal.kind(), horizontal.code(), vertical.code());
  const ProjObject both = horizontal.with_heights(vertical);
  const std::string older_text = both.wkt1();
  return {.wkt = older_text.empty() ? both.wkt2() : older_text};
}

CoordinateSystem assigned_system(const std::string& name) {
  CoordinateSystem system = system_named(name);
  if (meaning_of(system).is_defined) return system;
  if (!has_proj()) refuse("`crs`: {} {}", excerpt(name), proj_is_absent);
  refuse_argument("`crs`: {} is not a known coordinate system; give one such as EPSG:26915",
                  excerpt(name));
}

CoordinateSystem wgs84_system() { return record_of_codes(SystemKind::geographic, wgs84_code, 0); }

}  // namespace naw::io
