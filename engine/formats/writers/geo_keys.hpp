#pragma once

#include <naw/io.hpp>

#include "formats/geo_tags.hpp"
#include "formats/output.hpp"

namespace naw::io {

/// The system as the sound GeoTIFF keys of a raster, or none. Warns `out` of any part that is lost.
CoordinateSystem as_geo_keys(const CoordinateSystem& record, const Grid& grid, Output& out);

}  // namespace naw::io
