// Index text: one face a line, as zero-based rows.
#include "formats/writers/mesh.hpp"

namespace naw::io {

void write_indices(Output& out, const MeshFeed& mesh) {
  put_faces(out, mesh, [](Chunk& chunk, const MeshPiece& piece, Polygon face) {
    chunk.join(face, "\n", piece.numbering);
  });
}

}  // namespace naw::io
