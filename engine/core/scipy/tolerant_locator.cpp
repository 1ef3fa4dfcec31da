#include "scipy/tolerant_locator.hpp"

#include <algorithm>
#include <cmath>

#include "query/barycentric.hpp"
#include "query/sorted_queries.hpp"

namespace naw::detail {
namespace {

Box<2> box_of_corners(const std::array<Point2, 3>& corners) {
  require_finite(corners);
  Box<2> box = Box<2>::empty();
  for (const Point2& corner : corners) box = box.joined({corner, corner});
  return box;
}

/// How far the least barycentric coordinate is below zero, for a triangle of any shape and size.
double shortfall(const std::array<Point2, 3>& corners, const Point2& p) {
  const ScaledVector whole = twice_area(corners[0], corners[1], corners[2]);
  double most = 0;
  for (std::size_t k = 0; k < 3; ++k) {
    const ScaledVector part = twice_area(corners[corner_after[k]], corners[corner_before[k]], p);
    most = std::max(most,
                    std::ldexp(-part.vector[2] / whole.vector[2], part.exponent - whole.exponent));
  }
  return most;
}

}  // namespace

TolerantLocator TolerantLocator::of(const Triangulation& mesh, Points2 points,
                                    const Options& options) {
  require_points_of(mesh, points);
  return run_query(options, points.size(), 0,
                   [&](const Job& job) { return TolerantLocator(job, mesh, points); });
}

TolerantLocator::TolerantLocator(const Job& job, const Triangulation& mesh, Points2 points)
    : locator_(job, mesh, points), triangles_(job, mesh.triangles().size(), [&](std::size_t t) {
        return box_of_corners(corners_of(mesh.triangles()[t], points));
      }) {}

std::vector<std::uint32_t> TolerantLocator::locate(Points2 places, double tolerance,
                                                   const Options& options) const {
  require_argument(tolerance >= 0, "the tolerance must be zero or more");
  return with_sorted(places, options, [&](const Job& job, const SortedQueries& sorted) {
    const auto sites = sorted.sites();
    const auto found = job.buffer<std::uint32_t>(sites.size);
    return sorted.answer_all(none, [&](std::span<const PointLocator::Run> runs, auto* answers) {
      locator_.locate(job.isa(), {sites.points, found.data(), PointLocator::Holder::first}, runs);
      for_each_site(runs, [&](std::size_t i) {
        if (found[i] == none) {
          job.control().checkpoint();  // a wide tolerance makes a long search
          found[i] = least_missed(sites.points[i], tolerance);
        }
        answers[sites.rows[i]] = found[i];
      });
    });
  });
}

// At most two coordinates are negative, so the place is within twice the tolerance times the extent
// of any box around the triangle. A third time covers all rounding.
std::uint32_t TolerantLocator::least_missed(const Point2& p, double tolerance) const {
  const auto may_reach = [&](const Box<2>& box) {
    const Point2 extent = box.high - box.low;
    return is_near_box(box, {3 * tolerance * extent[0], 3 * tolerance * extent[1]}, p);
  };
  std::uint32_t best = none;
  triangles_.search(may_reach, [&](std::size_t t) {
    const auto corners = corners_of(locator_.mesh().triangles()[t], locator_.points());
    if (!may_reach(box_of_corners(corners))) return;
    const double missed_by = shortfall(corners, p);
    if (missed_by > tolerance || (missed_by == tolerance && best != none)) return;
    tolerance = missed_by;
    best = static_cast<std::uint32_t>(t);
  });
  return best;
}

}  // namespace naw::detail
