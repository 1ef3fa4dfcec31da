#include "runtime/control.hpp"

#include <algorithm>
#include <array>

#include <naw/error.hpp>

namespace naw::detail {
namespace {

/// The fraction done when each phase begins, on typical input, and at the end.
constexpr std::array phase_starts = {0.0, 0.05, 0.25, 0.95, 1.0};

}  // namespace

void throw_if_stopped(const Options& options) {
  using Clock = std::chrono::steady_clock;
  if (options.stop_token.stop_requested()) throw Error(ErrorCode::cancelled, "cancelled");
  if (options.deadline != Clock::time_point::max() && Clock::now() >= options.deadline) {
    throw Error(ErrorCode::deadline_exceeded, "the deadline has passed");
  }
}

void Reporter::report(double fraction) {
  if (!callback_) return;
  const std::scoped_lock lock(mutex_);
  if (failure_) std::rethrow_exception(failure_);
  if (fraction < std::min(reported_ + 0.01, 1.0) || reported_ == 1) return;
  reported_ = fraction;
  try {
    callback_({fraction});
  } catch (...) {
    failure_ = std::current_exception();
    throw;
  }
}

void Control::end_phase() {
  constexpr std::array times = {&Stats::cull, &Stats::order, &Stats::sweep, &Stats::result};
  const Clock::time_point now = Clock::now();
  stats_.*times[static_cast<std::size_t>(phase_)] += now - phase_start_;
  phase_start_ = now;
}

void Control::begin(Phase phase, std::size_t points) {
  if (phase != phase_) end_phase();
  phase_ = phase;
  const auto index = static_cast<std::size_t>(phase);
  count_between(phase_starts[index], phase_starts[index + 1], points);
}

void Control::count_between(double from, double to, std::size_t items) {
  from_ = from;
  to_ = to;
  expected_ = items;
  done_.store(0, std::memory_order_relaxed);
  advance(0);
}

void Control::advance(std::size_t items) {
  checkpoint();
  if (!reporter_.is_wanted()) return;
  const double part =
      static_cast<double>(std::min(done_ += items, expected_)) / static_cast<double>(expected_ + 1);
  reporter_.report(from_ + part * (to_ - from_));
}

const Stats& Control::finish() {
  end_phase();
  reporter_.report(1);
  return stats_;
}

}  // namespace naw::detail
