#include "formats/writers/mesh.hpp"

#include <algorithm>
#include <vector>

#include <fmt/ranges.h>

#include "formats/fault.hpp"
#include "formats/formats.hpp"

namespace naw::io {
namespace {

/// Fails on the first corner for which is_bad(row) holds.
template <class IsBad>
void check_corners(const MeshPiece& mesh, std::string_view fault, const IsBad& is_bad) {
  const std::size_t triangles = mesh.triangles.size();
  for (std::size_t f = 0; f < mesh.face_count(); ++f) {
    for (const std::uint32_t row : mesh.face(f)) {
      if (!is_bad(row)) continue;
      refuse_argument("{} {} refers to row {}, {}", f < triangles ? "triangle" : "polygon",
                      f < triangles ? f : f - triangles, row, fault);
    }
  }
}

/// The polygons that the format can hold.
std::vector<Polygon> polygons_for(Output& out, const Format& format, std::span<const Polygon> all) {
  if (format.mesh.polygons == Polygons::refused && !all.empty()) {
    std::vector<std::string_view> others;
    for (const Format& other : formats()) {
      if (other.mesh.polygons != Polygons::refused) others.push_back(other.name);
    }
    refuse_argument("{} holds only triangles; for polygons use one of {}", format.name,
                    fmt::join(others, ", "));
  }
  std::vector<Polygon> kept(all.begin(), all.end());
  if (format.mesh.polygons == Polygons::with_area &&
      std::erase_if(kept, [](Polygon p) { return p.size() < 3; }) > 0) {
    out.warn("a polygon with fewer than three corners is left out");
  }
  return kept;
}

void spread_vertices(std::span<const Row> points, Numbering numbering, std::uint64_t count,
                     TakeVertices take) {
  if (count == points.size()) return take(points);
  constexpr std::uint64_t run_rows = 1 << 16;
  std::vector<Row> run;
  std::size_t next = 0;
  for (std::uint64_t first = 0; first < count; first += run_rows) {
    run.assign(std::min(run_rows, count - first), skipped_row);
    for (; next < points.size() && numbering(next) < first + run.size(); ++next)
      run[numbering(next) - first] = points[next];
    take(run);
  }
}

}  // namespace

VertexList vertices_of(std::span<const Row> points, Numbering numbering, std::uint64_t count) {
  const auto valid = std::ranges::find_if(points, is_finite);
  return {count, std::bind_front(spread_vertices, points, numbering, count),
          valid == points.end() ? Row{} : *valid};
}

void check_mesh_size(const Format& format, std::uint64_t vertices, std::uint64_t faces) {
  const auto check = [&](std::uint64_t count, std::uint64_t most, std::string_view what) {
    if (count <= most) return;
    throw Fault{ErrorCode::too_many_points,
                fmt::format("{} cannot number {} {}, only {}; obj, off and text can", format.name,
                            count, what, most)};
  };
  check(vertices, format.mesh.most_vertices, "vertices");
  check(faces, format.mesh.most_faces, "triangles");
}

void put_mesh(Output& out, const Format& format, MeshPiece mesh, VertexList vertices,
              const CoordinateSystem* system) {
  const std::vector<Polygon> polygons = polygons_for(out, format, mesh.polygons);
  mesh.polygons = polygons;
  MeshFeed feed{.vertices = std::move(vertices),
                .face_count = mesh.face_count(),
                .pieces = [&](TakePiece take) { take(mesh); },
                .coordinate_system = system};
  for (const Polygon polygon : polygons)
    feed.most_corners = std::max(feed.most_corners, polygon.size());
  put_mesh(out, format, feed);
}

void put_mesh(Output& out, const Format& format, const MeshFeed& mesh) {
  check_mesh_size(format, mesh.vertices.count, mesh.face_count);
  const bool lists_vertices = format.mesh.coordinates == Coordinates::in_list;
  out.expect(mesh.face_count + (lists_vertices ? mesh.vertices.count : 0));
  format.mesh.write(out, mesh);
}

void check_and_put_mesh(Output& out, const Format& format, const Mesh& mesh,
                        const CoordinateSystem* system) {
  const MeshPiece whole{mesh};
  check_corners(whole, fmt::format("but there are {} points", mesh.points.size()),
                [&](std::uint32_t row) { return row >= mesh.points.size(); });
  if (format.mesh.coordinates != Coordinates::nowhere &&
      !std::ranges::all_of(mesh.points, is_finite)) {
    check_corners(whole, "which is not finite",
                  [&](std::uint32_t row) { return !is_finite(mesh.points[row]); });
  }
  put_mesh(out, format, whole, vertices_of(mesh.points), system);
}

}  // namespace naw::io
