#include "formats/crs/compare.hpp"

#include <map>

#include "formats/crs/definition.hpp"

namespace naw::io {
namespace {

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

bool same_text(const Wkt& a, const Wkt& b) {
  return without_remarks(a).text() == without_remarks(b).text();
}

struct Compared {
  const CoordinateSystem& record;
  SystemMeaning meaning = meaning_of(record);
};

bool word_plane_alike(const Compared& a, const Compared& b) {
  const SystemMeaning &one = a.meaning, &other = b.meaning;
  if (one.code != 0 && one.code == other.code && same_size(one.unit, other.unit)) return true;
  if (one.compound_code != 0 && one.compound_code == other.compound_code) return true;
  if (one.wkt || other.wkt) return same_text(horizontal_part(one.wkt), horizontal_part(other.wkt));
  return values_of(GeoKeys(a.record)) == values_of(GeoKeys(b.record));
}

bool same_plane(const Compared& a, const Compared& b) {
  const ProjObject one = definition_of(a.record).horizontal.horizontal();
  const ProjObject other = definition_of(b.record).horizontal.horizontal();
  if (a.meaning.code != 0 && a.meaning.code == b.meaning.code) {
    const double unit = one ? one.unit() : a.meaning.unit;
    const double other_unit = other ? other.unit() : b.meaning.unit;
    return unit == 0 || other_unit == 0 || same_size(unit, other_unit);
  }
  if (one.is_equivalent(other)) return true;
  // ESRI's text leaves out what tells some systems apart, and has names of its own for the rest.
  return one && other && one.as_esri_has_it().is_equivalent(other.as_esri_has_it());
}

bool names_heights(const SystemMeaning& system) {
  return system.has_vertical() || system.z_unit > 0;
}

bool word_heights_alike(const SystemMeaning& a, const SystemMeaning& b) {
  if (!names_heights(a) || !names_heights(b)) return true;
  if (!same_size(a.z_unit, b.z_unit) || a.vertical_code != b.vertical_code) return false;
  return a.vertical_code != 0 || (a.vertical_datum_code == b.vertical_datum_code &&
                                  same_text(vertical_part(a.wkt), vertical_part(b.wkt)));
}

bool same_heights(const Compared& a, const Compared& b) {
  const ProjObject one = definition_of(a.record).vertical, other = definition_of(b.record).vertical;
  const double unit = one ? one.unit() : a.meaning.z_unit;
  const double other_unit = other ? other.unit() : b.meaning.z_unit;
  if (unit != 0 && other_unit != 0 && !same_size(unit, other_unit)) return false;
  const unsigned code = a.meaning.vertical_code, other_code = b.meaning.vertical_code;
  if (code != 0 && code == other_code) return true;
  if (!one || !other) return code == 0 || other_code == 0;
  if (one.code() != 0 && one.code() == other.code()) return true;
  if (one.is_depth() != other.is_depth()) return false;
  return one.datum().is_equivalent(other.datum()) ||
         (one.identify() != 0 && one.identify() == other.identify());
}

}  // namespace

Likeness compare_systems(const CoordinateSystem& a, const CoordinateSystem& b) {
  const Compared one{a}, other{b};
  if (one.meaning.is_defined != other.meaning.is_defined) return Likeness::other_plane;
  if (!one.meaning.is_defined) return Likeness::same;
  const bool plane_is_alike = word_plane_alike(one, other);
  const bool heights_are_alike = word_heights_alike(one.meaning, other.meaning);
  if (plane_is_alike && heights_are_alike) return Likeness::same;
  if (!plane_is_alike && !same_plane(one, other))
    return has_proj() ? Likeness::other_plane : Likeness::unknown;
  if (heights_are_alike || same_heights(one, other)) return Likeness::same;
  return has_proj() ? Likeness::other_heights : Likeness::unknown;
}

bool heights_differ(const CoordinateSystem& a, const CoordinateSystem& b) {
  const Compared one{a}, other{b};
  return !word_heights_alike(one.meaning, other.meaning) && !same_heights(one, other);
}

}  // namespace naw::io
