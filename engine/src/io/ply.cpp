// Binary little-endian PLY. Every input row is a vertex, so the indices are those of the input.
#include "io/bytes.hpp"
#include "io/formats.hpp"

namespace naw::io {

void write_ply(Output& out, const Mesh& mesh) {
  out.print(
      "ply\nformat binary_little_endian 1.0\n"
      "element vertex {}\nproperty double x\nproperty double y\nproperty double z\n"
      "element face {}\nproperty list uchar int vertex_indices\nend_header\n",
      mesh.points.size(), mesh.triangles.size());
  for (const auto& [x, y, z] : mesh.points) {
    char record[3 * sizeof(double)];
    store(store(store(record, x), y), z);
    out.append({record, sizeof(record)});
  }
  static_assert(max_points <= INT32_MAX, "indices are declared as int, which every reader knows");
  for (const auto& [a, b, c] : mesh.triangles) {
    char record[1 + sizeof(Triangle)] = {3};
    store(store(store(record + 1, a), b), c);
    out.append({record, sizeof(record)});
  }
}

}  // namespace naw::io
