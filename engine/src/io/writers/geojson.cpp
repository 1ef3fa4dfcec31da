// GeoJSON: a collection of Polygon features, one a line, in the input's own coordinates.
#include "io/writers/region.hpp"
#include "io/writers/writers.hpp"

namespace naw::io {
namespace {

std::string_view comma_before(std::size_t item) { return item == 0 ? "" : ","; }

/// A ring ends with its first position again.
void put_ring(Chunk& chunk, const Region& region, Polygon ring, bool has_z) {
  for (std::size_t k = 0; k <= ring.size(); ++k) {
    const auto& [x, y, z] = region.points[ring[k % ring.size()]];
    chunk.append(k == 0 ? "[" : ",");
    has_z ? chunk.print("[{},{},{}]", x, y, z) : chunk.print("[{},{}]", x, y);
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

/// Calls put(chunk, i) for each feature.
template <class Put>
void put_collection(Output& out, std::size_t count, const Put& put) {
  out.append(R"({"type":"FeatureCollection","features":[)");
  out.each(count, [&](Chunk& chunk, std::size_t f) {
    chunk.append(comma_before(f));
    put(chunk, f);
  });
  out.append("\n]}\n");
}

}  // namespace

void write_geojson(Output& out, const Mesh& mesh) {
  put_collection(out, face_count(mesh), [&](Chunk& chunk, std::size_t f) {
    const Polygon rings[] = {face_at(mesh, f)};
    const RegionProperty properties[] = {{"face", static_cast<double>(f)}};
    put_feature(chunk, {mesh.points, rings, properties}, mesh.has_z);
  });
}

void write_geojson_regions(Output& out, const Regions& regions) {
  put_collection(out, regions.list.size(),
                 [&](Chunk& chunk, std::size_t r) { put_feature(chunk, regions.list[r], false); });
}

}  // namespace naw::io
