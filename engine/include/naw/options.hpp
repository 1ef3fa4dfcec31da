#pragma once

#include <chrono>
#include <cstddef>
#include <functional>
#include <limits>
#include <stop_token>
#include <string_view>

#include <naw/export.h>

namespace naw {

/// Both give the same triangles.
enum class Algorithm {
  tiled,  ///< Sweeps many tiles at once and merges them. O(n log n) on any input.
  paper,  ///< Sinclair's: one serial sweep in z(x(y)) order. Quadratic on some inputs.
};

/// What constrained_delaunay() does with segments that cross.
enum class Crossings {
  refuse,  ///< Fails with ErrorCode::crossing_segments, and names two of them.
  split,   ///< Adds a point at each crossing.
};

/// Later releases may add more fields.
struct Progress {
  /// Rises from 0 to 1, roughly in step with time. The last report of a call that succeeds is 1.
  double fraction = 0;
  /// For a call that has stages, the one that is running. Each is reported as it begins.
  std::string_view stage{};
};

/// Settings for one call. Name the fields that you set: later releases add more at the end.
struct Options {
  /// Leave out rows with a NaN or infinite coordinate, instead of failing on the first.
  bool skip_invalid = false;
  Algorithm algorithm = Algorithm::tiled;
  /// For hulls: also list the faces, each a polygon of exactly coplanar triangles.
  bool merge_coplanar = false;

  /// Once a stop is requested, the call soon fails with ErrorCode::cancelled.
  std::stop_token stop_token{};
  /// Once this has passed, the call soon fails with ErrorCode::deadline_exceeded.
  std::chrono::steady_clock::time_point deadline = std::chrono::steady_clock::time_point::max();
  /// Called about a hundred times at most, from any of the call's threads but never from two at
  /// once. What it throws ends the call, and comes out of it.
  std::function<void(const Progress&)> progress{};
  /// If the call's memory estimate is above this, it fails at once with ErrorCode::memory_limit.
  std::size_t memory_limit = std::numeric_limits<std::size_t>::max();

  Crossings crossings = Crossings::refuse;
};

/// Upper estimates of the bytes that a call on so many points holds at once, its result included.
[[nodiscard]] NAW_API std::size_t delaunay_memory(std::size_t points,
                                                  const Options& options = {}) noexcept;
[[nodiscard]] NAW_API std::size_t convex_hull_memory(std::size_t points,
                                                     const Options& options = {}) noexcept;

}  // namespace naw
