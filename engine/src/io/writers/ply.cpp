// Binary little-endian PLY.
#include <algorithm>

#include "io/writers/writers.hpp"

namespace naw::io {

void write_ply(Output& out, const Mesh& mesh) {
  // Some readers know only one-byte counts, so longer ones are used only where they are needed.
  const bool wide = std::ranges::any_of(mesh.polygons, [](Polygon p) { return p.size() > 255; });
  out.print(
      "ply\nformat binary_little_endian 1.0\n"
      "element vertex {}\nproperty double x\nproperty double y\nproperty double z\n"
      "element face {}\nproperty list {} int vertex_indices\nend_header\n",
      mesh.points.size(), face_count(mesh), wide ? "int" : "uchar");
  put_vertices(out, mesh, [](Chunk& chunk, const auto& p) { chunk.binary(p[0], p[1], p[2]); });
  static_assert(max_points <= INT32_MAX, "indices are declared as int, which every reader knows");
  put_faces(out, mesh, [&](Chunk& chunk, Polygon face) {
    wide ? chunk.binary(static_cast<std::uint32_t>(face.size()))
         : chunk.binary(static_cast<std::uint8_t>(face.size()));
    for (const std::uint32_t row : face) chunk.binary(row);
  });
}

}  // namespace naw::io
