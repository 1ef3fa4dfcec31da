// The triangle file of Sinclair's paper, for MATLAB and Octave, which count from 1.
#include "formats/fault.hpp"
#include "formats/writers/mesh.hpp"

namespace naw::io {

namespace {

void put_triangle_file(Output& out, const MeshPiece& mesh) {
  const std::size_t count = mesh.triangles.size();
  const auto is_link = [&](std::uint32_t t) { return t == none || t < count; };
  const auto are_links = [&](const Triangle& ts) { return std::ranges::all_of(ts, is_link); };
  if (mesh.neighbors.size() != count || !std::ranges::all_of(mesh.neighbors, are_links)) {
    throw Fault{ErrorCode::invalid_argument, "naw needs the three neighbours of each triangle"};
  }
  out.print("{} 6 columns: corners a b c, then the triangles across ab ac bc\n", count);
  static_assert(none + 1 == 0, "the outside is written as 0");
  out.each(count, [&](Chunk& chunk, std::size_t t) {
    const auto [a, b, c] = mesh.triangles[t];
    const auto [bc, ac, ab] = mesh.neighbors[t];
    chunk.join(std::array{a, b, c}, " ",
               [&](std::uint32_t point) { return mesh.numbering(point) + 1; });
    chunk.join(std::array{ab + 1, ac + 1, bc + 1}, "\n");
  });
}

}  // namespace

void write_naw(Output& out, const MeshFeed& mesh) {
  mesh.pieces([&](const MeshPiece& whole) { put_triangle_file(out, whole); });
}

}  // namespace naw::io
