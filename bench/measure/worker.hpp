// Runs one contender in a process of its own, so that it has its own heap, and so that a crash, an
// exit, an endless loop or stray output harms nothing else.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "check.hpp"
#include "peers/contender.hpp"
#include "process.hpp"

namespace naw::bench {

enum class Status { right, wrong, failed, timed_out, not_run, unchecked };

/// Whether the call ended, and no fault was found.
inline bool is_sound(Status status) {
  return status == Status::right || status == Status::unchecked;
}

/// What one contender did on one workload.
struct Measurement {
  Status status = Status::not_run;
  /// Each sample's mean seconds a call. Empty unless the status is right, wrong or unchecked.
  std::vector<double> samples = {};
  /// How it was wrong, or why it has no samples.
  std::string remark = {};
  /// For batches: the latency of each set, in each sample.
  std::vector<std::vector<double>> latencies = {};
  /// The mean page faults a call in the last sample, which show what pages the contender got.
  double page_faults = 0;
};

class Worker {
 public:
  /// `sets` is not empty, and its sets are of one size.
  Worker(const Contender& contender, std::span<const PointSet> sets, Check check);

  /// Times one call on every set, checks the results, and adds the outcome to `measurement`.
  /// Returns whether the worker is still alive. The timeout does not count the checks.
  bool sample(double timeout, Measurement& measurement);

 private:
  Process process_;
  Status faultless_;
};

}  // namespace naw::bench
