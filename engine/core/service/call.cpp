#include "service/call.hpp"

#include <algorithm>
#include <string>
#include <type_traits>

#include <naw/naw.hpp>

#include "constrained/constrain.hpp"
#include "delaunay/triangulate.hpp"
#include "hull/convex_hull.hpp"
#include "hull/lifted.hpp"
#include "order/validate.hpp"
#include "simplify/simplify.hpp"

namespace naw {
namespace {

/// Adds what is lost to rounding: size classes in small blocks, and whole huge pages in large ones.
std::size_t with_slack(std::size_t points, std::size_t bytes_per_point) {
  constexpr std::size_t fixed = 16 << 10;
  constexpr std::size_t most_rounding = 16 << 20;
  const std::size_t bytes = std::min(points, max_points + 1) * bytes_per_point;
  return fixed + bytes + std::min(3 * bytes, most_rounding);
}

}  // namespace

// Sites take 20 bytes, facets 48 and the duplicate map 4. The rest is for a boundary of all the
// points; the paper's sweep also holds the upper hull, and copies the lower one out.
std::size_t delaunay_memory(std::size_t points, const Options& options) noexcept {
  return with_slack(points, options.algorithm == Algorithm::paper ? 240 : 104);
}

// Forcing adds 16 bytes a point, and a cavity that takes in all the points 140. Splitting copies
// the points, and holds each part of a segment in several lists.
std::size_t constrained_delaunay_memory(std::size_t points, std::size_t segments,
                                        const Options& /*options*/) noexcept {
  return with_slack(points, 280) + 200 * std::min(segments, 3 * max_points + 1);
}

// For the worst case: nothing is culled, and one merge or one face takes in all the points.
std::size_t convex_hull_memory(std::size_t points, const Options& /*options*/) noexcept {
  return with_slack(points, 400);
}

// Spots take 32 bytes, their roles and the duplicate map 5, and the mesh that is edited 56. The
// rest is for the worst insertion, whose fan reaches all the points.
std::size_t simplify_memory(std::size_t points, const Options& /*options*/) noexcept {
  return with_slack(points, 400);
}

template <class T, std::size_t Dim>
T detail::compute(const Resources& resources, Points<Dim> points, const Options& options) {
  constexpr bool is_hull = std::is_same_v<T, Hull>;
  T result;
  translating_bad_alloc([&] {
    validate_view(points);
    const std::size_t need =
        (is_hull ? convex_hull_memory : delaunay_memory)(points.size(), options);
    check_memory(need, options, [&] { return std::to_string(points.size()) + " points"; });
    throw_if_stopped(options);
    run_job(resources, options, points.size(), [&](const Job& job) {
      if constexpr (is_hull) {
        result = build_hull(job, points, options);
      } else if (options.algorithm == Algorithm::paper) {
        result = triangulate_lifted(job, points, options);
      } else {
        result = triangulate(job, points, options);
      }
    });
  });
  return result;
}

ConstrainedTriangulation detail::compute_constrained(const Resources& resources, Points2 points,
                                                     std::span<const Segment> segments,
                                                     const Options& options) {
  ConstrainedTriangulation result;
  translating_bad_alloc([&] {
    validate_view(points);
    throw_if_stopped(options);
    run_job(resources, options, std::max(points.size(), segments.size()),
            [&](const Job& job) { result = constrain(job, points, segments, options); });
  });
  return result;
}

Simplification detail::compute_simplified(const Resources& resources, Points3 points,
                                          double tolerance, HeightRule rule,
                                          const Options& options) {
  Simplification result;
  translating_bad_alloc([&] {
    validate_view(points);
    check_memory(simplify_memory(points.size(), options), options,
                 [&] { return std::to_string(points.size()) + " points"; });
    throw_if_stopped(options);
    run_job(resources, options, points.size(), [&](const Job& job) {
      if (!(tolerance >= 0))
        throw Error(ErrorCode::invalid_argument, "the tolerance is negative or NaN");
      result = simplify_points(job, {points, tolerance, rule}, options.skip_invalid);
    });
  });
  return result;
}

template Triangulation detail::compute(const Resources&, Points2, const Options&);
template Hull detail::compute(const Resources&, Points2, const Options&);
template Hull detail::compute(const Resources&, Points3, const Options&);

Triangulation delaunay(Points2 points, const Options& options) {
  return detail::compute<Triangulation>(detail::resources_here(), points, options);
}

ConstrainedTriangulation constrained_delaunay(Points2 points, std::span<const Segment> segments,
                                              const Options& options) {
  return detail::compute_constrained(detail::resources_here(), points, segments, options);
}

Hull convex_hull(Points3 points, const Options& options) {
  return detail::compute<Hull>(detail::resources_here(), points, options);
}

Hull convex_hull(Points2 points, const Options& options) {
  return detail::compute<Hull>(detail::resources_here(), points, options);
}

Simplification simplify(Points3 points, double tolerance, const Options& options) {
  return simplify(points, tolerance, HeightRule::first, options);
}

Simplification simplify(Points3 points, double tolerance, HeightRule rule, const Options& options) {
  return detail::compute_simplified(detail::resources_here(), points, tolerance, rule, options);
}

std::string_view version() noexcept { return NAW_VERSION; }

}  // namespace naw
