// Routes segments that cross through their rounded crossings, until no two routes cross.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "constrained/force.hpp"

namespace naw::detail {

/// Vertices, and distinct lines between them that pass through no other. All that settle() does
/// follows from their order, so with a canonical order its outcome depends on coordinates alone.
struct Network {
  /// A place where two lines cross.
  struct Junction {
    std::uint32_t vertex;
    std::array<std::uint32_t, 2> lines;
  };

  /// In (x, y) order. settle() appends more.
  std::vector<Point2> points;
  /// For each line, its two ends. settle() puts vertices between.
  std::vector<std::vector<std::uint32_t>> routes;
  /// For each line, the segment that messages name.
  std::vector<std::uint32_t> segments;
  /// One for each vertex at a crossing, in the order of the vertices.
  std::vector<Junction> junctions;
};

void settle(const Job& job, Network& network, const ConstraintBudget& budget,
            const ForceTuning& tuning);

/// `remark` follows "segments 1 and 2 cross".
[[noreturn]] void refuse_crossing(std::uint32_t one, std::uint32_t other, const char* remark);

}  // namespace naw::detail
