// Binary little-endian PLY. Every input row is a vertex, so the indices are those of the input.
#include <algorithm>

#include "io/bytes.hpp"
#include "io/formats.hpp"

namespace naw::io {

void write_ply(Output& out, const Mesh& mesh) {
  // Some readers know only one-byte counts, so longer ones are used only where they are needed.
  const bool wide = std::ranges::any_of(mesh.polygons, [](Polygon p) { return p.size() > 255; });
  out.print(
      "ply\nformat binary_little_endian 1.0\n"
      "element vertex {}\nproperty double x\nproperty double y\nproperty double z\n"
      "element face {}\nproperty list {} int vertex_indices\nend_header\n",
      mesh.points.size(), mesh.triangles.size() + mesh.polygons.size(), wide ? "int" : "uchar");
  for (const auto& [x, y, z] : mesh.points) {
    char record[3 * sizeof(double)];
    store(store(store(record, x), y), z);
    out.append({record, sizeof(record)});
  }
  static_assert(max_points <= INT32_MAX, "indices are declared as int, which every reader knows");
  const auto put = [&](std::size_t value, std::size_t bytes) {
    char word[sizeof(std::uint32_t)];
    store(word, static_cast<std::uint32_t>(value));
    out.append({word, bytes});
  };
  const auto put_face = [&](Polygon face) {
    put(face.size(), wide ? 4 : 1);
    for (const std::uint32_t row : face) put(row, 4);
  };
  for (const Triangle& triangle : mesh.triangles) put_face(triangle);
  for (const Polygon polygon : mesh.polygons) put_face(polygon);
}

}  // namespace naw::io
