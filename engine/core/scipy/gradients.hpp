#pragma once

#include <span>
#include <vector>

#include "query/common.hpp"

namespace naw::detail {

struct SweepLimits {
  /// The sweeps end when no gradient changes by more than this part of its size. A small gradient
  /// counts as 1, or as the values' range over the points' extent if that is less.
  double tolerance;
  std::size_t most_sweeps;
};

struct EstimatedGradients {
  /// Each row has two lines as wide as the values: the derivatives by x, and then those by y. They
  /// are NaN for a row that is no corner, and for a column that is not finite at every corner.
  std::vector<double> derivatives;
  bool converged;
};

/// The gradients at the vertices with which cubics along the edges bend least, for each column of
/// `values`. That table has a line of `width` for each row. No bit depends on the threads.
EstimatedGradients estimate_gradients(const Triangulation& mesh, Points2 points,
                                      std::span<const double> values, std::size_t width,
                                      const SweepLimits& limits, const Options& options);

}  // namespace naw::detail
