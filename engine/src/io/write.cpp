// Chooses a writer, by name or by extension.
#include <naw/io.hpp>

#include <algorithm>

#include <fmt/ranges.h>

#include "io/ascii.hpp"
#include "io/fault.hpp"
#include "io/formats.hpp"

namespace naw::io {
namespace {

struct Writer {
  std::string_view name;
  std::string_view extension;
  void (*write)(Output& out, const Mesh& mesh);
};

/// The first is for paths without an extension.
constexpr Writer writers[] = {
    {"text", ".txt", write_indices},
    {"ply", ".ply", write_ply},
    {"svg", ".svg", write_svg},
};

const Writer& find_writer(const std::filesystem::path& path, const WriteOptions& options) {
  const bool named = !options.format.empty();
  const std::string key = lower_case(named ? options.format : path.extension().string());
  for (const Writer& writer : writers) {
    if (key.empty() || key == (named ? writer.name : writer.extension)) return writer;
  }
  throw Fault{ErrorCode::invalid_argument,
              fmt::format("{} is not an output format; give --format, one of {}", excerpt(key),
                          fmt::join(mesh_formats(), ", "))};
}

template <class Face>
void check_corners(std::string_view kind, std::span<const Face> faces, std::size_t points) {
  for (std::size_t f = 0; f < faces.size(); ++f) {
    for (const std::uint32_t row : faces[f]) {
      if (row < points) continue;
      throw Fault{
          ErrorCode::invalid_argument,
          fmt::format("{} {} refers to row {}, but there are {} points", kind, f, row, points)};
    }
  }
}

std::string output_name(const std::filesystem::path& path) {
  return path == "-" ? "standard output" : path.string();
}

}  // namespace

std::vector<std::string_view> mesh_formats() {
  std::vector<std::string_view> names;
  for (const Writer& writer : writers) names.push_back(writer.name);
  return names;
}

std::string_view mesh_format(const std::filesystem::path& path, const WriteOptions& options) {
  return naming_file(output_name(path), [&] { return find_writer(path, options).name; });
}

void write(const std::filesystem::path& path, const Mesh& mesh, const WriteOptions& options) {
  naming_file(output_name(path), [&] {
    const Writer& writer = find_writer(path, options);
    check_corners("triangle", mesh.triangles, mesh.points.size());
    check_corners("polygon", mesh.polygons, mesh.points.size());
    Output out(path);
    writer.write(out, mesh);
    out.commit();
  });
}

void write_points(const std::filesystem::path& path, const Cloud& cloud) {
  naming_file(output_name(path), [&] {
    Output out(path);
    write_table(out, cloud);
    out.commit();
  });
}

}  // namespace naw::io
