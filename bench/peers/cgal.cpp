#include "peers.hpp"

#ifdef NAW_BENCH_HAS_CGAL

#include <algorithm>
#include <map>
#include <memory>

#include <CGAL/Constrained_Delaunay_triangulation_2.h>
#include <CGAL/Delaunay_triangulation_2.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Spatial_sort_traits_adapter_2.h>
#include <CGAL/Surface_mesh.h>
#include <CGAL/Triangulation_vertex_base_with_info_2.h>
#include <CGAL/convex_hull_3.h>
#include <CGAL/property_map.h>
#include <CGAL/spatial_sort.h>

namespace naw::bench {
namespace {

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
using Vertex = CGAL::Triangulation_vertex_base_with_info_2<std::uint32_t, Kernel>;
using Mesh = CGAL::Delaunay_triangulation_2<Kernel, CGAL::Triangulation_data_structure_2<Vertex>>;

using Row = std::pair<Kernel::Point_2, std::uint32_t>;
using RowOrder = CGAL::Spatial_sort_traits_adapter_2<Kernel, CGAL::First_of_pair_property_map<Row>>;

/// The two steps of CGAL's range insertion. Its overload for (point, row) pairs is much slower on
/// large sets; sorting the pairs themselves is as fast as the overload for bare points.
template <class AnyMesh, class Visit>
void insert_sorted(const PointSet& points, AnyMesh& mesh, const Visit& visit) {
  std::vector<Row> rows;
  rows.reserve(points.size());
  for (std::uint32_t row = 0, size = static_cast<std::uint32_t>(points.size()); row < size; ++row) {
    rows.emplace_back(Kernel::Point_2(points.x(row), points.y(row)), row);
  }
  CGAL::spatial_sort(rows.begin(), rows.end(), RowOrder());
  typename AnyMesh::Face_handle hint;
  for (const auto& [point, row] : rows) {
    const auto vertex = mesh.insert(point, hint);
    vertex->info() = row;
    visit(row, vertex);
    hint = vertex->face();
  }
}

template <class AnyMesh>
std::vector<Triangle> rows_of_faces(const AnyMesh& mesh) {
  std::vector<Triangle> triangles;
  triangles.reserve(2 * mesh.number_of_vertices());
  for (const auto face : mesh.finite_face_handles()) {
    triangles.push_back(
        {face->vertex(0)->info(), face->vertex(1)->info(), face->vertex(2)->info()});
  }
  return triangles;
}

Output triangulate(const PointSet& points) {
  Mesh mesh;
  insert_sorted(points, mesh, [](std::uint32_t, Mesh::Vertex_handle) {});
  return rows_of_faces(mesh);
}

using ConstrainedMesh = CGAL::Constrained_Delaunay_triangulation_2<
    Kernel, CGAL::Triangulation_data_structure_2<
                Vertex, CGAL::Constrained_triangulation_face_base_2<Kernel>>>;

/// insert_constraints keeps no rows. It is charged neither for finding them, nor for the triangles.
Output insert_constraints(const PointSet& set) {
  std::vector<Kernel::Point_2> points;
  points.reserve(set.size());
  for (std::size_t row = 0; row < set.size(); ++row) points.emplace_back(set.x(row), set.y(row));
  std::vector<std::pair<std::uint32_t, std::uint32_t>> pairs;
  pairs.reserve(set.segments.size());
  for (const auto& [from, to] : set.segments) pairs.emplace_back(from, to);
  const auto mesh = std::make_shared<ConstrainedMesh>();
  mesh->insert_constraints(points.begin(), points.end(), pairs.begin(), pairs.end());

  return UnindexedMesh([mesh, xy = set.xy(), triangles = std::vector<Triangle>()]() mutable {
    using Place = std::array<double, 2>;
    std::vector<std::pair<Place, std::uint32_t>> rows(xy.size());
    for (std::size_t row = 0; row < rows.size(); ++row) {
      rows[row] = {xy[row], static_cast<std::uint32_t>(row)};
    }
    std::ranges::sort(rows);
    for (const auto vertex : mesh->finite_vertex_handles()) {
      const Place place{vertex->point().x(), vertex->point().y()};
      vertex->info() = std::ranges::lower_bound(rows, std::pair(place, 0U))->second;
    }
    triangles = rows_of_faces(*mesh);
    return std::span<const Triangle>(triangles);
  });
}

Output constrain_by_hand(const PointSet& points) {
  ConstrainedMesh mesh;
  std::vector<ConstrainedMesh::Vertex_handle> vertices(points.size());
  insert_sorted(points, mesh, [&](std::uint32_t row, auto vertex) { vertices[row] = vertex; });
  for (const auto& [from, to] : points.segments)
    mesh.insert_constraint(vertices[from], vertices[to]);
  return rows_of_faces(mesh);
}

using Surface = CGAL::Surface_mesh<Kernel::Point_3>;

/// The first row at each of the surface's vertices.
std::vector<std::uint32_t> vertex_rows(const Surface& surface, Points3 points) {
  std::map<std::array<double, 3>, Surface::Vertex_index> vertices;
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

Contender cgal_constrained() {
  return {"cgal", "CGAL", CGAL_VERSION_STR ", Epick kernel, insert_constraints on index pairs",
          stateless(insert_constraints)};
}

Contender cgal_constrained_by_hand() {
  return {"cgal-by-hand", "CGAL by hand", "spatial sort, hinted insertion and insert_constraint",
          stateless(constrain_by_hand)};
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

naw::bench::Contender naw::bench::cgal_constrained() { return cgal_delaunay(); }

naw::bench::Contender naw::bench::cgal_constrained_by_hand() {
  return {"cgal-by-hand", "CGAL by hand", cgal_delaunay().about};
}

#endif
