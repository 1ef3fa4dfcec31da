// Wavefront OBJ, which counts vertices from 1.
#include "io/writers/writers.hpp"

namespace naw::io {

void write_obj(Output& out, const Mesh& mesh) {
  put_vertices(out, mesh,
               [](Chunk& chunk, const auto& p) { chunk.print("v {} {} {}\n", p[0], p[1], p[2]); });
  put_faces(out, mesh, [](Chunk& chunk, Polygon face) {
    chunk.append("f ");
    chunk.join(face, "\n", 1);
  });
}

}  // namespace naw::io
