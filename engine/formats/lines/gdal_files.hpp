// Files as GDAL's own file systems see them, which look into zip files.
#pragma once

#include <string>
#include <vector>

#include "formats/lines/collector.hpp"
#include "formats/lines/gdal.hpp"

namespace naw::io {

/// Unpacked, if it is in a zip file. 0 if it is missing.
std::size_t size_of_file(const std::string& path);

/// The paths of all that is in a folder or zip file, at any depth. None if it cannot be read.
std::vector<std::string> paths_within(const std::string& root);

/// Unpacks a member of a zip file, since only its end shows whether its checksum is right, and a
/// driver may not read that far. Returns its first bytes.
std::string verify_member(const std::string& path, GdalSession& session,
                          const FeatureCollector& features);

}  // namespace naw::io
