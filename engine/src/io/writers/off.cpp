// Geomview's OFF. Its third count, of edges, is unused and may be 0.
#include "io/writers/writers.hpp"

namespace naw::io {

void write_off(Output& out, const Mesh& mesh) {
  out.print("OFF\n{} {} 0\n", mesh.points.size(), face_count(mesh));
  put_vertices(out, mesh,
               [](Chunk& chunk, const auto& p) { chunk.print("{} {} {}\n", p[0], p[1], p[2]); });
  put_faces(out, mesh, [](Chunk& chunk, Polygon face) { chunk.counted(face, "\n"); });
}

}  // namespace naw::io
