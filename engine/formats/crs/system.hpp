// What a file's record of its coordinate system means, as far as that shows without a database.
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

  /// The code, unless the file's unit makes it another system.
  [[nodiscard]] unsigned true_code() const;
  [[nodiscard]] bool has_vertical() const;
};

/// That of the keys if they define a system, and otherwise that of the text.
SystemMeaning meaning_of(const CoordinateSystem& record);

/// A placeholder, such as the pair of quotes that some programs write, is not malformed.
bool has_malformed_wkt(const CoordinateSystem& record);

/// Makes the text count, if it defines a system, by dropping keys that say something else.
void prefer_wkt(CoordinateSystem& record);

/// The system in version 1 of well-known text. Empty if it cannot be spelt.
Wkt wkt1_of(const CoordinateSystem& record);

/// Whether they are one system, in whatever form or wording, or both none. One may lack the
/// vertical system. False too where only a database could tell, as for a rare code and a text
/// without one.
bool same_system(const CoordinateSystem& a, const CoordinateSystem& b);

/// Such as "EPSG:26915" or "EPSG:26915+5703": short, and safe in a message. Empty if there is none.
std::string system_name(const CoordinateSystem& record);

}  // namespace naw::io
