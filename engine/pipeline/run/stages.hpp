#pragma once

#include <chrono>
#include <span>
#include <string_view>
#include <vector>

#include <naw/pipeline.hpp>

namespace naw::io {

/// Times the stages of a product, and joins the progress of their calls into one for the caller.
class Stages {
 public:
  struct Plan {
    std::string_view name;
    /// Its usual time, against the others'.
    double weight;
  };

  explicit Stages(Options call) : call_(std::move(call)) {}
  Stages(const Stages&) = delete;
  Stages& operator=(const Stages&) = delete;

  /// Sets the stages that are still to come. They share what is left of the progress.
  void plan(std::vector<Plan> stages) { to_come_ = std::move(stages); }
  /// Ends a stage, if one is running, and starts the next.
  void next();
  /// Starts that stage if it is still to come, and passes over any before it.
  void enter(std::string_view name);
  /// Ends a stage. Time is not counted until the next.
  void pause();
  /// Ends the last stage.
  std::vector<Report::Stage> finish();

  /// The step that follows takes this stage from one fraction to another.
  void begin_step(double from, double to) { step_ = {from, to}; }
  /// For a call that takes the step, or else the stage, from one fraction to another.
  [[nodiscard]] Options call(double from = 0, double to = 1);
  /// For the call at `index`, of `count` that take equal shares.
  [[nodiscard]] Options call_of(std::size_t index, std::size_t count) {
    const double share = 1 / static_cast<double>(count);
    return call(share * static_cast<double>(index), share * static_cast<double>(index + 1));
  }
  /// For a lesser call, which reports no progress.
  [[nodiscard]] Options quiet() const {
    return {.stop_token = call_.stop_token, .deadline = call_.deadline};
  }
  /// Says how much of this stage is done. Never from two threads at once.
  void report(double fraction);

 private:
  using Clock = std::chrono::steady_clock;

  Options call_;
  std::vector<Plan> to_come_;
  std::vector<Report::Stage> done_;
  /// Empty in a pause.
  std::string_view running_;
  Clock::time_point start_;
  double from_ = 0;
  double to_ = 0;
  std::array<double, 2> step_ = {0, 1};
  double reported_ = 0;
};

}  // namespace naw::io
