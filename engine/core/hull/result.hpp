#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include <naw/hull.hpp>

#include "hull/faces.hpp"
#include "mesh/store.hpp"

namespace naw::detail {

/// What a naw::Hull shows.
struct HullData {
  std::shared_ptr<Pool> pool;  // outlives the buffers
  FacetStore store;
  Buffer<Plane> planes;
  Buffer<std::uint32_t> vertices;
  Buffer<std::uint32_t> representatives;
  std::vector<std::uint32_t> boundary;
  Polygons polygons;
  double area = 0;
  double volume = 0;
  double perimeter = 0;
  std::size_t skipped_count = 0;
  int dimension = -1;
  Stats stats;
};

/// Sets the planes, area and volume of the surface in `result.store`, before it is published.
void measure_solid(const Job& job, const Point3* points, HullData& result);

/// Sets the area and perimeter of a convex polygon, which may be a segment or a point.
void measure_polygon(std::span<const Point3> corners, HullData& result);

}  // namespace naw::detail
