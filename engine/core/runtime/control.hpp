#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <exception>
#include <functional>
#include <mutex>

#include <naw/options.hpp>
#include <naw/stats.hpp>

namespace naw::detail {

/// Throws if the options' stop token or deadline says so.
void throw_if_stopped(const Options& options);

/// Calls a progress callback from any threads: one at a time, rising, in steps of a hundredth.
class Reporter {
 public:
  explicit Reporter(const Options& options) : callback_(options.progress) {}

  [[nodiscard]] bool is_wanted() const { return static_cast<bool>(callback_); }
  /// Once the callback has thrown, this throws the same without calling it.
  void report(double fraction);

 private:
  const std::function<void(const Progress&)>& callback_;
  std::mutex mutex_;
  std::exception_ptr failure_;
  double reported_ = -1;
};

enum class Phase { cull, order, sweep, result };

/// One call's link to its caller: cancellation, progress and timings.
class Control {
 public:
  explicit Control(const Options& options) : options_(options), reporter_(options) {}

  [[nodiscard]] const Options& options() const { return options_; }

  /// Tasks call this often, and so end soon after a stop.
  void checkpoint() const { throw_if_stopped(options_); }

  /// Ends a phase, and starts one that will count `points` in advance() and no more. Not for tasks.
  void begin(Phase phase, std::size_t points);
  /// Instead, for a call without phases: all that it will count.
  void expect(std::size_t items) { count_between(0, 1, items); }
  void advance(std::size_t items);
  /// Ends the last phase.
  const Stats& finish();

  /// For the counts. Not for tasks.
  Stats& stats() { return stats_; }

 private:
  using Clock = std::chrono::steady_clock;

  void end_phase();
  void count_between(double from, double to, std::size_t items);

  const Options& options_;
  Reporter reporter_;
  Stats stats_;
  Phase phase_ = Phase::order;
  Clock::time_point phase_start_ = Clock::now();
  /// The fractions that a count of none and of all the expected items stand for.
  double from_ = 0;
  double to_ = 0;
  std::size_t expected_ = 0;
  std::atomic<std::size_t> done_ = 0;
};

}  // namespace naw::detail
