// ASCII DXF of release 12, the last that needs no handles and no tables. A file is a list of
// groups, each a line with a code and a line with a value. Code 0 starts an entity, 8 is its layer,
// 70 its flags, and 10, 20 and 30 are the x, y and z of its first point.
#include <algorithm>

#include "formats/crs/definition.hpp"
#include "formats/writers/mesh.hpp"
#include "formats/writers/region.hpp"

namespace naw::io {
namespace {

struct DrawingUnit {
  double metres;
  /// This is the value of the header's variable $INSUNITS.
  int code;
};

constexpr DrawingUnit drawing_units[] = {{0.0254, 1}, {0.3048, 2}, {0.001, 4},         {0.01, 5},
                                         {1, 6},      {1000, 7},   {1200.0 / 3937, 21}};

/// Returns 0, which means no unit, unless x and y are lengths in a unit that DXF knows.
int drawing_unit_code(const SystemMeaning& system) {
  if (system.kind == SystemKind::geographic) return 0;
  for (const DrawingUnit& unit : drawing_units) {
    if (same_size(unit.metres, system.unit)) return unit.code;
  }
  return 0;
}

void start_drawing(Output& out, const CoordinateSystem* record) {
  const SystemMeaning system = record ? checked_meaning_of(*record) : SystemMeaning();
  if (system.kind == SystemKind::geographic)
    out.warn("x and y are angles, but readers of DXF will take them for lengths");
  const int unit = drawing_unit_code(system);
  out.append("0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1009\n");
  out.print("9\n$INSUNITS\n70\n{}\n", unit);
  out.append("0\nENDSEC\n0\nSECTION\n2\nENTITIES\n");
}

constexpr std::string_view drawing_end = "0\nENDSEC\n0\nEOF\n";

/// Writes the point that an entity has in the place `slot`, from 0 to 3.
void put_drawing_point(Chunk& chunk, std::size_t slot, const Row& p) {
  chunk.print("1{0}\n{1}\n2{0}\n{2}\n3{0}\n{3}\n", slot, p[0], p[1], p[2]);
}

/// A 3DFACE has four corners, and a triangle repeats its last. A larger polygon is a fan of them,
/// with the edges between them invisible.
void put_drawing_face(Chunk& chunk, const MeshPiece& piece, Polygon face) {
  constexpr int hides_first_edge = 1, hides_last_edge = 8;
  const std::size_t last = face.size() - 1;
  for (std::size_t k = 1; k < last; k += 2) {
    const std::size_t corners[] = {0, k, k + 1, std::min(k + 2, last)};
    chunk.append("0\n3DFACE\n8\nFACES\n");
    for (std::size_t slot = 0; slot < 4; ++slot)
      put_drawing_point(chunk, slot, piece.points[face[corners[slot]]]);
    int hidden = 0;
    if (k > 1) hidden |= hides_first_edge;
    if (k + 2 < last) hidden |= hides_last_edge;
    if (hidden != 0) chunk.print("70\n{}\n", hidden);
  }
}

std::string_view drawing_layer(Path::Role role) {
  if (role == Path::Role::line) return "CONTOURS";
  return role == Path::Role::shell ? "POLYGONS" : "HOLES";
}

/// A path is a 2D POLYLINE, its VERTEX entities and a SEQEND. CAD programs take the height from the
/// first, and GDAL from the vertices, so both have it.
void put_drawing_stretch(Chunk& chunk, const Stretch& stretch) {
  const Path& path = stretch.path;
  const std::string_view layer = drawing_layer(path.role);
  const bool is_line = path.role == Path::Role::line;
  const bool repeats_start =
      is_line && path.points.size() > 3 && path.points.front() == path.points.back();
  if (stretch.starts_path()) {
    const bool is_closed = !is_line || repeats_start;
    // Code 66 says that vertices follow.
    chunk.print("0\nPOLYLINE\n8\n{}\n66\n1\n", layer);
    put_drawing_point(chunk, 0, {0, 0, path.z});
    chunk.print("70\n{}\n", is_closed ? 1 : 0);
  }
  const std::size_t vertex_count = path.points.size() - (repeats_start ? 1 : 0);
  for (std::size_t k = stretch.begin; k < std::min(stretch.end, vertex_count); ++k) {
    chunk.print("0\nVERTEX\n8\n{}\n", layer);
    put_drawing_point(chunk, 0, {path.points[k][0], path.points[k][1], path.z});
  }
  if (stretch.ends_path()) chunk.print("0\nSEQEND\n8\n{}\n", layer);
}

}  // namespace

void write_dxf(Output& out, const MeshFeed& mesh) {
  start_drawing(out, mesh.coordinate_system);
  put_faces(out, mesh, put_drawing_face);
  out.append(drawing_end);
}

void write_dxf_paths(Output& out, const PathFeed& feed) {
  start_drawing(out, feed.coordinate_system);
  const auto put = [](Chunk& chunk, const Stretch& stretch) {
    put_drawing_stretch(chunk, stretch);
  };
  put_stretches(out, feed, put);
  out.append(drawing_end);
}

}  // namespace naw::io
