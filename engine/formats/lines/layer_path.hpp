#pragma once

#include <filesystem>
#include <string>

#include "formats/ascii.hpp"

namespace naw::io {

/// A path as the user gave it, which may be FILE:LAYER.
struct LayerPath {
  std::filesystem::path file;
  /// Empty if none is named.
  std::string layer;

  /// A path that exists is never split.
  explicit LayerPath(const std::filesystem::path& given) : file(given) {
    const std::string& text = given.native();
    std::error_code ignored;
    if (text.find(':') == text.npos || std::filesystem::exists(given, ignored)) return;
    for (auto colon = text.find(':'); colon != text.npos; colon = text.find(':', colon + 1)) {
      const std::filesystem::path before = text.substr(0, colon);
      if (!before.has_extension() || !std::filesystem::exists(before, ignored)) continue;
      file = before;
      layer = text.substr(colon + 1);
      return;
    }
  }
};

/// In lower case, with its dot. That of a folder may come before a last slash.
inline std::string extension_of(const std::filesystem::path& path) {
  return lower_case((path.has_filename() ? path : path.parent_path()).extension().native());
}

/// A file geodatabase is a folder.
inline bool is_geodatabase(const std::filesystem::path& path) {
  std::error_code ignored;
  if (extension_of(path) != ".gdb") return false;
  return std::filesystem::exists(path / "a00000001.gdbtable", ignored) ||
         std::filesystem::exists(path / "gdb", ignored);
}

}  // namespace naw::io
