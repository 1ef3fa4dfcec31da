#include "pipeline/compact.hpp"

#include <algorithm>

namespace naw::io {

CompactMesh::CompactMesh(const Mesh& full)
    : triangles_(full.triangles.begin(), full.triangles.end()), mesh_(full) {
  for (const Polygon polygon : full.polygons) corners_.emplace_back(polygon.begin(), polygon.end());
  const auto for_each_corner = [&](const auto& visit) {
    for (Triangle& triangle : triangles_) std::ranges::for_each(triangle, visit);
    for (auto& polygon : corners_) std::ranges::for_each(polygon, visit);
  };

  std::vector<std::uint32_t> place(full.points.size(), none);
  for_each_corner([&](std::uint32_t point) { place[point] = 0; });
  for (std::size_t point = 0; point < place.size(); ++point) {
    if (place[point] == none) continue;
    place[point] = static_cast<std::uint32_t>(points_.size());
    points_.push_back(full.points[point]);
  }
  for_each_corner([&](std::uint32_t& point) { point = place[point]; });

  polygons_.assign(corners_.begin(), corners_.end());
  mesh_.points = points_;
  mesh_.triangles = triangles_;
  mesh_.polygons = polygons_;
}

}  // namespace naw::io
