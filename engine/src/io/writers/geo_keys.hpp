#pragma once

#include <cstdint>

#include <naw/io.hpp>

#include "io/output.hpp"

namespace naw::io {

/// The TIFF tags that hold a coordinate system.
enum GeoTag : std::uint16_t {
  geo_directory_tag = 34735,
  geo_doubles_tag = 34736,
  geo_ascii_tag = 34737
};

/// The system as the sound GeoTIFF keys of a raster, or none. Warns `out` of any part that is lost.
CoordinateSystem as_geo_keys(const CoordinateSystem& system, Output& out);

}  // namespace naw::io
