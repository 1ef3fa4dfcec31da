// Each run of spots lies together, so most runs have a box that is inside the hull of a small
// sample. Only the others go to the hull's own algorithm.
#include "simplify/corners.hpp"

#include <algorithm>

#include "hull/convex_hull.hpp"
#include "predicates/predicates.hpp"
#include "runtime/compact.hpp"
#include "runtime/quiet_job.hpp"

namespace naw::detail {
namespace {

constexpr std::size_t spots_in_a_run = 128;
constexpr std::size_t spots_in_hull_sample = 1024;

std::vector<std::uint32_t> corners_among(const Job& job, std::span<const Spot> spots,
                                         std::span<const std::uint32_t> chosen) {
  const Buffer<Point2> places = job.buffer<Point2>(chosen.size());
  job.for_indices(chosen.size(), [&](std::size_t i) { places[i] = spots[chosen[i]].xy; });
  const Hull hull = build_hull(QuietJob(job).job(), Points2(places[0].data(), places.size()), {});
  std::vector<std::uint32_t> corners;
  for (const std::uint32_t i : hull.boundary()) corners.push_back(chosen[i]);
  return corners;
}

bool is_strictly_inside(const Box<2>& box, std::span<const Spot> spots,
                        std::span<const std::uint32_t> polygon) {
  for (std::size_t k = 0; k < polygon.size(); ++k) {
    const Point2& from = spots[polygon[k]].xy;
    const Point2& to = spots[polygon[(k + 1) % polygon.size()]].xy;
    const Point2 rightmost = {(to[1] > from[1] ? box.high : box.low)[0],
                              (to[0] > from[0] ? box.low : box.high)[1]};
    if (orient(from, to, rightmost) <= 0) return false;
  }
  return true;
}

}  // namespace

std::vector<std::uint32_t> corner_spots(const Job& job, std::span<const Spot> spots) {
  if (spots.empty()) return {};
  std::vector<std::uint32_t> sample;
  for (std::size_t s = 0; s < spots.size(); s += spots.size() / spots_in_hull_sample + 1)
    sample.push_back(static_cast<std::uint32_t>(s));
  const std::vector<std::uint32_t> inner = corners_among(job, spots, sample);

  static_assert(Job::chunk % spots_in_a_run == 0);
  const Buffer<bool> is_outer = job.buffer<bool>(spots.size() / spots_in_a_run + 1);
  job.for_chunks(spots.size(), [&](std::size_t begin, std::size_t end) {
    for (; begin < end; begin += spots_in_a_run) {
      Box<2> box = Box<2>::empty();
      for (const Spot& spot : spots.subspan(begin, std::min(spots_in_a_run, end - begin)))
        box = box.joined({spot.xy, spot.xy});
      is_outer[begin / spots_in_a_run] = !is_strictly_inside(box, spots, inner);
    }
  });
  const Buffer<std::uint32_t> outer =
      indices_where(job, spots.size(), [&](std::size_t s) { return is_outer[s / spots_in_a_run]; });
  return corners_among(job, spots, outer.span());
}

}  // namespace naw::detail
