// Natural-neighbour heights from CGAL. Each vertex holds its height, each search starts from the
// face of the cell before, and one list serves for the edges of every cavity.
#include "cgal_natural.hpp"

#ifdef NAW_BENCH_HAS_CGAL

#include <algorithm>
#include <iterator>
#include <utility>

#include <CGAL/Delaunay_triangulation_2.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Spatial_sort_traits_adapter_2.h>
#include <CGAL/Triangulation_vertex_base_with_info_2.h>
#include <CGAL/natural_neighbor_coordinates_2.h>
#include <CGAL/property_map.h>
#include <CGAL/spatial_sort.h>

namespace naw::bench {
namespace {

class SibsonSurface {
  using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
  using Place = Kernel::Point_2;
  using Sample = std::pair<Place, double>;
  using SampleOrder =
      CGAL::Spatial_sort_traits_adapter_2<Kernel, CGAL::First_of_pair_property_map<Sample>>;
  using Mesh = CGAL::Delaunay_triangulation_2<
      Kernel, CGAL::Triangulation_data_structure_2<
                  CGAL::Triangulation_vertex_base_with_info_2<double, Kernel>>>;
  using Share = std::pair<Mesh::Vertex_handle, double>;

 public:
  SibsonSurface(Points2 points, std::span<const double> heights) {
    std::vector<Sample> samples;
    samples.reserve(points.size());
    for (std::size_t row = 0; row < points.size(); ++row) {
      samples.emplace_back(Place(points[row][0], points[row][1]), heights[row]);
    }
    CGAL::spatial_sort(samples.begin(), samples.end(), SampleOrder());
    for (const auto& [place, height] : samples) {
      const auto vertex = mesh_.insert(place, hint_);
      vertex->info() = height;
      hint_ = vertex->face();
    }
  }

  double height_at(double x, double y) {
    const Place place(x, y);
    Mesh::Locate_type where{};
    int index = 0;
    hint_ = mesh_.locate(place, where, index, hint_);
    if (where == Mesh::VERTEX) return hint_->vertex(index)->info();
    if (where != Mesh::FACE && where != Mesh::EDGE) return no_data;
    const bool is_on_hull = where == Mesh::EDGE &&
                            (mesh_.is_infinite(hint_) || mesh_.is_infinite(hint_->neighbor(index)));
    return is_on_hull ? height_along(hint_->vertex(Mesh::cw(index)),
                                     hint_->vertex(Mesh::ccw(index)), place)
                      : height_inside(place);
  }

 private:
  static double height_along(Mesh::Vertex_handle from, Mesh::Vertex_handle to, const Place& place) {
    const auto edge = to->point() - from->point();
    const double share = (place - from->point()) * edge / edge.squared_length();
    return from->info() + share * (to->info() - from->info());
  }

  double height_inside(const Place& place) {
    rim_.clear();
    shares_.clear();
    mesh_.get_boundary_of_conflicts(place, std::back_inserter(rim_), hint_);
    const double total =
        CGAL::natural_neighbor_coordinates_2(mesh_, place, std::back_inserter(shares_),
                                             CGAL::Identity<Share>(), rim_.begin(), rim_.end())
            .second;
    double moment = 0;
    for (const auto& [vertex, share] : shares_) moment += share * vertex->info();
    return moment / total;
  }

  Mesh mesh_;
  Mesh::Face_handle hint_;
  std::vector<Mesh::Edge> rim_;
  std::vector<Share> shares_;
};

/// The cells are visited down and up the columns of a band this high, and the bands there and back.
/// So each cell is next to the one before, and its faces are mostly in the nearest cache.
constexpr std::size_t band_rows = 16;

std::vector<double> rasterize_with_cgal(Points2 points, std::span<const double> heights,
                                        const Grid& grid) {
  SibsonSurface surface(points, heights);
  std::vector<double> xs(grid.columns);
  std::vector<double> ys(grid.rows);
  for (std::size_t column = 0; column < grid.columns; ++column) xs[column] = grid.centre_x(column);
  for (std::size_t row = 0; row < grid.rows; ++row) ys[row] = grid.centre_y(row);

  std::vector<double> cells(grid.rows * grid.columns);
  for (std::size_t top = 0; top < grid.rows; top += band_rows) {
    const std::size_t rows = std::min(band_rows, grid.rows - top);
    for (std::size_t i = 0; i < grid.columns; ++i) {
      const std::size_t column = top / band_rows % 2 == 0 ? i : grid.columns - 1 - i;
      for (std::size_t j = 0; j < rows; ++j) {
        const std::size_t row = top + (i % 2 == 0 ? j : rows - 1 - j);
        cells[row * grid.columns + column] = surface.height_at(xs[column], ys[row]);
      }
    }
  }
  return cells;
}

}  // namespace

NaturalPeer cgal_natural() {
  return {CGAL_VERSION_STR ", Epick kernel, spatial sort, hinted natural_neighbor_coordinates_2",
          rasterize_with_cgal};
}

}  // namespace naw::bench

#else

naw::bench::NaturalPeer naw::bench::cgal_natural() {
  return {"absent: install libcgal-dev and build again"};
}

#endif
