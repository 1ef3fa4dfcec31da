#include "formats/sidecar.hpp"

#include "formats/crs/wkt.hpp"
#include "formats/fault.hpp"
#include "formats/text/decode.hpp"

namespace naw::io {

std::filesystem::path find_sidecar(const std::filesystem::path& owner, std::string_view extension) {
  if (owner.empty()) return {};
  // Each bit of `capitals` stands for one letter.
  for (unsigned capitals = 0; capitals < 1U << extension.size(); ++capitals) {
    std::string spelling(extension);
    for (std::size_t i = 0; i < spelling.size(); ++i) {
      if ((capitals >> i & 1) != 0) spelling[i] = static_cast<char>(spelling[i] - 'a' + 'A');
    }
    std::filesystem::path path = std::filesystem::path(owner).replace_extension(spelling);
    std::error_code ignored;
    if (path != owner && std::filesystem::is_regular_file(path, ignored)) return path;
  }
  return {};
}

Sidecar::Sidecar(const std::filesystem::path& owner, std::string_view extension,
                 const Options& call) {
  const std::filesystem::path path = find_sidecar(owner, extension);
  if (!path.empty()) naming_file(path, [&] { input_.emplace(path, Input::never_binary, call); });
}

std::optional<CoordinateSystem> system_beside(const std::filesystem::path& owner,
                                              const Options& call,
                                              std::vector<std::string>& warnings) {
  // It would be the shapefile's.
  if (!find_sidecar(owner, "shp").empty()) return {};
  try {
    const Sidecar prj(owner, "prj", call);
    std::string storage;
    const std::string_view text = decode_text(prj.bytes().substr(0, max_line_bytes), storage);
    if (parse_wkt(text)) return CoordinateSystem{.wkt = std::string(text)};
    if (!text.empty())
      warnings.emplace_back("its .prj file is not well-known text, and is ignored");
  } catch (const Fault& fault) {
    warnings.push_back("its .prj file is ignored: " + fault.cause);
  }
  return {};
}

}  // namespace naw::io
