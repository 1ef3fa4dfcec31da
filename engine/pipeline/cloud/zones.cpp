#include "pipeline/cloud/zones.hpp"

#include <algorithm>

namespace naw::io {
namespace {

using detail::Point2;

/// The coordinate of the sample at that rank, or the next greater one if none would be below it.
double cut_at(std::span<Point2> samples, std::size_t rank, detail::Axis axis,
              const Rectangle& box) {
  std::nth_element(samples.data(), &samples[rank], samples.data() + samples.size(),
                   [&](const Point2& a, const Point2& b) { return a[axis] < b[axis]; });
  if (samples[rank][axis] > box.low[axis]) return samples[rank][axis];
  double next = box.high[axis];
  for (const Point2& sample : samples) {
    if (sample[axis] > box.low[axis]) next = std::min(next, sample[axis]);
  }
  return next;
}

}  // namespace

std::vector<Zone> cut_zones(std::span<Point2> samples, std::uint64_t weight,
                            std::uint64_t part_points) {
  std::vector<Zone> zones(1);
  std::vector samples_of = {samples};
  for (std::size_t z = 0; z < zones.size(); ++z) {
    const std::span<Point2> own = samples_of[z];
    zones[z].points = own.size() * weight;
    const std::uint64_t parts = (zones[z].points + part_points - 1) / part_points;
    const Rectangle box = Rectangle::around(own.data(), own.size());
    if (parts < 2 || box.low == box.high) continue;

    const detail::Axis axis = box.longest_axis();
    const double cut = cut_at(own, own.size() * (parts / 2) / parts, axis, box);
    const std::size_t below =
        std::partition(own.begin(), own.end(), [&](const Point2& p) { return p[axis] < cut; }) -
        own.begin();
    Zone low{.area = zones[z].area, .depth = zones[z].depth + 1};
    Zone high = low;
    low.area.high[axis] = high.area.low[axis] = cut;
    zones[z].first_half = zones.size();
    zones.insert(zones.end(), {low, high});
    samples_of.insert(samples_of.end(), {own.first(below), own.subspan(below)});
  }
  return zones;
}

std::size_t part_at(std::span<const Zone> zones, const Row& point) {
  std::size_t z = 0;
  while (!zones[z].is_part())
    z = zones[z].first_half + !holds(zones[zones[z].first_half].area, point);
  return z;
}

}  // namespace naw::io
