// The work and the critical path of a job, from a run of its tasks one after another.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "runtime/job.hpp"

namespace naw::bench {

/// Of some part of a task graph. Times are in seconds.
struct Cost {
  double work = 0;
  /// The critical path.
  double span = 0;
  std::size_t tasks = 0;

  /// Appends a part that runs after this one.
  Cost& operator+=(const Cost& next) {
    work += next.work;
    span += next.span;
    tasks += next.tasks;
    return *this;
  }

  /// By Brent's bound, a greedy scheduler takes at most (work - span) / cores + span.
  [[nodiscard]] double speed_up(unsigned cores) const {
    return work / ((work - span) / cores + span);
  }
};

/// A fork that is inside no other.
struct Fork {
  double start;
  Cost cost;
};

class GraphRecorder final : public detail::TaskRecorder {
 public:
  /// `clock` gives seconds.
  explicit GraphRecorder(std::function<double()> clock) : clock_(std::move(clock)) {}

  void for_each(std::size_t count, detail::FunctionRef<void(std::size_t)> body) override;

  /// What ran between two readings of the clock, in order: serial stretches, which have no tasks,
  /// and the outermost forks whose middles fall there.
  [[nodiscard]] std::vector<Cost> steps(double from, double to) const;

 private:
  std::function<double()> clock_;
  std::vector<Fork> forks_;
  /// For each task that is under way, the sum of the forks that it has joined.
  std::vector<Cost> joined_;
};

}  // namespace naw::bench
