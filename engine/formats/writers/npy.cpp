// NumPy's array file, version 1.0. Triangles are int32, like SciPy's simplices.
#include "formats/writers/mesh.hpp"
#include "formats/writers/values.hpp"

namespace naw::io {
namespace {

void put_npy_header(Output& out, std::string_view type, const std::string& shape) {
  constexpr std::string_view magic("\x93NUMPY\1\0", 8);
  // Room for any count, and a multiple of the 64 bytes to which the format aligns its data.
  constexpr std::size_t data_offset = 128;
  constexpr std::uint16_t header_bytes = data_offset - magic.size() - sizeof(std::uint16_t);
  const std::string header =
      fmt::format("{{'descr': '{}', 'fortran_order': False, 'shape': {}, }}", type, shape);
  out.append(magic);
  out.binary(header_bytes);
  out.print("{:<{}}\n", header, header_bytes - 1);
}

}  // namespace

void write_npy(Output& out, const MeshFeed& mesh) {
  put_npy_header(out, "<i4", fmt::format("({}, 3)", mesh.face_count));
  put_faces(out, mesh, [](Chunk& chunk, const MeshPiece& piece, Polygon triangle) {
    for (const std::uint32_t point : triangle)
      chunk.binary(static_cast<std::uint32_t>(piece.numbering(point)));
  });
}

void write_npy_values(Output& out, const ValueFeed& values) {
  put_npy_header(out, "<f8", fmt::format("({},)", values.count));
  put_values(out, values, [](Chunk& chunk, double value) { chunk.binary(value); });
}

}  // namespace naw::io
