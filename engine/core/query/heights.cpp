#include "query/heights.hpp"

#include <limits>

#include "query/common.hpp"

namespace naw {

std::vector<double> vertex_heights(const Triangulation& mesh, Points3 points, HeightRule rule,
                                   const Options& options) {
  detail::require_points_of(mesh, points);
  return detail::run_query(options, points.size(), points.size(), [&](const detail::Job& job) {
    const auto first = mesh.representatives();
    std::vector<double> heights(points.size());
    job.advance_over(points.size(), [&](std::size_t row) {
      heights[row] = first[row] == none ? std::numeric_limits<double>::quiet_NaN() : points[row][2];
    });
    if (mesh.vertex_count() + mesh.skipped_count() == points.size()) return heights;

    const auto is_copy = [&](std::size_t row) { return first[row] != none && first[row] != row; };
    job.serial().for_indices(points.size(), [&](std::size_t row) {
      if (is_copy(row) && detail::later_height_wins(rule, heights[row], heights[first[row]])) {
        heights[first[row]] = heights[row];
      }
    });
    job.for_indices(points.size(), [&](std::size_t row) {
      if (is_copy(row)) heights[row] = heights[first[row]];
    });
    return heights;
  });
}

}  // namespace naw
