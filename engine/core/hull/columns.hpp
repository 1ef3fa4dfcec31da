#pragma once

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
  /// Maps a coordinate to a cell, monotonically. Cells 0 and side + 1 take all beyond the grid.
  struct Scale {
    double origin;
    double per_unit;
    double last;

    [[nodiscard]] std::int32_t cell(double v) const {
      const double place = (v - origin) * per_unit + 1;
      const double from_below = place > 0 ? place : 0;
      return static_cast<std::int32_t>(from_below < last ? from_below : last);
    }
    /// For each cell from 1, the least coordinate that maps to it or beyond.
    [[nodiscard]] std::vector<double> lines() const;
  };

  struct Span {
    double floor;
    double ceiling;
  };

  class Nodes;

  std::int32_t stride_;
  Scale u_{};
  Scale v_{};
  Buffer<Span> spans_;
};

}  // namespace naw::detail
