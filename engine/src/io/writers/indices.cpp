// Index text: one face a line, as zero-based rows.
#include "io/writers/writers.hpp"

namespace naw::io {

void write_indices(Output& out, const Mesh& mesh) {
  put_faces(out, mesh, [](Chunk& chunk, Polygon face) { chunk.join(face, "\n"); });
}

}  // namespace naw::io
