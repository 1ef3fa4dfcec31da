#include "task_graph.hpp"

#include <algorithm>

namespace naw::bench {

void GraphRecorder::for_each(std::size_t count, detail::FunctionRef<void(std::size_t)> body) {
  const double start = clock_();
  Cost fork{.tasks = count};
  for (std::size_t i = 0; i < count; ++i) {
    joined_.emplace_back();
    body(i);
    const double seconds = clock_() - start - fork.work;
    const Cost inner = joined_.back();
    joined_.pop_back();
    fork.work += seconds;
    fork.span = std::max(fork.span, seconds - inner.work + inner.span);
    fork.tasks += inner.tasks;
  }
  if (joined_.empty()) return forks_.push_back({start, fork});
  joined_.back() += fork;
}

std::vector<Cost> GraphRecorder::steps(double from, double to) const {
  std::vector<Cost> found;
  double reached = from;
  const auto run_serially_until = [&](double time) {
    if (time > reached) found.push_back({.work = time - reached, .span = time - reached});
  };
  for (const auto& [start, cost] : forks_) {
    const double middle = start + cost.work / 2;
    if (middle < from || middle >= to) continue;
    run_serially_until(start);
    found.push_back(cost);
    reached = start + cost.work;
  }
  run_serially_until(to);
  return found;
}

}  // namespace naw::bench
