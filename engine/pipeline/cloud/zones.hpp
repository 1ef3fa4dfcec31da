// The plane, cut by a k-d tree into zones. A zone that is not cut further is a part, and has few
// enough points to be triangulated at once.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "formats/row.hpp"
#include "predicates/point.hpp"

namespace naw::io {

using Rectangle = detail::Box<2>;

struct Zone {
  /// It holds its low sides and not its high ones. The outermost are infinite.
  Rectangle area;
  /// Its halves are this zone and the next. 0 for a part.
  std::size_t first_half = 0;
  std::size_t depth = 0;
  /// As the samples suggest.
  std::uint64_t points = 0;

  [[nodiscard]] bool is_part() const { return first_half == 0; }
  [[nodiscard]] bool holds(const Row& point) const {
    // Without a branch, since the points of a packet fall on either side by chance.
    const auto within = [&](detail::Axis k) {
      return int{point[k] >= area.low[k]} & int{point[k] < area.high[k]};
    };
    return (within(0) & within(1)) != 0;
  }
};

/// Cuts until the parts have `part_points` at most, or all their samples are in one place. Each
/// sample stands for `weight` points. The first zone is the whole plane, and they are in order of
/// depth. The samples' order makes no difference.
std::vector<Zone> cut_zones(std::span<detail::Point2> samples, std::uint64_t weight,
                            std::uint64_t part_points);

/// The part that holds a point.
std::size_t part_at(std::span<const Zone> zones, const Row& point);

}  // namespace naw::io
