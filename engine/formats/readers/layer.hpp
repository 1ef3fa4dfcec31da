// The points of a file of features. It is read twice, and never held: first for its count, its
// system, and whether any point has a z, which GeoJSON may show only at its end.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "formats/intake.hpp"

namespace naw::io {

struct PointLayer {
  std::string_view bytes;
  /// Empty if the bytes are not those of a file.
  std::filesystem::path path;
  /// For messages.
  std::string name;
  /// Only its memory_limit, stop_token and deadline count.
  Options call;

  [[nodiscard]] Description describe(const ReadOptions& options) const;
  void read(const Description& description, Intake& intake) const;
};

}  // namespace naw::io
