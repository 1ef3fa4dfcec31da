// Chooses a writer, by name or by extension.
#include <naw/io.hpp>

#include <algorithm>

#include <fmt/ranges.h>

#include "io/ascii.hpp"
#include "io/fault.hpp"
#include "io/formats.hpp"
#include "io/writers/writers.hpp"

namespace naw::io {
namespace {

/// Which polygons a format holds. The hull of collinear points has fewer than three corners.
enum class Polygons { refused, with_area, all };

struct Writer {
  std::string_view name;
  std::string_view extension;
  void (*write)(Output& out, const Mesh& mesh);
  Polygons polygons;
  bool has_coordinates;
};

/// The first is for paths without an extension, and the first with an extension is its default.
constexpr Writer writers[] = {
    {"text", ".txt", write_indices, Polygons::all, false},
    {"ply", ".ply", write_ply, Polygons::with_area, true},
    {"svg", ".svg", write_svg, Polygons::all, true},
    {"obj", ".obj", write_obj, Polygons::with_area, true},
    {"off", ".off", write_off, Polygons::with_area, true},
    {"stl", ".stl", write_stl, Polygons::refused, true},
    {"stl-ascii", ".stl", write_stl_ascii, Polygons::refused, true},
    {"npy", ".npy", write_npy, Polygons::refused, false},
    {"geojson", ".geojson", write_geojson, Polygons::with_area, true},
    {"naw", ".naw", write_naw, Polygons::refused, false},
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

/// Fails on the first corner for which is_bad(row) holds.
template <class IsBad>
void check_corners(const Mesh& mesh, std::string_view fault, const IsBad& is_bad) {
  const std::size_t triangles = mesh.triangles.size();
  for (std::size_t f = 0; f < face_count(mesh); ++f) {
    for (const std::uint32_t row : face_at(mesh, f)) {
      if (!is_bad(row)) continue;
      throw Fault{ErrorCode::invalid_argument,
                  fmt::format("{} {} refers to row {}, {}", f < triangles ? "triangle" : "polygon",
                              f < triangles ? f : f - triangles, row, fault)};
    }
  }
}

void check_mesh(const Writer& writer, const Mesh& mesh) {
  if (writer.polygons == Polygons::refused && !mesh.polygons.empty()) {
    std::vector<std::string_view> others;
    for (const Writer& other : writers) {
      if (other.polygons != Polygons::refused) others.push_back(other.name);
    }
    throw Fault{ErrorCode::invalid_argument,
                fmt::format("{} holds only triangles; for polygons use one of {}", writer.name,
                            fmt::join(others, ", "))};
  }
  check_corners(mesh, fmt::format("but there are {} points", mesh.points.size()),
                [&](std::uint32_t row) { return row >= mesh.points.size(); });
  if (writer.has_coordinates && !std::ranges::all_of(mesh.points, detail::is_finite<3>)) {
    check_corners(mesh, "which is not finite",
                  [&](std::uint32_t row) { return !detail::is_finite(mesh.points[row]); });
  }
}

/// Returns the warnings.
std::vector<std::string> write_mesh(const std::filesystem::path& path, Mesh mesh,
                                    const WriteOptions& options) {
  const Writer& writer = find_writer(path, options);
  check_mesh(writer, mesh);
  std::vector<Polygon> kept(mesh.polygons.begin(), mesh.polygons.end());
  const bool needs_area = writer.polygons == Polygons::with_area;
  const auto dropped = std::erase_if(kept, [&](Polygon p) { return needs_area && p.size() < 3; });
  mesh.polygons = kept;
  Output out(path, options.stop_token);
  if (dropped > 0) out.warn("a polygon with fewer than three corners is left out");
  writer.write(out, mesh);
  out.commit();
  return out.warnings();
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
  write_and_warn(path, options, [&] { return write_mesh(path, mesh, options); });
}

void write_points(const std::filesystem::path& path, const Cloud& cloud) {
  naming_file(output_name(path), [&] {
    Output out(path);
    write_table(out, cloud);
    out.commit();
  });
}

}  // namespace naw::io
