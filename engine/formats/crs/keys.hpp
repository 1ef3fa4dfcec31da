// GeoTIFF's keys, as in OGC GeoTIFF 1.1.
#pragma once

#include <cstdint>
#include <map>
#include <numbers>
#include <optional>
#include <span>
#include <string_view>

#include <naw/io.hpp>

namespace naw::io {

enum GeoKeyId : std::uint16_t {
  model_type_key = 1024,
  raster_type_key = 1025,
  citation_key = 1026,
  geographic_system_key = 2048,
  geographic_citation_key = 2049,
  datum_key = 2050,
  prime_meridian_key = 2051,
  angular_unit_key = 2054,
  ellipsoid_key = 2056,
  semi_major_axis_key = 2057,
  projected_system_key = 3072,
  projected_citation_key = 3073,
  projection_key = 3074,
  method_key = 3075,
  linear_unit_key = 3076,
  linear_unit_size_key = 3077,
  vertical_system_key = 4096,
  vertical_datum_key = 4098,
  vertical_unit_key = 4099
};

inline constexpr std::uint16_t projected_model = 1, geographic_model = 2, geocentric_model = 3;
/// In place of a code: other keys define the thing. EPSG's codes are all below it.
inline constexpr std::uint16_t user_defined = 32767;
/// GeoTIFF has no key for well-known text. GDAL and ArcGIS look for it in a citation, after this.
inline constexpr std::string_view wkt_citation = "ESRI PE String = ";

/// GeoTIFF 1.0 had vertical codes of its own, which are no systems to EPSG: those of ellipsoids,
/// and then those of datums.
inline constexpr unsigned first_old_ellipsoid = 5001, first_old_datum = 5101, last_old_datum = 5112;
constexpr bool is_old_vertical_code(unsigned code) {
  return code >= first_old_ellipsoid && code <= last_old_datum;
}

inline constexpr unsigned wgs84_code = 4326;
inline constexpr double degree_size = std::numbers::pi / 180;

struct KeyUnit {
  std::uint16_t code;
  const char* name;
  /// In metres or radians.
  double size;
};

/// The units that surveys use are known without PROJ, since nearly every file names one.
inline constexpr KeyUnit length_units[] = {
    {9001, "metre", 1}, {9002, "foot", 0.3048}, {9003, "US survey foot", 1200.0 / 3937}};

/// Of a length or an angle. 0 if the unit is not known.
double unit_size(unsigned unit_code);

struct GeoKey {
  /// The tag that holds the value, or 0 if `value` is the value and not an offset.
  std::uint16_t tag;
  std::uint16_t count;
  std::uint16_t value;
};

/// A view of a record's keys, which may be untidy. A malformed key has no value.
class GeoKeys {
 public:
  explicit GeoKeys(const CoordinateSystem& record);

  [[nodiscard]] const std::map<std::uint16_t, GeoKey>& all() const { return keys_; }
  [[nodiscard]] bool has(std::uint16_t id) const { return keys_.contains(id); }
  /// 0 if it is absent or user-defined.
  [[nodiscard]] std::uint16_t code(std::uint16_t id) const;
  [[nodiscard]] std::span<const double> numbers(std::uint16_t id) const;
  [[nodiscard]] std::optional<std::string_view> text(std::uint16_t id) const;

 private:
  const CoordinateSystem& record_;
  std::map<std::uint16_t, GeoKey> keys_;
};

}  // namespace naw::io
