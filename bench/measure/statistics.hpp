#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace naw::bench {

struct Summary {
  double least;
  double lower_quartile;
  double median;
  double upper_quartile;
  double most;

  /// Half the interquartile range, as a fraction of the median.
  [[nodiscard]] double spread() const { return (upper_quartile - lower_quartile) / 2 / median; }
};

/// Interpolates linearly between ranks. `sorted` is not empty, and `fraction` is in [0, 1].
double quantile(std::span<const double> sorted, double fraction);

/// `samples` is not empty.
Summary summarize(std::vector<double> samples);

/// Enough for a steady median; more would only use up the budget.
inline constexpr std::size_t most_samples = 31;

/// What is left of `budget` after the samples that must be taken, but at least a third of it, so
/// that one slow peer cannot leave the fast contenders with no more than those.
double seconds_for_turns(double budget, double spent);

/// The order in which to take further samples, as indices into `costs`, for about `seconds`.
/// Each count is inversely proportional to the root of the cost, which minimises the summed
/// variance of the estimates, and each contender's turns are spread evenly over the whole time.
/// Each first gets `owed` turns, which do not count against `seconds`.
std::vector<std::size_t> plan_turns(std::span<const double> costs, double seconds,
                                    std::size_t owed = 0);

}  // namespace naw::bench
