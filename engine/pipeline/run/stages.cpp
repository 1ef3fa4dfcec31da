#include "pipeline/run/stages.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace naw::io {

void Stages::next() {
  pause();
  double left = 0;
  for (const Plan& stage : to_come_) left += stage.weight;
  // 1 is kept for the very end.
  constexpr double nearly_all = 0.999;
  from_ = std::exchange(to_, to_ + (nearly_all - to_) * to_come_.front().weight / left);
  running_ = to_come_.front().name;
  to_come_.erase(to_come_.begin());
  step_ = {0, 1};
  start_ = Clock::now();
  reported_ = std::max(reported_, from_);
  if (call_.progress) call_.progress({reported_, running_});
}

void Stages::enter(std::string_view name) {
  const auto stage = std::ranges::find(to_come_, name, &Plan::name);
  if (stage == to_come_.end()) return;
  to_come_.erase(to_come_.begin(), stage);
  next();
}

void Stages::pause() {
  if (running_.empty()) return;
  done_.push_back({std::string(std::exchange(running_, {})), Clock::now() - start_});
}

std::vector<Report::Stage> Stages::finish() {
  if (call_.progress) call_.progress({1, running_});
  pause();
  return std::move(done_);
}

Options Stages::call(double from, double to) {
  Options options = quiet();
  if (call_.progress) {
    options.progress = [this, from, to](const Progress& part) {
      report(std::lerp(step_[0], step_[1], std::lerp(from, to, part.fraction)));
    };
  }
  return options;
}

void Stages::report(double fraction) {
  const double whole = from_ + fraction * (to_ - from_);
  if (!call_.progress || whole < reported_ + 0.01) return;
  reported_ = whole;
  call_.progress({whole, running_});
}

}  // namespace naw::io
