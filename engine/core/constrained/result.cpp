#include <naw/constrained.hpp>

#include <string>

#include "delaunay/result.hpp"
#include "order/validate.hpp"

namespace naw {

std::span<const std::uint8_t> ConstrainedTriangulation::constrained_edges() const noexcept {
  return data().constrained_edges.span();
}

std::size_t ConstrainedTriangulation::segment_count() const noexcept { return data().paths.size(); }

std::span<const std::uint32_t> ConstrainedTriangulation::path(std::size_t segment) const noexcept {
  return segment < segment_count() ? data().paths[segment] : std::span<const std::uint32_t>{};
}

std::span<const AddedPoint> ConstrainedTriangulation::added_points() const noexcept {
  return data().added;
}

std::size_t ConstrainedTriangulation::crossing_count() const noexcept {
  return data().crossing_count;
}

std::vector<std::array<double, 2>> ConstrainedTriangulation::all_points(Points2 points) const {
  detail::validate_view(points);
  detail::require_rows(representatives().size() - added_points().size(), points.size(), "points");
  return detail::translating_bad_alloc([&] {
    std::vector<std::array<double, 2>> all;
    all.reserve(representatives().size());
    for (std::size_t row = 0; row < points.size(); ++row) all.push_back(points[row]);
    for (const AddedPoint& added : added_points()) all.push_back(added.point);
    return all;
  });
}

}  // namespace naw
