#include "formats/crs/keys.hpp"

#include "formats/geo_tags.hpp"

namespace naw::io {

double unit_size(unsigned unit_code) {
  constexpr KeyUnit angle_units[] = {{9101, "radian", 1},
                                     {9102, "degree", degree_size},
                                     {9122, "degree", degree_size},
                                     {9103, "arc-minute", degree_size / 60},
                                     {9104, "arc-second", degree_size / 3600},
                                     {9105, "grad", degree_size * 0.9}};
  for (const std::span<const KeyUnit> units :
       {std::span<const KeyUnit>(length_units), {angle_units}}) {
    for (const KeyUnit& unit : units) {
      if (unit.code == unit_code) return unit.size;
    }
  }
  return 0;
}

/// The directory is a header and then the keys, of four numbers each. Key 0 is padding.
GeoKeys::GeoKeys(const CoordinateSystem& record) : record_(record) {
  const std::span directory(record.geo_keys);
  for (std::size_t k = 1; 4 * k + 4 <= directory.size() && k <= directory[3]; ++k) {
    const auto entry = directory.subspan(4 * k, 4);
    if (entry[0] != 0) keys_.emplace(entry[0], GeoKey{entry[1], entry[2], entry[3]});
  }
}

std::uint16_t GeoKeys::code(std::uint16_t id) const {
  if (!has(id)) return 0;
  const GeoKey& key = keys_.at(id);
  return key.tag == 0 && key.value < user_defined ? key.value : 0;
}

std::span<const double> GeoKeys::numbers(std::uint16_t id) const {
  if (!has(id)) return {};
  const auto [tag, count, offset] = keys_.at(id);
  if (tag != geo_doubles_tag || std::size_t{offset} + count > record_.geo_doubles.size()) return {};
  return std::span(record_.geo_doubles).subspan(offset, count);
}

std::optional<std::string_view> GeoKeys::text(std::uint16_t id) const {
  if (!has(id)) return {};
  const auto [tag, count, offset] = keys_.at(id);
  if (tag != geo_ascii_tag || offset > record_.geo_ascii.size()) return {};
  const auto padded = std::string_view(record_.geo_ascii).substr(offset, count);
  return padded.substr(0, padded.find_last_not_of(std::string_view("|\0", 2)) + 1);
}

}  // namespace naw::io
