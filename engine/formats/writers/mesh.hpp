// How a mesh reaches a format, a piece at a time, and each mesh format's entry point.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string_view>

#include <naw/io.hpp>

#include "formats/output.hpp"
#include "formats/row.hpp"
#include "formats/writers/numbering.hpp"

namespace naw::io {

struct Format;

/// Some faces, whose corners are indices into its own points.
struct MeshPiece : Mesh {
  /// From those points to the vertices of the file.
  Numbering numbering{};
  /// The edges that a picture shows as constrained.
  std::span<const std::array<std::uint32_t, 2>> lines{};
  /// Points of the cloud that are not here. A picture has dots only if the whole cloud is small.
  std::uint64_t absent_points = 0;

  [[nodiscard]] std::size_t face_count() const { return triangles.size() + polygons.size(); }
  /// The triangles come first, and then the polygons.
  [[nodiscard]] Polygon face(std::size_t f) const {
    return f < triangles.size() ? Polygon(triangles[f]) : polygons[f - triangles.size()];
  }
};

using TakeVertices = detail::FunctionRef<void(std::span<const Row>)>;
using TakePiece = detail::FunctionRef<void(const MeshPiece&)>;

/// The vertices of a file.
struct VertexList {
  std::uint64_t count = 0;
  /// Gives them all in order, a run at a time. Those that are not finite are unused.
  std::function<void(TakeVertices)> runs{};
  /// Many readers reject NaN, so a skipped row is written as this, a copy of the first valid one:
  /// the indices stay the input's, and the bounding box is unchanged.
  Row stand_in{};
};

/// Each of the points at its number, with skipped rows between them. The numbers must rise, and
/// stay below `count`.
VertexList vertices_of(std::span<const Row> points, Numbering numbering, std::uint64_t count);
inline VertexList vertices_of(std::span<const Row> points) {
  return vertices_of(points, {}, points.size());
}

/// A mesh that need not be in memory at once. A format may go over it more than once.
struct MeshFeed {
  VertexList vertices{};
  std::uint64_t face_count = 0;
  std::size_t most_corners = 3;
  /// The cuts that would turn all the polygons into triangles.
  std::uint64_t diagonal_count = 0;
  std::function<void(TakePiece)> pieces{};
  /// May be null.
  const CoordinateSystem* coordinate_system = nullptr;
  /// What a format may call the mesh. It may be empty, and may hold any bytes.
  std::string_view name{};

  [[nodiscard]] std::uint64_t triangle_count() const { return face_count + diagonal_count; }
};

/// Fails if the format cannot count so far.
void check_mesh_size(const Format& format, std::uint64_t vertices, std::uint64_t faces);
void check_glb_size(std::uint64_t vertices, std::uint64_t triangles);

/// Writes a mesh that is one piece, and whose corners are sound.
void put_mesh(Output& out, const Format& format, MeshPiece mesh, VertexList vertices,
              const CoordinateSystem* system, std::string_view name = {});
/// Does the same, and lists only the vertices in use.
void put_compact_mesh(Output& out, const Format& format, MeshPiece mesh,
                      const CoordinateSystem* system, std::string_view name = {});
void put_mesh(Output& out, const Format& format, const MeshFeed& mesh);
/// For a mesh from outside the library. If it is `compact`, any list of vertices has only those in
/// use.
void check_and_put_mesh(Output& out, const Format& format, const Mesh& mesh,
                        const CoordinateSystem* system = nullptr, bool compact = false);

void write_dxf(Output& out, const MeshFeed& mesh);
void write_geojson(Output& out, const MeshFeed& mesh);
void write_glb(Output& out, const MeshFeed& mesh);
void write_indices(Output& out, const MeshFeed& mesh);
void write_landxml(Output& out, const MeshFeed& mesh);
void write_naw(Output& out, const MeshFeed& mesh);
void write_npy(Output& out, const MeshFeed& mesh);
void write_obj(Output& out, const MeshFeed& mesh);
void write_off(Output& out, const MeshFeed& mesh);
void write_ply(Output& out, const MeshFeed& mesh);
void write_stl(Output& out, const MeshFeed& mesh);
void write_stl_ascii(Output& out, const MeshFeed& mesh);
void write_svg(Output& out, const MeshFeed& mesh);
/// Points alone.
void write_table(Output& out, const Cloud& cloud);

/// Calls put(chunk, piece, corners) for each face.
template <class Put>
void put_faces(Output& out, const MeshFeed& mesh, const Put& put) {
  mesh.pieces([&](const MeshPiece& piece) {
    out.each(piece.face_count(),
             [&](Chunk& chunk, std::size_t f) { put(chunk, piece, piece.face(f)); });
  });
}

/// Calls put(chunk, piece, triangle) for each triangle, and for those of each polygon's fan.
template <class Put>
void put_triangles(Output& out, const MeshFeed& mesh, const Put& put) {
  put_faces(out, mesh, [&](Chunk& chunk, const MeshPiece& piece, Polygon face) {
    for (std::size_t k = 2; k < face.size(); ++k)
      put(chunk, piece, Triangle{face[0], face[k - 1], face[k]});
  });
}

/// Calls put(chunk, point) for each vertex.
template <class Put>
void put_vertices(Output& out, const MeshFeed& mesh, const Put& put) {
  mesh.vertices.runs([&](std::span<const Row> run) {
    out.each(run.size(), [&](Chunk& chunk, std::size_t v) {
      put(chunk, is_finite(run[v]) ? run[v] : mesh.vertices.stand_in);
    });
  });
}

}  // namespace naw::io
