// Binary little-endian PLY.
#include "formats/writers/mesh.hpp"

namespace naw::io {

void write_ply(Output& out, const MeshFeed& mesh) {
  // Some readers know only one-byte counts, so longer ones are used only where they are needed.
  const bool wide = mesh.most_corners > UINT8_MAX;
  out.print(
      "ply\nformat binary_little_endian 1.0\n"
      "element vertex {}\nproperty double x\nproperty double y\nproperty double z\n"
      "element face {}\nproperty list {} int vertex_indices\nend_header\n",
      mesh.vertices.count, mesh.face_count, wide ? "int" : "uchar");
  put_vertices(out, mesh, [](Chunk& chunk, const auto& p) { chunk.binary(p[0], p[1], p[2]); });
  put_faces(out, mesh, [&](Chunk& chunk, const MeshPiece& piece, Polygon face) {
    if (wide) {
      chunk.binary(static_cast<std::uint32_t>(face.size()));
    } else {
      chunk.binary(static_cast<std::uint8_t>(face.size()));
    }
    for (const std::uint32_t point : face)
      chunk.binary(static_cast<std::uint32_t>(piece.numbering(point)));
  });
}

}  // namespace naw::io
