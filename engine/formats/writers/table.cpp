// Points or values as columns of text, which read back to the same doubles.
#include "formats/text/census.hpp"
#include "formats/writers/mesh.hpp"
#include "formats/writers/values.hpp"

namespace naw::io {

void write_table(Output& out, const Cloud& cloud) {
  Census census;
  census.add(cloud.points);
  // A header, only where the reader would otherwise have to ask.
  if (cloud.has_z ? census.x_looks_like_ids() : census.starts_like_count()) {
    out.append(cloud.has_z ? "# x y z\n" : "# x y\n");
  }
  out.each(cloud.points.size(), [&](Chunk& chunk, std::size_t row) {
    const auto& [x, y, z] = cloud.points[row];
    if (cloud.has_z) return chunk.print("{} {} {}\n", x, y, z);
    chunk.print("{} {}\n", x, y);
  });
}

void write_text_values(Output& out, const ValueFeed& values) {
  put_values(out, values, [](Chunk& chunk, double value) { chunk.print("{}\n", value); });
}

}  // namespace naw::io
