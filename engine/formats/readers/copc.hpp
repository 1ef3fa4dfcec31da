// The octree of a Cloud Optimized Point Cloud, as specified in COPC 1.0. Each of its nodes is one
// chunk of LAZ, whose points lie in one cube.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "formats/intake.hpp"
#include "formats/laz/chunk.hpp"
#include "formats/readers/las_records.hpp"

namespace naw::io {

/// The data of the record that marks a file as COPC. Empty if there is none.
std::string_view copc_info(std::span<const LasRecord> records);

/// The node of each chunk. Empty unless the octree is sound, and has just those chunks.
std::vector<Node> copc_nodes(std::string_view file, std::string_view info,
                             std::span<const laz::Chunk> chunks);

}  // namespace naw::io
