// What a file's record of its coordinate system says in its own words. None of this loads PROJ.
#pragma once

#include <string>

#include <naw/io.hpp>

#include "formats/crs/keys.hpp"
#include "formats/crs/wkt.hpp"

namespace naw::io {

enum class SystemKind { none, projected, geographic, other };

/// A number that is not known is 0.
struct SystemMeaning {
  SystemKind kind = SystemKind::none;
  /// Keys may say that the coordinates are projected, but not how.
  bool is_defined = false;
  /// Of EPSG, as the file gives them.
  unsigned code = 0;
  unsigned vertical_code = 0;
  unsigned vertical_datum_code = 0;
  unsigned compound_code = 0;
  /// Of x and y, in metres or radians, and of z.
  double unit = 0;
  double z_unit = 0;
  /// Empty if the meaning is that of the keys.
  Wkt wkt{};

  [[nodiscard]] bool has_vertical() const;
};

/// That of the keys if they define a system, and otherwise that of the text.
SystemMeaning meaning_of(const CoordinateSystem& record);

/// A placeholder, such as the pair of quotes that some programs write, is not malformed.
bool has_malformed_wkt(const CoordinateSystem& record);

/// Makes the text count, if it defines a system, by dropping keys that say something else.
void prefer_wkt(CoordinateSystem& record);

/// Whether two sizes differ only in the digits that were written. The two feet differ by 2e-6.
bool same_size(double a, double b);

/// Equal for two records only if they are the same in every byte.
std::string record_key(const CoordinateSystem& record);

/// Such as "EPSG:26915" or "EPSG:26915+5703": short, and safe in a message. Empty if there is none.
std::string system_name(const CoordinateSystem& record);

}  // namespace naw::io
