#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include <naw/points.hpp>

#include "predicates/point.hpp"
#include "runtime/isa.hpp"

namespace naw::detail {

/// A loop through the outermost of some points of the plane. It
/// winds around any point that is strictly left of all its sides, so such a point is no corner.
class Fence {
 public:
  /// The points must be finite.
  explicit Fence(std::span<const Point2> sample);

  /// The places of the points that are not surely inside, non-finite ones included.
  [[nodiscard]] std::vector<std::uint32_t> outside(Isa isa, const Points2& points) const;

 private:
  std::vector<Point2> posts_;  // the last is the first again
  Box<2> box_;
};

}  // namespace naw::detail
