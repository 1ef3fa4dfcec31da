// The plane, cut by a k-d tree into zones. A zone that is not cut further is a part, and has few
// enough points to be triangulated at once.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "formats/row.hpp"
#include "predicates/point.hpp"

namespace naw::io {

using Rectangle = detail::Box<2>;

inline constexpr Rectangle whole_plane = {{-detail::infinite, -detail::infinite},
                                          {detail::infinite, detail::infinite}};

/// An area holds its low sides, and not its high ones.
inline bool holds(const Rectangle& area, const Row& point) {
  // There is no branch, since the points of a packet fall on either side by chance.
  const auto within = [&](detail::Axis k) {
    return int{point[k] >= area.low[k]} & int{point[k] < area.high[k]};
  };
  return (within(0) & within(1)) != 0;
}

/// With their edges.
inline bool meet(const Rectangle& a, const Rectangle& b) {
  return a.low[0] <= b.high[0] && b.low[0] <= a.high[0] && a.low[1] <= b.high[1] &&
         b.low[1] <= a.high[1];
}

inline bool encloses(const Rectangle& outer, const Rectangle& inner) {
  return outer.low[0] <= inner.low[0] && inner.high[0] <= outer.high[0] &&
         outer.low[1] <= inner.low[1] && inner.high[1] <= outer.high[1];
}

/// Each side is moved into the limits, so that something is left even of a box beyond them.
inline Rectangle clamped(Rectangle box, const Rectangle& limits) {
  for (detail::Axis k = 0; k < 2; ++k) {
    box.low[k] = std::clamp(box.low[k], limits.low[k], limits.high[k]);
    box.high[k] = std::clamp(box.high[k], limits.low[k], limits.high[k]);
  }
  return box;
}

/// Whether it is the box around no points.
inline bool is_empty(const Rectangle& box) { return box.low[0] > box.high[0]; }

/// Of 0 and -0, a box has whichever came first. This makes both 0.
template <std::size_t Dim>
detail::Box<Dim> with_plain_zeros(detail::Box<Dim> box) {
  for (detail::Axis k = 0; k < Dim; ++k) {
    box.low[k] += 0.0;
    box.high[k] += 0.0;
  }
  return box;
}

inline detail::Point2 xy_of(const Row& point) { return {point[0], point[1]}; }

inline Rectangle plan_view(const detail::Box<3>& box) { return {xy_of(box.low), xy_of(box.high)}; }

struct Zone {
  Rectangle area = whole_plane;
  /// Its halves are this zone and the next. 0 for a part.
  std::size_t first_half = 0;
  std::size_t depth = 0;
  /// As the samples suggest.
  std::uint64_t points = 0;

  [[nodiscard]] bool is_part() const { return first_half == 0; }
};

/// Cuts until the parts have `part_points` at most, or all their samples are in one place. Each
/// sample stands for `weight` points. The first zone is the whole plane, and they are in order of
/// depth. The samples' order makes no difference.
std::vector<Zone> cut_zones(std::span<detail::Point2> samples, std::uint64_t weight,
                            std::uint64_t part_points);

/// The part that holds a point.
std::size_t part_at(std::span<const Zone> zones, const Row& point);

}  // namespace naw::io
