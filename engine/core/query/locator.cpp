#include <limits>
#include <utility>

#include "query/interpolator.hpp"
#include "query/sorted_queries.hpp"

namespace naw {
namespace {

using detail::PointLocator;
using detail::SortedQueries;
using detail::with_sorted;
using Holder = PointLocator::Holder;
using Run = PointLocator::Run;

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
  detail::require_one_per_row(locator_->mesh(), heights.size(), "heights");
  constexpr double outside = std::numeric_limits<double>::quiet_NaN();
  const auto triangles = locator_->mesh().triangles();
  return with_sorted(queries, options, [&](const detail::Job& job, const SortedQueries& sorted) {
    const auto sites = sorted.sites();
    const auto found = job.buffer<std::uint32_t>(sites.size);
    return sorted.answer_all(outside, [&](std::span<const Run> runs, double* answers) {
      locator_->locate(job.isa(), {sites.points, found.data(), Holder::any}, runs);
      detail::Interpolator interpolator(job.isa(), triangles, heights, answers);
      detail::for_each_site(runs, [&](std::size_t i) {
        if (found[i] == none) return;
        const auto corners = detail::corners_of(triangles[found[i]], locator_->points());
        interpolator.expect(found[i]);
        interpolator.add(found[i], corners, sites.points[i], sites.rows[i]);
      });
      interpolator.flush();
    });
  });
}

}  // namespace naw
