// The plane, cut by a k-d tree into zones. A zone that is not cut further is a part, and has few
// enough points to be triangulated at once.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "io/row.hpp"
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
    return (point[0] >= area.low[0]) & (point[0] < area.high[0]) & (point[1] >= area.low[1]) &
           (point[1] < area.high[1]);
  }
};

/// Cuts until the parts have `part_points` at most, or all their samples are in one place. Each
/// sample stands for `weight` points. The first zone is the whole plane, and a zone comes before
/// its halves. The samples' order makes no difference.
std::vector<Zone> cut_zones(std::span<detail::Point2> samples, std::uint64_t weight,
                            std::uint64_t part_points);

/// The part that holds a point.
std::size_t part_at(std::span<const Zone> zones, const Row& point);

}  // namespace naw::io
