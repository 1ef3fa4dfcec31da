#pragma once

#include <filesystem>
#include <string_view>

#include "formats/lines/collector.hpp"

namespace naw::io {

/// One GeoJSON text, or a sequence of them, in any 8-bit encoding.
void read_geojson_lines(std::string_view text, LineCollector& lines);

/// `bytes` are those of the .shp file at `path`. Its other files are looked for beside it.
void read_shapefile_lines(std::string_view bytes, const std::filesystem::path& path,
                          LineCollector& lines);

/// As read_lines(), for bytes that are in memory.
LineFile parse_lines(std::string_view bytes, const std::filesystem::path& path,
                     const Options& call = {});

}  // namespace naw::io
