#pragma once

#include <algorithm>
#include <atomic>
#include <numeric>
#include <span>
#include <vector>

#include "runtime/control.hpp"
#include "service/call.hpp"
#include "service/engine_state.hpp"

namespace naw::detail {

/// Largest sets first. One that is a large share of the work still to do is split over all the
/// threads; the rest go one to a thread, so the threads finish within a small set of each other.
template <class T, std::size_t Dim>
class Batch {
 public:
  Batch(const EngineState& engine, std::span<const Points<Dim>> sets, const Options& options)
      : engine_(engine), sets_(sets), quiet_(options), reporter_(options), results_(sets.size()) {
    quiet_.progress = nullptr;
    for (std::size_t i = 0; i < sets.size(); ++i) total_ += weight(i);
  }

  std::vector<Result<T>> run() && {
    std::vector<std::size_t> order(sets_.size());
    std::iota(order.begin(), order.end(), 0);
    const auto heavier = [&](std::size_t a, std::size_t b) { return weight(a) > weight(b); };
    if (!std::is_sorted(order.begin(), order.end(), heavier)) {
      std::sort(order.begin(), order.end(), heavier);
    }

    const std::size_t threads = engine_.arena.threads();
    std::size_t left = total_;
    std::size_t split = 0;
    for (; split < order.size(); left -= weight(order[split++])) {
      const std::size_t size = weight(order[split]);
      if (size < least_split || size * threads * sets_per_thread <= left) break;
      run_set(order[split], engine_.shared, true);
    }

    std::atomic<std::size_t> next = split;
    run_job(engine_.shared, {}, left, [&](const Job& job) {
      job.for_each(std::min(threads, order.size() - split), [&](std::size_t lane) {
        for (std::size_t i = next++; i < order.size(); i = next++) {
          run_set(order[i], engine_.lanes[lane], false);
        }
      });
    });
    reporter_.report(1);
    return std::move(results_);
  }

 private:
  // With this many sets a thread or more, whole sets balance better than split ones scale.
  static constexpr std::size_t sets_per_thread = 4;
  static constexpr std::size_t least_split = 8 * Job::least_parallel;

  [[nodiscard]] std::size_t weight(std::size_t i) const {
    return sets_[i].size() <= max_points ? sets_[i].size() + 1 : 1;
  }

  void report(double points) { reporter_.report(points / static_cast<double>(total_ + 1)); }

  // If the batch's callback throws, the report after the set throws it again, and ends the batch.
  void run_set(std::size_t i, const Resources& resources, bool alone) {
    Options reporting;
    if (alone && reporter_.is_wanted()) {
      reporting = quiet_;
      reporting.progress = [this, i](const Progress& progress) {
        report(static_cast<double>(done_) + progress.fraction * static_cast<double>(weight(i)));
      };
    }
    try {
      results_[i] = compute<T>(resources, sets_[i], reporting.progress ? reporting : quiet_);
    } catch (const Error& error) {
      results_[i] = error;
    }
    if (reporter_.is_wanted()) report(static_cast<double>(done_ += weight(i)));
  }

  const EngineState& engine_;
  std::span<const Points<Dim>> sets_;
  Options quiet_;
  Reporter reporter_;
  std::vector<Result<T>> results_;
  std::size_t total_ = 0;
  std::atomic<std::size_t> done_ = 0;
};

}  // namespace naw::detail
