#include <cstdio>
#include <stdexcept>
#include <string>
#include <utility>

#include <libqhull_r/libqhull_r.h>

#include "peers.hpp"

namespace naw::bench {
namespace {

constexpr const char* delaunay_options = "d Qt Qbb Qz";
constexpr const char* hull_options = "Qt";

/// One run of qhull, and the memory that it holds.
class Qhull {
 public:
  Qhull() { qh_zero(&state_, stderr); }
  Qhull(const Qhull&) = delete;
  Qhull& operator=(const Qhull&) = delete;
  ~Qhull() {
    int blocks_left = 0;
    int bytes_left = 0;
    qh_freeqhull(&state_, False);
    qh_memfreeshort(&state_, &blocks_left, &bytes_left);
  }

  void run(const PointSet& points, const char* options) {
    std::string command = std::string("qhull ") + options;
    // Qbb scales qhull's own lifted copy: the input is only read.
    auto* coordinates = const_cast<double*>(points.coordinates.data());
    const int status =
        qh_new_qhull(&state_, static_cast<int>(points.dimensions), static_cast<int>(points.size()),
                     coordinates, False, command.data(), nullptr, stderr);
    if (status != 0) throw std::runtime_error("qhull gave status " + std::to_string(status));
  }

  /// Leaves out the upper facets, and those at the extra point that Qz puts after the last row.
  std::vector<Triangle> lower_facets(std::size_t rows) {
    std::vector<Triangle> triangles;
    triangles.reserve(static_cast<std::size_t>(state_.num_facets));
    for (const facetT* facet = state_.facet_list; facet->next != nullptr; facet = facet->next) {
      if (facet->upperdelaunay) continue;
      const Triangle corners = {row(facet, 0), row(facet, 1), row(facet, 2)};
      if (corners[0] < rows && corners[1] < rows && corners[2] < rows) triangles.push_back(corners);
    }
    return triangles;
  }

  /// Counter-clockwise as seen from outside.
  std::vector<Triangle> outward_facets() {
    std::vector<Triangle> triangles;
    triangles.reserve(static_cast<std::size_t>(state_.num_facets));
    for (const facetT* facet = state_.facet_list; facet->next != nullptr; facet = facet->next) {
      Triangle corners = {row(facet, 0), row(facet, 1), row(facet, 2)};
      if (facet->toporient) std::swap(corners[0], corners[1]);
      triangles.push_back(corners);
    }
    return triangles;
  }

 private:
  std::uint32_t row(const facetT* facet, int corner) {
    const auto* vertex = *SETelemaddr_(facet->vertices, corner, vertexT);
    return static_cast<std::uint32_t>(qh_pointid(&state_, vertex->point));
  }

  qhT state_;
};

Output triangulate(const PointSet& points) {
  Qhull qhull;
  qhull.run(points, delaunay_options);
  return qhull.lower_facets(points.size());
}

Output wrap(const PointSet& points) {
  Qhull qhull;
  qhull.run(points, hull_options);
  return qhull.outward_facets();
}

}  // namespace

Contender qhull_delaunay() {
  return {"qhull", "qhull", std::string(qh_version) + ", options " + delaunay_options,
          stateless(triangulate)};
}

Contender qhull_hull() {
  return {"qhull", "qhull", std::string(qh_version) + ", options " + hull_options, stateless(wrap)};
}

}  // namespace naw::bench
