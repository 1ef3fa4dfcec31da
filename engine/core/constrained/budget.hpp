#pragma once

#include <cstddef>

#include <naw/constrained.hpp>

#include "order/validate.hpp"

namespace naw::detail {

/// Holds a call to its memory limit, as crossings and cuts turn up.
struct ConstraintBudget {
  std::size_t points;
  std::size_t segments;
  const Options& options;

  /// Throws if so many more would be too many.
  void check(std::size_t more_points, std::size_t more_segments) const {
    const std::size_t all_points = points + more_points;
    const std::size_t all_segments = segments + more_segments;
    if (all_points > max_points || all_segments > 3 * max_points) {
      throw Error(ErrorCode::too_many_points,
                  "the segments and their crossings are more than 32-bit ids allow");
    }
    check_memory(constrained_delaunay_memory(all_points, all_segments, options), options, [&] {
      return std::to_string(all_points) + " points and " + std::to_string(all_segments) +
             " pieces of segments";
    });
  }
};

}  // namespace naw::detail
