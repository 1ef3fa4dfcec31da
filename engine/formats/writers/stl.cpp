// STL: each triangle with its normal and its own copy of its corners. The binary kind has floats.
#include <cmath>
#include <limits>

#include "formats/fault.hpp"
#include "formats/writers/mesh.hpp"
#include "predicates/normal.hpp"

namespace naw::io {
namespace {

/// Zero for a triangle without area.
detail::Point3 stl_normal(const Mesh& mesh, Polygon t) {
  const auto normal = detail::normal(mesh.points[t[0]], mesh.points[t[1]], mesh.points[t[2]]);
  const double length = normal.vector_length();
  if (length == 0) return {};
  return {normal.vector[0] / length, normal.vector[1] / length, normal.vector[2] / length};
}

/// The most that rounding to float changes a coordinate of any corner.
double largest_float_error(const MeshPiece& mesh) {
  std::vector<bool> used(mesh.points.size());
  for (const Triangle& t : mesh.triangles) used[t[0]] = used[t[1]] = used[t[2]] = true;
  double largest = 0;
  for (std::uint32_t row = 0; row < used.size(); ++row) {
    if (!used[row]) continue;
    for (const double value : mesh.points[row]) {
      if (std::abs(value) > std::numeric_limits<float>::max()) {
        throw Fault{ErrorCode::invalid_argument,
                    fmt::format("row {} has {}, too large for binary STL; give `format=stl-ascii`",
                                mesh.numbering(row), value),
                    mesh.numbering(row)};
      }
      largest = std::max(largest, std::abs(value - static_cast<float>(value)));
    }
  }
  return largest;
}

void put_floats(Chunk& chunk, const detail::Point3& p) {
  chunk.binary(static_cast<float>(p[0]), static_cast<float>(p[1]), static_cast<float>(p[2]));
}

}  // namespace

void write_stl(Output& out, const MeshFeed& mesh) {
  double error = 0;
  mesh.pieces([&](const MeshPiece& piece) { error = std::max(error, largest_float_error(piece)); });
  if (error > 0) {
    out.warn(fmt::format(
        "binary STL holds floats, so coordinates move by up to {:.2g}; `format=stl-ascii` or PLY "
        "keeps them",
        error));
  }
  out.print("{:<80}", "naw");  // A title that starts with "solid" would pass for text.
  out.binary(static_cast<std::uint32_t>(mesh.face_count));
  put_faces(out, mesh, [&](Chunk& chunk, const MeshPiece& piece, Polygon triangle) {
    put_floats(chunk, stl_normal(piece, triangle));
    for (const std::uint32_t row : triangle) put_floats(chunk, piece.points[row]);
    chunk.binary(std::uint16_t{0});  // No attributes.
  });
}

void write_stl_ascii(Output& out, const MeshFeed& mesh) {
  out.append("solid naw\n");
  put_faces(out, mesh, [&](Chunk& chunk, const MeshPiece& piece, Polygon triangle) {
    const detail::Point3 normal = stl_normal(piece, triangle);
    chunk.print("facet normal {} {} {}\nouter loop\n", normal[0], normal[1], normal[2]);
    for (const std::uint32_t row : triangle) {
      const auto& [x, y, z] = piece.points[row];
      chunk.print("vertex {} {} {}\n", x, y, z);
    }
    chunk.append("endloop\nendfacet\n");
  });
  out.append("endsolid naw\n");
}

}  // namespace naw::io
