// Which point files an input stands for: a folder, @FILE, a virtual point cloud, an ept.json, or
// just itself. These throw Faults.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include <naw/pipeline.hpp>

#include "formats/fault.hpp"

namespace naw::io {

struct ListedFile {
  std::filesystem::path path;
  /// The sub-folder in which `recursive` has found it, from the folder that was given.
  std::filesystem::path branch{};
  /// The name or text of the coordinate system that its list gives it, if any.
  std::string system{};
};

struct Listing {
  std::vector<ListedFile> files;
  /// The lists that were read, and the folders.
  std::vector<std::filesystem::path> lists;
  std::vector<std::filesystem::path> folders;
  Warnings warnings;
};

/// The files of the recipe's one cloud. Fails if a folder gives none.
Listing list_cloud(const Recipe& recipe);

/// The files of a batch, whose output is a folder. That folder is never entered.
Listing list_batch(const Recipe& recipe);

/// Whether list_cloud() would list the recipe's output, once it is there.
bool would_list_output(const Recipe& recipe, const Listing& listing);

}  // namespace naw::io
