#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include <naw/constrained.hpp>

#include "constrained/budget.hpp"
#include "delaunay/triangulate.hpp"
#include "mesh/paths.hpp"

namespace naw::detail {

/// A part of a segment that crosses a constrained edge, and so was left out. Both are by rows.
struct Crossing {
  std::uint32_t segment;
  Segment part;
  Segment edge;
};

/// A swept mesh with segments forced into it.
struct ForcedMesh {
  SweptMesh swept;
  Buffer<std::uint8_t> marks{};  ///< For each half-edge, 1 if it is constrained.
  Paths paths{};                 ///< Whole, even if parts were left out.
  std::vector<Crossing> crossings{};
};

/// How forcing is done. Results have the same triangles for any values.
struct ForceTuning {
  TileShape tiles{};
  /// The vertices of a task. With their facets, they fit a core's second-level cache.
  std::uint32_t task_vertices = 8192;
};

/// Triangulates the points, and forces all the segments that cross none before them. Without
/// `every_crossing`, it notes only enough crossings to show that there are some.
ForcedMesh force_segments(const Job& job, Points2 points, std::span<const Segment> segments,
                          const ConstraintBudget& budget, const ForceTuning& tuning,
                          bool every_crossing);

}  // namespace naw::detail
