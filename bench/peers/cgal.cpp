#include "peers.hpp"

#ifdef NAW_BENCH_HAS_CGAL

#include <CGAL/Delaunay_triangulation_2.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Spatial_sort_traits_adapter_2.h>
#include <CGAL/Triangulation_vertex_base_with_info_2.h>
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

}  // namespace

Contender cgal_delaunay() {
  return {"cgal", "CGAL", CGAL_VERSION_STR ", Epick kernel, spatial sort and hinted insertion",
          stateless(triangulate)};
}

}  // namespace naw::bench

#else

naw::bench::Contender naw::bench::cgal_delaunay() {
  return {"cgal", "CGAL", "absent: install libcgal-dev and build again"};
}

#endif
