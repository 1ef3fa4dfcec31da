// Wavefront OBJ, which counts vertices from 1.
#include "formats/writers/mesh.hpp"

namespace naw::io {

void write_obj(Output& out, const MeshFeed& mesh) {
  put_vertices(out, mesh,
               [](Chunk& chunk, const auto& p) { chunk.print("v {} {} {}\n", p[0], p[1], p[2]); });
  put_faces(out, mesh, [](Chunk& chunk, const MeshPiece& piece, Polygon face) {
    chunk.append("f ");
    chunk.join(face, "\n", [&](std::uint32_t point) { return piece.numbering(point) + 1; });
  });
}

}  // namespace naw::io
