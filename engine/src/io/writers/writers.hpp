// Each output format's entry point. write.cpp chooses among them, and checks the mesh first.
#pragma once

#include <cstddef>

#include <naw/io.hpp>

#include "io/output.hpp"
#include "predicates/point.hpp"

namespace naw::io {

void write_geojson(Output& out, const Mesh& mesh);
void write_indices(Output& out, const Mesh& mesh);
void write_naw(Output& out, const Mesh& mesh);
void write_npy(Output& out, const Mesh& mesh);
void write_obj(Output& out, const Mesh& mesh);
void write_off(Output& out, const Mesh& mesh);
void write_ply(Output& out, const Mesh& mesh);
void write_stl(Output& out, const Mesh& mesh);
void write_stl_ascii(Output& out, const Mesh& mesh);
void write_svg(Output& out, const Mesh& mesh);

inline std::size_t face_count(const Mesh& mesh) {
  return mesh.triangles.size() + mesh.polygons.size();
}

/// The triangles are numbered first, and then the polygons.
inline Polygon face_at(const Mesh& mesh, std::size_t face) {
  return face < mesh.triangles.size() ? Polygon(mesh.triangles[face])
                                      : mesh.polygons[face - mesh.triangles.size()];
}

/// Calls put(chunk, corners) for each face.
template <class Put>
void put_faces(Output& out, const Mesh& mesh, const Put& put) {
  out.each(face_count(mesh), [&](Chunk& chunk, std::size_t f) { put(chunk, face_at(mesh, f)); });
}

/// Calls put(chunk, point) for each row. Many readers reject NaN, so a skipped row is written as a
/// copy of the first finite one: the indices stay the input's, and the bounding box is unchanged.
template <class Put>
void put_vertices(Output& out, const Mesh& mesh, const Put& put) {
  const auto first = std::ranges::find_if(mesh.points, detail::is_finite<3>);
  const detail::Point3 stand_in = first == mesh.points.end() ? detail::Point3{} : *first;
  out.each(mesh.points.size(), [&](Chunk& chunk, std::size_t row) {
    put(chunk, detail::is_finite(mesh.points[row]) ? mesh.points[row] : stand_in);
  });
}

}  // namespace naw::io
