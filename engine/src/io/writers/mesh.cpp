#include "io/writers/mesh.hpp"

#include <algorithm>
#include <vector>

#include <fmt/ranges.h>

#include "io/fault.hpp"
#include "io/formats.hpp"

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

/// Gives each point at its number, and skipped rows between them.
void spread_vertices(const MeshPiece& mesh, std::uint64_t count, TakeVertices take) {
  if (count == mesh.points.size()) return take(mesh.points);
  constexpr std::uint64_t run_rows = 1 << 16;
  std::vector<Row> run;
  std::size_t next = 0;
  for (std::uint64_t first = 0; first < count; first += run_rows) {
    run.assign(std::min(run_rows, count - first), skipped_row);
    for (; next < mesh.points.size() && mesh.numbering(next) < first + run.size(); ++next) {
      run[mesh.numbering(next) - first] = mesh.points[next];
    }
    take(run);
  }
}

}  // namespace

void put_mesh(Output& out, const Format& format, MeshPiece mesh, std::uint64_t vertex_count,
              const CoordinateSystem* system) {
  const std::vector<Polygon> polygons = polygons_for(out, format, mesh.polygons);
  mesh.polygons = polygons;
  MeshFeed feed{.vertex_count = vertex_count,
                .face_count = mesh.face_count(),
                .vertices = [&](TakeVertices take) { spread_vertices(mesh, vertex_count, take); },
                .pieces = [&](TakePiece take) { take(mesh); },
                .coordinate_system = system};
  for (const Polygon polygon : polygons)
    feed.most_corners = std::max(feed.most_corners, polygon.size());
  const auto valid = std::ranges::find_if(mesh.points, is_finite);
  if (valid != mesh.points.end()) feed.stand_in = *valid;
  put_mesh(out, format, feed);
}

void put_mesh(Output& out, const Format& format, const MeshFeed& mesh) {
  const bool lists_vertices = format.mesh.coordinates == Coordinates::in_list;
  out.expect(mesh.face_count + (lists_vertices ? mesh.vertex_count : 0));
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
  put_mesh(out, format, whole, mesh.points.size(), system);
}

}  // namespace naw::io
