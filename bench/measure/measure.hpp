// The measuring loop: alternates contenders on each workload, within a time budget.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "worker.hpp"
#include "workload.hpp"

namespace naw::bench {

/// The fewest samples whose median outvotes a disturbed one.
inline constexpr std::size_t least_sound_samples = 3;

struct Limits {
  /// Seconds for the whole run. It is overrun if the least samples alone take most of it.
  double budget;
  /// Seconds after which a sample is stopped.
  double timeout;
  /// The least that each contender gets, whatever the budget.
  std::size_t samples = 1;
};

/// One workload's results.
struct Column {
  std::string source;
  std::size_t size;
  std::size_t set_count;
  /// In the contenders' order.
  std::vector<Measurement> cells;
};

/// Told of each workload as it starts.
using Progress = std::function<void(const Workload&)>;

std::vector<Column> measure(std::span<const Contender> contenders,
                            std::span<const Workload> workloads, Check check, Limits limits,
                            const Progress& progress = {});

}  // namespace naw::bench
