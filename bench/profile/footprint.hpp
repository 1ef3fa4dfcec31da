// One call in a fresh process: its peak memory, and NAW's phases.
#pragma once

#include <string>

#include <naw/stats.hpp>

#include "measure/worker.hpp"

namespace naw::bench {

struct Usage {
  /// How far the resident set rose above what it was with only the input.
  double peak_bytes = 0;
  /// The points that the triangles use.
  std::size_t vertices = 0;
  /// All zero for a peer.
  Stats stats = {};
};

struct Footprint {
  Status status;
  /// How the result was wrong, or why there is none.
  std::string remark = {};
  Usage usage = {};
};

/// The result is checked only with `check`, after the peak is read. The timeout is for the call.
Footprint measure_footprint(const Contender& contender, const PointSet& points, bool check,
                            double timeout);

}  // namespace naw::bench
