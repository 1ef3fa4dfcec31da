#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "mesh/store.hpp"
#include "predicates/point.hpp"
#include "runtime/isa.hpp"

namespace naw::detail {

/// A grid of upright boxes that are provably within a convex hull and touch none of its corners. So
/// a point in a box is no corner of any hull that contains that one.
class Columns {
 public:
  /// The most points in one call of find_uncovered().
  static constexpr std::size_t batch = 256;

  /// `side` by `side` columns along z, in the hull whose facets are `surface`.
  Columns(const Job& job, const FacetStore& surface, const Point3* points, std::size_t side);

  /// Writes to `found` the indices in [begin, end) of the points that are in no column, non-finite
  /// ones included, and returns their number.
  std::size_t find_uncovered(Isa isa, const Points3& points, std::size_t begin, std::size_t end,
                             std::uint32_t* found) const;

 private:
  /// The nearest whole number to `place`, from the low bits of a sum that has no room for a
  /// fraction. It is at least 2^52 if that is negative, or that large, or not a number.
  static std::uint64_t whole(double place) {
    return std::bit_cast<std::uint64_t>(place + 0x1p52) - std::bit_cast<std::uint64_t>(0x1p52);
  }

  /// Maps a coordinate to a cell, monotonically. Cells 0 and side + 1 take all beyond the grid.
  struct Scale {
    double origin;  ///< The middle of cell 0.
    double per_unit;
    std::int32_t last;

    /// As cell(), but quicker: what is before the grid may get the last cell in place of cell 0.
    [[nodiscard]] std::uint64_t cell_or_last(double v) const {
      return std::min<std::uint64_t>(whole((v - origin) * per_unit), last);
    }
    [[nodiscard]] std::int32_t cell(double v) const {
      return static_cast<std::int32_t>(cell_or_last(std::max(v, origin)));
    }
    /// For each cell from 1, the least coordinate that maps to it or beyond.
    [[nodiscard]] std::vector<double> lines() const;
  };

  /// Maps the heights from `low` to `high` to levels from 0 to `top`, monotonically, and no others.
  /// So a level floor or ceiling, which is at one of those two, loses nothing.
  struct Gauge {
    static constexpr std::int32_t top = INT16_MAX - 1;

    double low;
    double high;
    double per_unit;

    [[nodiscard]] std::int64_t level(double height) const {
      const auto within = static_cast<std::int64_t>(whole((height - low) * per_unit));
      return int{height >= low} + int{height <= high} == 2 ? within : top + 1;
    }
  };

  struct Span {
    double floor;
    double ceiling;

    [[nodiscard]] Span shared_with(const Span& other) const {
      return {std::max(floor, other.floor), std::min(ceiling, other.ceiling)};
    }
  };

  /// The first and last of the levels that are wholly within a column.
  struct Levels {
    std::int16_t first = 1;
    std::int16_t last = 0;
  };

  [[nodiscard]] Levels levels_within(const Span& span) const;

  class Nodes;

  std::int32_t stride_;
  Scale u_{};
  Scale v_{};
  Gauge gauge_{};
  Buffer<Levels> columns_;
};

}  // namespace naw::detail
