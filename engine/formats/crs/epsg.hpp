// The little that we know of the EPSG registry: the common datums, their UTM zones, and units.
#pragma once

#include <cstdint>
#include <numbers>
#include <optional>
#include <string>
#include <string_view>

namespace naw::io {

inline constexpr unsigned wgs84_code = 4326;
inline constexpr double degree_size = std::numbers::pi / 180;

/// In metres or radians. 0 if the unit is not known.
double unit_size(unsigned unit_code);
/// Whether two sizes differ only in the digits that were written. The two feet differ by 2e-6.
bool same_size(double a, double b);
/// Whether the projected system is known to be in another unit. Files often give the code of a zone
/// in metres, and then say that their own coordinates are in feet.
bool has_other_unit(unsigned system_code, double unit);

struct KnownEllipsoid {
  std::uint16_t code;
  std::string_view name;
  double semi_major_axis;
  double inverse_flattening;
};

struct KnownDatum {
  /// Of its geographic system, as is `name`.
  std::uint16_t code;
  std::uint16_t datum_code;
  std::uint16_t ellipsoid_code;
  std::string_view name;
  std::string_view datum_name;
  std::string_view esri_name;
};

/// Each is null if it is not known.
const KnownEllipsoid* known_ellipsoid(unsigned code);
/// By the code of its geographic system, by its own code, and by its name in any dialect.
const KnownDatum* known_datum(unsigned code);
const KnownDatum* datum_coded(unsigned code);
const KnownDatum* datum_named(std::string_view name);

struct UtmZone {
  /// Of a geographic system, or 0.
  std::uint16_t datum;
  int number;
  bool is_south;
};

/// By the code of a projected system, or of a projection alone.
std::optional<UtmZone> known_zone(unsigned code);

struct KnownHeight {
  std::uint16_t code;
  std::uint16_t datum_code;
  std::uint16_t unit_code;
  std::string_view name;
  std::string_view datum_name;
};

const KnownHeight* known_height(unsigned code);
const KnownHeight* known_height(unsigned datum_code, double unit);

}  // namespace naw::io
