// GeoJSON: a collection of Polygon or LineString features, each on a line of text, in the input's
// own coordinates.
#include "formats/crs/definition.hpp"
#include "formats/writers/mesh.hpp"
#include "formats/writers/region.hpp"

namespace naw::io {
namespace {

std::string_view comma_before(std::size_t item) { return item == 0 ? "" : ","; }

/// Everything up to and including the bracket that opens the coordinates.
void open_feature(Chunk& chunk, std::string_view type, std::span<const RegionProperty> properties) {
  chunk.append("\n{\"type\":\"Feature\",\"properties\":{");
  for (std::size_t p = 0; p < properties.size(); ++p) {
    const auto& [name, value] = properties[p];
    chunk.print(R"({}"{}":{})", comma_before(p), name, value);
  }
  chunk.append(R"(},"geometry":{"type":")");
  chunk.append(type);
  chunk.append(R"(","coordinates":[)");
}

constexpr std::string_view feature_end = "]}}";

/// A ring ends with its first position again.
void put_face(Chunk& chunk, const MeshPiece& piece, Polygon ring) {
  for (std::size_t k = 0; k <= ring.size(); ++k) {
    const auto& [x, y, z] = piece.points[ring[k % ring.size()]];
    chunk.append(k == 0 ? "[" : ",");
    if (piece.has_z) {
      chunk.print("[{},{},{}]", x, y, z);
    } else {
      chunk.print("[{},{}]", x, y);
    }
  }
  chunk.append("]");
}

/// Writes all that comes between the previous path and the first position of this one.
void open_path(Chunk& chunk, const Path& path, bool is_first) {
  if (path.role == Path::Role::hole) return chunk.append(",[");
  if (!is_first) {
    chunk.append(feature_end);
    chunk.append(",");
  }
  if (path.role == Path::Role::line) return open_feature(chunk, "LineString", path.properties);
  open_feature(chunk, "Polygon", path.properties);
  chunk.append("[");
}

void put_stretch(Chunk& chunk, const Stretch& stretch) {
  const Path& path = stretch.path;
  const auto put_position = [&](std::string_view comma, std::size_t k) {
    chunk.append(comma);
    chunk.print("[{},{}]", path.points[k][0], path.points[k][1]);
  };
  if (stretch.starts_path()) open_path(chunk, path, stretch.is_of_first_path);
  for (std::size_t k = stretch.begin; k < stretch.end; ++k) put_position(comma_before(k), k);
  if (stretch.ends_path() && path.role != Path::Role::line) {
    put_position(",", 0);
    chunk.append("]");
  }
}

/// As an OGC URN ends. Empty if no authority has a code for it.
std::string crs_code(const CoordinateSystem& record, const SystemMeaning& system) {
  if (system.code != 0) return fmt::format("EPSG::{}", system.code);
  if (system.compound_code != 0) return fmt::format("EPSG::{}", system.compound_code);
  if (const unsigned code = code_of(horizontal_part(system.wkt), "esri"))
    return fmt::format("ESRI::{}", code);
  const ProjObject horizontal = definition_of(record).horizontal.horizontal();
  for (const char* authority : {"EPSG", "ESRI"}) {
    if (const unsigned code = horizontal.identify(authority))
      return fmt::format("{}::{}", authority, code);
  }
  return {};
}

/// RFC 7946 knows only WGS 84, but readers still heed the `crs` member of the 2008 specification.
void put_crs(Output& out, const CoordinateSystem& record) {
  const SystemMeaning system = checked_meaning_of(record);
  const std::string code = crs_code(record, system);
  if (code == fmt::format("EPSG::{}", wgs84_code)) return;
  if (!code.empty()) {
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
      const RegionProperty properties[] = {{"face", static_cast<double>(before + f)}};
      chunk.append(comma_before(before + f));
      open_feature(chunk, "Polygon", properties);
      put_face(chunk, piece, piece.face(f));
      chunk.append(feature_end);
    });
    before += piece.face_count();
  });
  out.append(collection_end);
}

void write_geojson_paths(Output& out, const PathFeed& feed) {
  start_collection(out, feed.coordinate_system);
  const auto put = [](Chunk& chunk, const Stretch& stretch) { put_stretch(chunk, stretch); };
  const bool has_features = put_stretches(out, feed, put).has_value();
  if (has_features) out.append(feature_end);
  out.append(collection_end);
}

}  // namespace naw::io
