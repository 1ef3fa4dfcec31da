// Files of features, which are points, lines and polygons with attributes.
#pragma once

#include <cstdint>
#include <string_view>

#include "formats/lines/collector.hpp"
#include "formats/lines/layer_path.hpp"

namespace naw::io {

/// Whether a file that is given for its points is one of features.
bool holds_features(std::string_view bytes, const std::filesystem::path& name);

/// How far a stream of features that starts so may run without a line end.
std::uint64_t feature_extent(std::string_view start);

/// Tells the format, and reads it. `bytes` are the file's, and none for a geodatabase. The path is
/// empty if the bytes are not those of a file.
void read_features(std::string_view bytes, const LayerPath& path, FeatureCollector& features);

/// One GeoJSON text, or a sequence of them, in any 8-bit encoding.
void read_geojson(std::string_view bytes, FeatureCollector& features);

/// `bytes` are those of the .shp file at `path`. Its other files are looked for beside it.
void read_shapefile(std::string_view bytes, const std::filesystem::path& path,
                    FeatureCollector& features);

/// What GDAL reads for us.
enum class Container { geopackage, geodatabase, dxf, kml, zip };

void read_container(Container container, const LayerPath& path, FeatureCollector& features);

}  // namespace naw::io
