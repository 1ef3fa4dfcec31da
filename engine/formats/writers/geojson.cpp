// GeoJSON: a collection of Polygon features, one a line, in the input's own coordinates.
#include "formats/crs/epsg.hpp"
#include "formats/crs/system.hpp"
#include "formats/writers/mesh.hpp"
#include "formats/writers/region.hpp"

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

/// As an OGC URN ends. Empty if there is no code.
std::string crs_code(const SystemMeaning& system) {
  if (system.true_code() != 0) return fmt::format("EPSG::{}", system.code);
  if (system.code != 0) return {};
  if (system.compound_code != 0) return fmt::format("EPSG::{}", system.compound_code);
  const unsigned code = code_of(horizontal_part(system.wkt), "esri");
  return code == 0 ? "" : fmt::format("ESRI::{}", code);
}

/// RFC 7946 knows only WGS 84, but readers still heed the `crs` member of the 2008 specification.
void put_crs(Output& out, const CoordinateSystem& record) {
  const SystemMeaning system = meaning_of(record);
  if (same_system(record, {.geo_keys = {1, 1, 0, 1, geographic_system_key, 0, 1, wgs84_code}}))
    return;
  if (const std::string code = crs_code(system); !code.empty()) {
    out.print(R"("crs":{{"type":"name","properties":{{"name":"urn:ogc:def:crs:{}"}}}},)", code);
  } else if (system.is_defined || system.kind == SystemKind::projected ||
             has_malformed_wkt(record)) {
    const std::string name = system_name(record);
    out.warn(
        fmt::format("the coordinate system{} has no known EPSG code, so GeoJSON cannot name it; "
                    "readers will take x and y for degrees of WGS 84 until you assign it",
                    name.empty() ? "" : ", " + name + ","));
  }
}

void start_collection(Output& out, const CoordinateSystem* record) {
  out.append(R"({"type":"FeatureCollection",)");
  if (record) put_crs(out, *record);
  out.append(R"("features":[)");
}

constexpr std::string_view collection_end = "\n]}\n";

}  // namespace

void write_geojson(Output& out, const MeshFeed& mesh) {
  start_collection(out, mesh.coordinate_system);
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
  start_collection(out, regions.coordinate_system);
  out.each(regions.list.size(), [&](Chunk& chunk, std::size_t r) {
    chunk.append(comma_before(r));
    put_feature(chunk, regions.list[r], false);
  });
  out.append(collection_end);
}

}  // namespace naw::io
