// Geomview's OFF. Its third count, of edges, is unused and may be 0.
#include "formats/writers/mesh.hpp"

namespace naw::io {

void write_off(Output& out, const MeshFeed& mesh) {
  out.print("OFF\n{} {} 0\n", mesh.vertices.count, mesh.face_count);
  put_vertices(out, mesh,
               [](Chunk& chunk, const auto& p) { chunk.print("{} {} {}\n", p[0], p[1], p[2]); });
  put_faces(out, mesh, [](Chunk& chunk, const MeshPiece& piece, Polygon face) {
    chunk.counted(face, "\n", piece.numbering);
  });
}

}  // namespace naw::io
