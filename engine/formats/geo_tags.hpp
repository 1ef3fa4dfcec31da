#pragma once

#include <cstdint>

namespace naw::io {

/// The TIFF tags that hold a coordinate system. LAS gives its records the same numbers.
enum GeoTag : std::uint16_t {
  geo_directory_tag = 34735,
  geo_doubles_tag = 34736,
  geo_ascii_tag = 34737
};

}  // namespace naw::io
