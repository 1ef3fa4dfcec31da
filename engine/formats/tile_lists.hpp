// Files that name point files. These throw Faults, which name the list.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace naw::io {

struct TileList {
  /// Each exists, and can be opened from the working folder.
  std::vector<std::filesystem::path> paths{};
  /// The name or text of their coordinate system, if the list gives one.
  std::string system{};
};

/// Text with a path on each line. "-" is standard input.
TileList read_path_list(const std::filesystem::path& list);

/// A virtual point cloud, which is a collection of STAC items.
TileList read_virtual_cloud(const std::filesystem::path& vpc);

/// The nodes of an Entwine Point Tile dataset, which together hold each point once.
TileList read_entwine_tiles(const std::filesystem::path& ept_json);

}  // namespace naw::io
