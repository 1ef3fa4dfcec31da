#include "formats/crs/system.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/ranges.h>

#include "formats/ascii.hpp"
#include "formats/fault.hpp"

namespace naw::io {
namespace {

/// Text that was made from keys may have GeoTIFF's mark for "user-defined" as its code.
unsigned epsg_code_of(const Wkt& node) { return code_of(node) < user_defined ? code_of(node) : 0; }

SystemKind kind_of_part(const Wkt& part) {
  if (!part) return SystemKind::none;
  if (part.is({"PROJCS", "PROJCRS", "PROJECTEDCRS"})) return SystemKind::projected;
  const bool has_angles = part.is({"GEOGCS"}) || is_word(part.find({"CS"}).name(), "ellipsoidal");
  return has_angles ? SystemKind::geographic : SystemKind::other;
}

SystemMeaning meaning_of_text(std::string_view text) {
  SystemMeaning system{.wkt = parse_wkt(text)};
  // This wraps a system together with the epoch at which the coordinates hold.
  if (system.wkt.is({"COORDINATEMETADATA"})) system.wkt = Wkt(system.wkt.at(0));
  const Wkt& plan = horizontal_part(system.wkt);
  const Wkt& height = vertical_part(system.wkt);
  system.kind = kind_of_part(plan);
  // Where GDAL finds no system, it writes a local one that has only a unit.
  system.is_defined = plan && !(plan.is({"LOCAL_CS"}) && !plan.find({"LOCAL_DATUM"}));
  system.code = epsg_code_of(plan);
  system.vertical_code = epsg_code_of(height);
  system.compound_code = height && plan ? epsg_code_of(system.wkt) : 0;
  system.unit = unit_of(plan);
  system.z_unit = unit_of(height);
  if (system.kind == SystemKind::geographic && system.unit == 0) system.unit = degree_size;
  return system;
}

SystemKind kind_of_keys(const GeoKeys& keys) {
  const std::uint16_t model = keys.code(model_type_key), code = keys.code(projected_system_key);
  if (model == geocentric_model) return SystemKind::other;
  if (model == geographic_model && (code == 0 || keys.code(geographic_system_key) != 0)) {
    return SystemKind::geographic;
  }
  if (model == projected_model || code != 0 || keys.has(method_key) || keys.has(projection_key)) {
    return SystemKind::projected;
  }
  if (keys.has(projected_system_key) && keys.all().at(projected_system_key).value != 0) {
    return SystemKind::projected;
  }
  return keys.has(geographic_system_key) ? SystemKind::geographic : SystemKind::none;
}

/// GeoTIFF 1.0 gave some datums' codes as those of vertical systems.
void read_vertical_keys(const GeoKeys& keys, SystemMeaning& system) {
  const unsigned code = keys.code(vertical_system_key);
  system.z_unit = unit_size(keys.code(vertical_unit_key));
  if (code == 0) {
    system.vertical_datum_code = keys.code(vertical_datum_key);
  } else if (!is_old_vertical_code(code)) {
    system.vertical_code = code;
  } else if (code >= first_old_datum) {
    system.vertical_datum_code = code;
  }
}

double linear_unit_of(const GeoKeys& keys) {
  const double known = unit_size(keys.code(linear_unit_key));
  const std::span<const double> size = keys.numbers(linear_unit_size_key);
  return known == 0 && !size.empty() && size[0] > 0 && std::isfinite(size[0]) ? size[0] : known;
}

SystemMeaning meaning_of_keys(const GeoKeys& keys) {
  SystemMeaning system{.kind = kind_of_keys(keys), .code = keys.code(projected_system_key)};
  const bool has_datum = keys.code(geographic_system_key) != 0 || keys.code(datum_key) != 0 ||
                         keys.code(ellipsoid_key) != 0 || keys.has(semi_major_axis_key);
  if (system.kind == SystemKind::projected) {
    const bool has_projection = keys.code(projection_key) != 0 || keys.code(method_key) != 0;
    system.is_defined = system.code != 0 || (has_projection && has_datum);
    system.unit = linear_unit_of(keys);
  } else if (system.kind != SystemKind::none) {
    system.code = keys.code(geographic_system_key);
    system.is_defined = system.code != 0 || has_datum;
  }
  if (system.kind == SystemKind::geographic) {
    const double unit = unit_size(keys.code(angular_unit_key));
    system.unit = unit > 0 ? unit : degree_size;
  }
  read_vertical_keys(keys, system);
  return system;
}

std::string_view cited_wkt(const GeoKeys& keys) {
  for (const std::uint16_t id : {projected_citation_key, citation_key, geographic_citation_key}) {
    const std::string_view text = keys.text(id).value_or("");
    if (text.starts_with(wkt_citation)) return text.substr(wkt_citation.size());
  }
  return {};
}

}  // namespace

bool same_size(double a, double b) { return std::abs(a - b) <= 1e-7 * std::max(a, b); }

bool SystemMeaning::has_vertical() const {
  return vertical_code != 0 || vertical_datum_code != 0 || vertical_part(wkt);
}

SystemMeaning meaning_of(const CoordinateSystem& record) {
  const GeoKeys keys(record);
  SystemMeaning of_keys = meaning_of_keys(keys);
  if (of_keys.is_defined) return of_keys;
  for (const std::string_view text : {std::string_view(record.wkt), cited_wkt(keys)}) {
    SystemMeaning of_text = meaning_of_text(text);
    if (of_text.is_defined || (of_text.wkt && of_keys.kind == SystemKind::none)) return of_text;
  }
  return of_keys;
}

bool has_malformed_wkt(const CoordinateSystem& record) {
  return record.wkt.find('[') != std::string::npos && !parse_wkt(record.wkt);
}

void prefer_wkt(CoordinateSystem& record) {
  const SystemMeaning text = meaning_of_text(record.wkt), keys = meaning_of_keys(GeoKeys(record));
  if (!text.is_defined || !keys.is_defined) return;
  const bool has_usual_unit = text.kind != SystemKind::projected || text.unit == 1;
  const bool planes_agree = text.code != 0 && text.code == keys.code &&
                            (keys.unit == 0 ? has_usual_unit : same_size(text.unit, keys.unit));
  const bool heights_agree =
      text.vertical_code == keys.vertical_code &&
      (text.vertical_code != 0 ? keys.z_unit == 0 || same_size(text.z_unit, keys.z_unit)
                               : !text.has_vertical() && !keys.has_vertical());
  if (!planes_agree || !heights_agree) record = {.wkt = record.wkt};
}

std::string record_key(const CoordinateSystem& record) {
  return fmt::format("{} {} {} {}{}", record.geo_keys, record.geo_doubles, record.wkt.size(),
                     record.wkt, record.geo_ascii);
}

std::string system_name(const CoordinateSystem& record) {
  const SystemMeaning system = meaning_of(record);
  if (!system.is_defined) return {};
  if (system.code == 0 && system.compound_code != 0) {
    return fmt::format("EPSG:{}", system.compound_code);
  }
  if (system.code == 0) {
    return system.wkt ? excerpt(horizontal_part(system.wkt).name()) : "a user-defined system";
  }
  std::string name = fmt::format("EPSG:{}", system.code);
  if (system.vertical_code != 0) name += fmt::format("+{}", system.vertical_code);
  if (system.kind == SystemKind::projected && system.unit > 0 && system.unit != 1)
    name += fmt::format(" in units of {:.7g} m", system.unit);
  if (system.z_unit > 0 && system.z_unit != 1)
    name += fmt::format(" with heights in units of {:.7g} m", system.z_unit);
  return name;
}

}  // namespace naw::io
