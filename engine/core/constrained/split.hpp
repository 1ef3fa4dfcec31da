#pragma once

#include <cstddef>
#include <vector>

#include "constrained/force.hpp"

namespace naw::detail {

/// Segments in parts that do not cross. Added points are the rows after the input's.
struct SplitSegments {
  std::vector<AddedPoint> added;
  std::size_t crossing_count = 0;
  /// Segment s has the parts from starts[s] up to starts[s + 1]: always at least one.
  std::vector<std::size_t> starts;
  std::vector<Segment> parts;
};

/// `paths` and `representatives` are those of the segments and the points.
SplitSegments split_segments(const Job& job, Points2 points, const Paths& paths,
                             std::span<const std::uint32_t> representatives,
                             const ConstraintBudget& budget, const ForceTuning& tuning);

}  // namespace naw::detail
