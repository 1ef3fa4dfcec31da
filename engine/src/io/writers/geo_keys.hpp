#pragma once

#include <tiffio.h>

#include <naw/io.hpp>

#include "io/output.hpp"

namespace naw::io {

/// Records the coordinate system as GeoTIFF keys, and warns `out` of any part that is lost.
void put_geo_keys(TIFF* tiff, const CoordinateSystem& system, Output& out);

}  // namespace naw::io
