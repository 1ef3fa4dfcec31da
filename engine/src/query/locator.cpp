#include <limits>
#include <numeric>
#include <utility>

#include "order/tiling.hpp"
#include "query/barycentric.hpp"
#include "query/point_locator.hpp"

namespace naw {
namespace {

using detail::PointLocator;

/// answer(place, trail) for each finite query. They are taken tile by tile, so that each walk is
/// short and finds its triangles in cache.
template <class T, class Answer>
std::vector<T> answer_all(Points2 queries, const Options& options, T otherwise,
                          const Answer& answer) {
  detail::validate_view(queries);
  // Each query is counted as it is sorted, and again as it is answered.
  return detail::run_query(
      options, queries.size(), 2 * queries.size(), [&](const detail::Job& job) {
        std::vector<T> answers(queries.size(), otherwise);
        const auto first = job.buffer<std::uint32_t>(queries.size());
        std::iota(first.begin(), first.end(), 0);
        const auto tiling =
            detail::make_tiling<2>(job, {queries}, {.strip_width = 2}, true, first.data());
        job.for_each(tiling.tiles.size(), [&, sites = tiling.storage.sites()](std::size_t t) {
          const detail::Tile<2>& tile = tiling.tiles[t];
          PointLocator::Trail trail;
          for (std::size_t i = tile.begin; i < tile.begin + tile.size; ++i) {
            answers[sites.rows[i]] = answer(sites.points[i], trail);
          }
          job.control().advance(tile.size);
        });
        job.for_indices(queries.size(), [&](std::size_t i) {
          if (first[i] != i && first[i] != none) answers[i] = answers[first[i]];
        });
        return answers;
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
  return answer_all(queries, options, none,
                    [&](const auto& p, auto& trail) { return locator_->locate(p, trail); });
}

std::vector<std::uint32_t> Locator::nearest(Points2 queries, const Options& options) const {
  return answer_all(queries, options, none,
                    [&](const auto& p, auto& trail) { return locator_->nearest(p, trail); });
}

std::vector<double> Locator::interpolate(Points2 queries, std::span<const double> heights,
                                         const Options& options) const {
  detail::require_one_per_row(locator_->mesh(), heights.size(), "heights");
  constexpr double outside = std::numeric_limits<double>::quiet_NaN();
  return answer_all(queries, options, outside,
                    [&, triangles = locator_->mesh().triangles()](const auto& p, auto& trail) {
                      const std::uint32_t t = locator_->locate(p, trail);
                      if (t == none) return outside;
                      Triangle rows = triangles[t];
                      auto corners = detail::corners_of(rows, locator_->points());
                      detail::start_at_least(rows, corners);
                      return detail::Barycentric(corners, p).height(rows, heights);
                    });
}

}  // namespace naw
