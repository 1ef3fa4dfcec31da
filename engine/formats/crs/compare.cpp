// Whether two records mean one system: by their codes, or else by their definitions.
#include <algorithm>
#include <cmath>
#include <map>

#include "formats/crs/epsg.hpp"
#include "formats/crs/system.hpp"

namespace naw::io {
namespace {

/// A tenth of a millimetre in degrees, and a millimetre of a false easting.
bool same_number(double a, double b) {
  return std::abs(a - b) <= 1e-9 * std::max({std::abs(a), std::abs(b), 1.0});
}

std::string datum_identity(const Wkt& base) {
  const Wkt& datum = base.find({"DATUM"});
  const KnownDatum* known = known_datum(code_of(base));
  if (!known) known = datum_named(datum.name());
  const std::string_view name = known ? known->datum_name : datum.name();
  return plain_name(name.substr(name.starts_with("D_") ? 2 : 0));
}

bool same_base(const Wkt& a, const Wkt& b) {
  const Wkt& one = a.find({"DATUM"}).find({"SPHEROID"});
  const Wkt& other = b.find({"DATUM"}).find({"SPHEROID"});
  const bool has_one_code = code_of(a) != 0 && code_of(a) == code_of(b);
  return (has_one_code || datum_identity(a) == datum_identity(b)) &&
         same_number(one.number(1), other.number(1)) && same_size(one.number(2), other.number(2)) &&
         same_number(a.find({"PRIMEM"}).number(), b.find({"PRIMEM"}).number()) &&
         same_size(unit_of(a), unit_of(b));
}

/// ESRI's names for the methods are shorter. Their parameters tell the variants apart.
std::string method_identity(const Wkt& system) {
  std::string name = plain_name(system.find({"PROJECTION"}).name());
  if (name == "gausskruger") return "transversemercator";
  for (const std::string_view ending : {"1sp", "2sp", "conicequalarea"}) {
    if (name.ends_with(ending)) name.resize(name.size() - ending.size());
  }
  return name;
}

/// Without those that have their default values.
std::map<std::string, double> parameters_of(const Wkt& system) {
  std::map<std::string, double> values;
  for (const Wkt& item : system.items) {
    if (!item.is({"PARAMETER"})) continue;
    std::string name = plain_name(item.name());
    if (name == "latitudeofcenter") name = "latitudeoforigin";
    if (name == "longitudeofcenter") name = "centralmeridian";
    if (item.number() != (name == "scalefactor" ? 1 : 0)) values[name] = item.number();
  }
  return values;
}

/// Of horizontal systems in version 1.
bool same_definition(const Wkt& a, const Wkt& b) {
  if (a.word != b.word || !same_size(unit_of(a), unit_of(b))) return false;
  if (a.is({"LOCAL_CS"})) return plain_name(a.name()) == plain_name(b.name());
  if (!a.is({"PROJCS"})) return same_base(a, b);
  const auto same_parameter = [](const auto& one, const auto& other) {
    return one.first == other.first && same_number(one.second, other.second);
  };
  return same_base(a.find({"GEOGCS"}), b.find({"GEOGCS"})) &&
         method_identity(a) == method_identity(b) &&
         std::ranges::equal(parameters_of(a), parameters_of(b), same_parameter);
}

/// All that the horizontal keys say, apart from their citations.
std::map<std::uint16_t, std::vector<double>> values_of(const GeoKeys& keys) {
  std::map<std::uint16_t, std::vector<double>> values;
  for (const auto& [id, key] : keys.all()) {
    if (id < geographic_system_key || id >= vertical_system_key) continue;
    if (keys.code(id) != 0) values[id].push_back(keys.code(id));
    for (const double number : keys.numbers(id)) values[id].push_back(number);
  }
  return values;
}

/// A system and what it says of itself.
struct Compared {
  const CoordinateSystem& record;
  SystemMeaning meaning = meaning_of(record);
  Wkt wkt1 = wkt1_of(record);
};

bool same_horizontal(const Compared& a, const Compared& b) {
  const SystemMeaning &one = a.meaning, &other = b.meaning;
  if (one.code != 0 && other.code != 0) {
    return one.code == other.code && one.true_code() == other.true_code() &&
           (one.unit == 0 || other.unit == 0 || same_size(one.unit, other.unit));
  }
  if (one.compound_code != 0 && one.compound_code == other.compound_code) return true;
  if (a.wkt1 && b.wkt1) return same_definition(horizontal_part(a.wkt1), horizontal_part(b.wkt1));
  if (one.wkt || other.wkt) {
    return without_remarks(horizontal_part(one.wkt)).text() ==
           without_remarks(horizontal_part(other.wkt)).text();
  }
  return values_of(GeoKeys(a.record)) == values_of(GeoKeys(b.record));
}

bool same_vertical(const Compared& a, const Compared& b) {
  const SystemMeaning &one = a.meaning, &other = b.meaning;
  const auto differ = [](unsigned x, unsigned y) { return x != 0 && y != 0 && x != y; };
  if (one.z_unit != 0 && other.z_unit != 0 && !same_size(one.z_unit, other.z_unit)) return false;
  if (one.vertical_code != 0 && other.vertical_code != 0) {
    return one.vertical_code == other.vertical_code;
  }
  if (differ(one.vertical_datum_code, other.vertical_datum_code)) return false;
  const auto datum = [](const Compared& it) {
    return plain_name(vertical_part(it.wkt1).find({"VERT_DATUM", "VDATUM"}).name());
  };
  return datum(a).empty() || datum(b).empty() || datum(a) == datum(b);
}

}  // namespace

bool same_system(const CoordinateSystem& a, const CoordinateSystem& b) {
  const Compared one{a}, other{b};
  if (!one.meaning.is_defined || !other.meaning.is_defined) {
    return one.meaning.is_defined == other.meaning.is_defined;
  }
  return same_horizontal(one, other) && same_vertical(one, other);
}

}  // namespace naw::io
