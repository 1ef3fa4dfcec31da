#include "formats/lines.hpp"

#include <optional>

#include "formats/input.hpp"
#include "formats/lines/features.hpp"

namespace naw::io {

LineFile parse_lines(std::string_view bytes, const std::filesystem::path& path, const Options& call,
                     const std::string& z_field) {
  return naming_file(input_name(path), [&] {
    FeatureCollector features(input_name(path), call, z_field);
    read_features(bytes, LayerPath(path), features);
    return std::move(features).finish();
  });
}

LineFile read_lines(const std::filesystem::path& path, const Options& call,
                    const std::string& z_field) {
  return naming_file(input_name(path), [&] {
    const std::filesystem::path file = LayerPath(path).file;
    std::optional<Input> input;
    if (!is_geodatabase(file)) input.emplace(file, feature_extent, call);
    return parse_lines(input ? input->bytes() : "", path, call, z_field);
  });
}

}  // namespace naw::io
