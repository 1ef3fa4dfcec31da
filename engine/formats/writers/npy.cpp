// NumPy's array file, version 1.0: the triangles, as int32 like SciPy's simplices.
#include "formats/writers/mesh.hpp"

namespace naw::io {

void write_npy(Output& out, const MeshFeed& mesh) {
  constexpr std::string_view magic("\x93NUMPY\1\0", 8);
  // Room for any count, and a multiple of the 64 bytes to which the format aligns its data.
  constexpr std::size_t data_offset = 128;
  constexpr std::uint16_t header_bytes = data_offset - magic.size() - sizeof(std::uint16_t);
  const std::string header = fmt::format(
      "{{'descr': '<i4', 'fortran_order': False, 'shape': ({}, 3), }}", mesh.face_count);
  out.append(magic);
  out.binary(header_bytes);
  out.print("{:<{}}\n", header, header_bytes - 1);
  put_faces(out, mesh, [](Chunk& chunk, const MeshPiece& piece, Polygon triangle) {
    for (const std::uint32_t point : triangle)
      chunk.binary(static_cast<std::uint32_t>(piece.numbering(point)));
  });
}

}  // namespace naw::io
