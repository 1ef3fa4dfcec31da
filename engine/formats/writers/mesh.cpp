#include "formats/writers/mesh.hpp"

#include <algorithm>
#include <vector>

#include <fmt/ranges.h>

#include "formats/fault.hpp"
#include "formats/formats.hpp"
#include "predicates/predicates.hpp"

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

/// Whether, seen along some axis, the triangles from a polygon's first corner all turn one way.
bool is_fan(std::span<const Row> points, Polygon polygon) {
  bool has_area = false;
  for (detail::Axis axis = 0; axis < 3; ++axis) {
    const auto corner = [&](std::size_t k) { return detail::seen_along(axis, points[polygon[k]]); };
    bool turns_left = false;
    bool turns_right = false;
    for (std::size_t k = 2; k < polygon.size(); ++k) {
      const int turn = detail::orient(corner(0), corner(k - 1), corner(k));
      turns_left = turns_left || turn > 0;
      turns_right = turns_right || turn < 0;
    }
    if (turns_left != turns_right) return true;
    has_area = has_area || turns_left;
  }
  return !has_area;
}

void check_fans(const Format& format, const Mesh& mesh) {
  for (std::size_t p = 0; p < mesh.polygons.size(); ++p) {
    if (is_fan(mesh.points, mesh.polygons[p])) continue;
    refuse_argument("polygon {} is not convex, so {} cannot cut it up; write ply, obj or off", p,
                    format.name);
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
  if (format.mesh.polygons != Polygons::any &&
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
  if (format.mesh.check_size != nullptr) format.mesh.check_size(vertices, faces);
}

void put_mesh(Output& out, const Format& format, MeshPiece mesh, VertexList vertices,
              const CoordinateSystem* system, std::string_view name) {
  const std::vector<Polygon> polygons = polygons_for(out, format, mesh.polygons);
  mesh.polygons = polygons;
  MeshFeed feed{.vertices = std::move(vertices),
                .face_count = mesh.face_count(),
                .pieces = [&](TakePiece take) { take(mesh); },
                .coordinate_system = system,
                .name = name};
  for (const Polygon polygon : polygons) {
    feed.most_corners = std::max(feed.most_corners, polygon.size());
    if (polygon.size() > 3) feed.diagonal_count += polygon.size() - 3;
  }
  put_mesh(out, format, feed);
}

void put_compact_mesh(Output& out, const Format& format, MeshPiece mesh,
                      const CoordinateSystem* system, std::string_view name) {
  std::vector<bool> is_used(mesh.points.size());
  for (std::size_t f = 0; f < mesh.face_count(); ++f) {
    const Polygon face = mesh.face(f);
    // The other formats still list the corners of a polygon that they leave out.
    if (face.size() < 3 && format.mesh.is_compact) continue;
    for (const std::uint32_t point : face) is_used[point] = true;
  }
  std::vector<Row> used;
  std::vector<std::uint64_t> numbers(mesh.points.size());
  for (std::size_t point = 0; point < numbers.size(); ++point) {
    numbers[point] = used.size();
    if (is_used[point]) used.push_back(mesh.points[point]);
  }
  mesh.numbering = {numbers};
  put_mesh(out, format, mesh, vertices_of(used), system, name);
}

void put_mesh(Output& out, const Format& format, const MeshFeed& mesh) {
  check_mesh_size(format, mesh.vertices.count, mesh.triangle_count());
  const bool lists_vertices = format.mesh.coordinates == Coordinates::in_list;
  out.expect(mesh.face_count + (lists_vertices ? mesh.vertices.count : 0));
  format.mesh.write(out, mesh);
}

void check_and_put_mesh(Output& out, const Format& format, const Mesh& mesh,
                        const CoordinateSystem* system, bool compact) {
  const MeshPiece whole{mesh};
  check_corners(whole, fmt::format("but there are {} points", mesh.points.size()),
                [&](std::uint32_t row) { return row >= mesh.points.size(); });
  if (format.mesh.coordinates != Coordinates::nowhere &&
      !std::ranges::all_of(mesh.points, is_finite)) {
    check_corners(whole, "which is not finite",
                  [&](std::uint32_t row) { return !is_finite(mesh.points[row]); });
  }
  if (format.mesh.polygons == Polygons::as_fans) check_fans(format, mesh);
  if (format.mesh.is_compact || (compact && format.mesh.coordinates == Coordinates::in_list))
    return put_compact_mesh(out, format, whole, system);
  put_mesh(out, format, whole, vertices_of(mesh.points), system);
}

}  // namespace naw::io
