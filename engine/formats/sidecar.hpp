// Files that belong to another, and differ from it only in their extension.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <naw/io.hpp>

#include "formats/input.hpp"

namespace naw::io {

/// The file beside `owner` with that extension, such as "prj", in any case. Empty if there is none.
std::filesystem::path find_sidecar(const std::filesystem::path& owner, std::string_view extension);

class Sidecar {
 public:
  /// An empty `owner` has no sidecars.
  Sidecar(const std::filesystem::path& owner, std::string_view extension, const Options& call);

  /// Empty if the file is missing.
  [[nodiscard]] std::string_view bytes() const { return input_ ? input_->bytes() : ""; }

 private:
  std::optional<Input> input_;
};

/// The system in the .prj file beside `owner`, if there is one and no shapefile has it. Adds the
/// cause of a warning if that file cannot be understood.
std::optional<CoordinateSystem> system_beside(const std::filesystem::path& owner,
                                              const Options& call,
                                              std::vector<std::string>& warnings);

}  // namespace naw::io
