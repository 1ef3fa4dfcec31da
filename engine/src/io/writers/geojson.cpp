// GeoJSON: a collection of Polygon features, one a line, in the input's own coordinates.
#include "io/writers/mesh.hpp"
#include "io/writers/region.hpp"

namespace naw::io {
namespace {

std::string_view comma_before(std::size_t item) { return item == 0 ? "" : ","; }

/// A ring ends with its first position again.
void put_ring(Chunk& chunk, const Region& region, Polygon ring, bool has_z) {
  for (std::size_t k = 0; k <= ring.size(); ++k) {
    const auto& [x, y, z] = region.points[ring[k % ring.size()]];
    chunk.append(k == 0 ? "[" : ",");
    if (has_z) {
      chunk.print("[{},{},{}]", x, y, z);
    } else {
      chunk.print("[{},{}]", x, y);
    }
  }
  chunk.append("]");
}

void put_feature(Chunk& chunk, const Region& region, bool has_z) {
  chunk.append("\n{\"type\":\"Feature\",\"properties\":{");
  for (std::size_t p = 0; p < region.properties.size(); ++p) {
    const auto& [name, value] = region.properties[p];
    chunk.print(R"({}"{}":{})", comma_before(p), name, value);
  }
  chunk.append(R"(},"geometry":{"type":"Polygon","coordinates":[)");
  for (std::size_t r = 0; r < region.rings.size(); ++r) {
    chunk.append(comma_before(r));
    put_ring(chunk, region, region.rings[r], has_z);
  }
  chunk.append("]}}");
}

constexpr std::string_view collection_start = R"({"type":"FeatureCollection","features":[)";
constexpr std::string_view collection_end = "\n]}\n";

}  // namespace

void write_geojson(Output& out, const MeshFeed& mesh) {
  out.append(collection_start);
  std::uint64_t before = 0;
  mesh.pieces([&](const MeshPiece& piece) {
    out.each(piece.face_count(), [&](Chunk& chunk, std::size_t f) {
      const Polygon rings[] = {piece.face(f)};
      const RegionProperty properties[] = {{"face", static_cast<double>(before + f)}};
      chunk.append(comma_before(before + f));
      put_feature(chunk, {piece.points, rings, properties}, piece.has_z);
    });
    before += piece.face_count();
  });
  out.append(collection_end);
}

void write_geojson_regions(Output& out, const Regions& regions) {
  out.append(collection_start);
  out.each(regions.list.size(), [&](Chunk& chunk, std::size_t r) {
    chunk.append(comma_before(r));
    put_feature(chunk, regions.list[r], false);
  });
  out.append(collection_end);
}

}  // namespace naw::io
