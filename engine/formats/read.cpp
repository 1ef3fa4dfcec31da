// The public calls that read.
#include <naw/io.hpp>

#include "formats/fault.hpp"
#include "formats/formats.hpp"
#include "formats/source.hpp"

namespace naw::io {
namespace {

Spelling read_spelling() { return field_spelling("ReadOptions::"); }

template <class Work>
auto reading(const Work& work) {
  return wording_faults(read_spelling(), work);
}

}  // namespace

std::vector<std::string_view> point_formats() { return format_names(Content::points); }

Cloud parse(std::string_view bytes, const std::string& name, const ReadOptions& options,
            const Options& call) {
  return reading(
      [&] { return Source(options, bytes, name, call).read_cloud(call, read_spelling()); });
}

Cloud read(const std::filesystem::path& path, const ReadOptions& options, const Options& call) {
  return reading([&] { return Source(path, options, call).read_cloud(call, read_spelling()); });
}

std::vector<Triangle> read_triangles(const std::filesystem::path& path) {
  return reading([&] {
    return naming_file(input_name(path),
                       [&] { return parse_indices(Input(path, Input::never_binary, {}).bytes()); });
  });
}

}  // namespace naw::io
