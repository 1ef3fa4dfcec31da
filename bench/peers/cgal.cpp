#include "peers.hpp"

#ifdef NAW_BENCH_HAS_CGAL

#include <algorithm>
#include <memory>
#include <unordered_map>

#include <CGAL/Delaunay_triangulation_2.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Spatial_sort_traits_adapter_2.h>
#include <CGAL/Surface_mesh.h>
#include <CGAL/Triangulation_vertex_base_with_info_2.h>
#include <CGAL/convex_hull_3.h>
#include <CGAL/property_map.h>
#include <CGAL/spatial_sort.h>
#include <boost/container_hash/hash.hpp>

namespace naw::bench {
namespace {

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
using Vertex = CGAL::Triangulation_vertex_base_with_info_2<std::uint32_t, Kernel>;
using Mesh = CGAL::Delaunay_triangulation_2<Kernel, CGAL::Triangulation_data_structure_2<Vertex>>;

using Row = std::pair<Kernel::Point_2, std::uint32_t>;
using RowOrder = CGAL::Spatial_sort_traits_adapter_2<Kernel, CGAL::First_of_pair_property_map<Row>>;

/// The two steps of CGAL's range insertion. Its overload for (point, row) pairs is much slower on
/// large sets; sorting the pairs themselves is as fast as the overload for bare points.
void insert_sorted(std::vector<Row>& rows, Mesh& mesh) {
  CGAL::spatial_sort(rows.begin(), rows.end(), RowOrder());
  Mesh::Face_handle hint;
  for (const auto& [point, row] : rows) {
    const Mesh::Vertex_handle vertex = mesh.insert(point, hint);
    vertex->info() = row;
    hint = vertex->face();
  }
}

Output triangulate(const PointSet& points) {
  std::vector<Row> rows;
  rows.reserve(points.size());
  for (std::uint32_t row = 0, size = static_cast<std::uint32_t>(points.size()); row < size; ++row) {
    rows.emplace_back(Kernel::Point_2(points.x(row), points.y(row)), row);
  }
  Mesh mesh;
  insert_sorted(rows, mesh);

  std::vector<Triangle> triangles;
  triangles.reserve(2 * rows.size());
  for (const auto face : mesh.finite_face_handles()) {
    triangles.push_back(
        {face->vertex(0)->info(), face->vertex(1)->info(), face->vertex(2)->info()});
  }
  return triangles;
}

using Surface = CGAL::Surface_mesh<Kernel::Point_3>;

/// The first row at each of the surface's vertices.
std::vector<std::uint32_t> vertex_rows(const Surface& surface, Points3 points) {
  using Place = std::array<double, 3>;
  std::unordered_map<Place, Surface::Vertex_index, boost::hash<Place>> vertices(
      surface.num_vertices());
  for (const auto vertex : surface.vertices()) {
    const Kernel::Point_3& point = surface.point(vertex);
    vertices[{point.x(), point.y(), point.z()}] = vertex;
  }
  std::vector<std::uint32_t> rows(surface.num_vertices(), none);
  for (std::uint32_t row = 0, size = static_cast<std::uint32_t>(points.size()); row < size; ++row) {
    const auto found = vertices.find(points[row]);
    if (found != vertices.end()) rows[found->second] = std::min(rows[found->second], row);
  }
  return rows;
}

std::vector<Triangle> indexed_faces(const Surface& surface, Points3 points) {
  const std::vector<std::uint32_t> rows = vertex_rows(surface, points);
  std::vector<Triangle> triangles;
  for (const auto face : surface.faces()) {
    const auto edge = surface.halfedge(face);
    triangles.push_back({rows[surface.source(edge)], rows[surface.target(edge)],
                         rows[surface.target(surface.next(edge))]});
  }
  return triangles;
}

/// CGAL's hull holds copies of the points. It is not charged for finding their rows.
Output wrap_in_surface(const PointSet& set) {
  const Points3 xyz = set.xyz();
  std::vector<Kernel::Point_3> points;
  points.reserve(xyz.size());
  for (std::size_t row = 0; row < xyz.size(); ++row) {
    points.emplace_back(xyz[row][0], xyz[row][1], xyz[row][2]);
  }
  const auto surface = std::make_shared<Surface>();
  CGAL::convex_hull_3(points.begin(), points.end(), *surface);
  return UnindexedMesh([surface, xyz, triangles = std::vector<Triangle>()]() mutable {
    triangles = indexed_faces(*surface, xyz);
    return std::span<const Triangle>(triangles);
  });
}

}  // namespace

Contender cgal_hull() {
  return {"cgal", "CGAL", CGAL_VERSION_STR ", Epick kernel, convex_hull_3 into a Surface_mesh",
          stateless(wrap_in_surface)};
}

Contender cgal_delaunay() {
  return {"cgal", "CGAL", CGAL_VERSION_STR ", Epick kernel, spatial sort and hinted insertion",
          stateless(triangulate)};
}

}  // namespace naw::bench

#else

naw::bench::Contender naw::bench::cgal_delaunay() {
  return {"cgal", "CGAL", "absent: install libcgal-dev and build again"};
}

naw::bench::Contender naw::bench::cgal_hull() { return cgal_delaunay(); }

#endif
