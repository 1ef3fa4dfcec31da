#include <limits>
#include <utility>

#include "query/interpolator.hpp"
#include "query/natural.hpp"
#include "query/sorted_queries.hpp"

namespace naw {
namespace {

using detail::PointLocator;
using detail::SortedQueries;
using detail::with_sorted;
using Holder = PointLocator::Holder;
using Run = PointLocator::Run;

/// Each task hands its places to an interpolator of its own, from make_interpolator(job, answers).
template <class Make>
std::vector<double> interpolate_through(const PointLocator& locator, Points2 queries,
                                        std::span<const double> heights, const Options& options,
                                        const Make& make_interpolator) {
  detail::require_one_per_row(locator.mesh(), heights.size(), "heights");
  constexpr double outside = std::numeric_limits<double>::quiet_NaN();
  const auto triangles = locator.mesh().triangles();
  return with_sorted(queries, options, [&](const detail::Job& job, const SortedQueries& sorted) {
    const auto sites = sorted.sites();
    const auto found = job.buffer<std::uint32_t>(sites.size);
    return sorted.answer_all(outside, [&](std::span<const Run> runs, double* answers) {
      locator.locate(job.isa(), {sites.points, found.data(), Holder::any}, runs);
      auto interpolator = make_interpolator(job, answers);
      detail::for_each_site(runs, [&](std::size_t i) {
        if (found[i] == none) return;
        const auto corners = detail::corners_of(triangles[found[i]], locator.points());
        interpolator.expect(found[i]);
        interpolator.add(found[i], corners, sites.points[i], sites.rows[i]);
      });
      interpolator.flush();
    });
  });
}

}  // namespace

Locator::Locator(Triangulation mesh, Points2 points, const Options& options) {
  detail::require_points_of(mesh, points);
  locator_ = detail::run_query(options, points.size(), 0, [&](const detail::Job& job) {
    return std::make_shared<const PointLocator>(job, std::move(mesh), points);
  });
}

std::vector<std::uint32_t> Locator::locate(Points2 queries, const Options& options) const {
  return with_sorted(queries, options, [&](const detail::Job& job, const SortedQueries& sorted) {
    const auto sites = sorted.sites();
    const auto found = job.buffer<std::uint32_t>(sites.size);
    return sorted.answer_all(none, [&](std::span<const Run> runs, std::uint32_t* answers) {
      locator_->locate(job.isa(), {sites.points, found.data(), Holder::first}, runs);
      detail::for_each_site(runs, [&](std::size_t i) { answers[sites.rows[i]] = found[i]; });
    });
  });
}

std::vector<std::uint32_t> Locator::nearest(Points2 queries, const Options& options) const {
  detail::require_argument(!locator_->mesh().is_constrained(),
                           "the nearest vertex needs a mesh without segments");
  return with_sorted(
      queries, options, [&](const detail::Job& /*job*/, const SortedQueries& sorted) {
        const auto sites = sorted.sites();
        return sorted.answer_all(none, [&](std::span<const Run> runs, std::uint32_t* answers) {
          PointLocator::Trail trail;
          detail::for_each_site(runs, [&](std::size_t i) {
            answers[sites.rows[i]] = locator_->nearest(sites.points[i], trail);
          });
        });
      });
}

std::vector<double> Locator::interpolate(Points2 queries, std::span<const double> heights,
                                         const Options& options) const {
  return interpolate_through(
      *locator_, queries, heights, options, [&](const detail::Job& job, double* answers) {
        return detail::Interpolator(job.isa(), locator_->mesh().triangles(), heights, answers);
      });
}

std::vector<double> Locator::interpolate_natural(Points2 queries, std::span<const double> heights,
                                                 const Options& options) const {
  const detail::NaturalMesh mesh(locator_->mesh(), locator_->points());
  return interpolate_through(
      *locator_, queries, heights, options, [&](const detail::Job& job, double* answers) {
        return detail::NaturalInterpolator(job, mesh, {heights.data()}, answers);
      });
}

}  // namespace naw
