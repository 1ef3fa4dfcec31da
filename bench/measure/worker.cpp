#include "worker.hpp"

#include <algorithm>
#include <chrono>
#include <iterator>
#include <optional>
#include <sstream>
#include <utility>

#include <fmt/format.h>

#include "pages.hpp"

namespace naw::bench {
namespace {

// Each request is answered by two messages. The first has the page faults and the seconds a call,
// and then a batch's latencies. The second says what is wrong with the results, if anything.
// If the contender throws, the first is empty and the second is the reason.

/// Holds results back until a sample is over, so that checks do not cool the caches between calls.
class DeferredChecks {
 public:
  DeferredChecks(std::span<const PointSet> sets, Check check, bool rewind)
      : sets_(sets), check_(check), rewind_(rewind), entries_(sets.size()) {}

  void record(std::size_t set, std::span<const Triangle> triangles) {
    Entry& entry = entries_[set];
    const std::uint64_t print = fingerprint(triangles);
    if (entry.print == print) return;
    entry.print = print;
    entry.unchecked.emplace(triangles.begin(), triangles.end());
  }

  /// Checks what is new, and describes all the faults so far.
  std::string settle() {
    std::size_t wrong = 0;
    std::string first;
    for (std::size_t set = 0; set < sets_.size(); ++set) {
      Entry& entry = entries_[set];
      auto triangles = std::exchange(entry.unchecked, std::nullopt);
      if (triangles && entry.fault.empty()) {
        entry.fault = check_(sets_[set], std::move(*triangles), rewind_);
      }
      if (!entry.fault.empty() && wrong++ == 0) first = entry.fault;
    }
    if (wrong == 0 || sets_.size() == 1) return first;
    return fmt::format("{} of {} sets; in the first, {}", wrong, sets_.size(), first);
  }

 private:
  struct Entry {
    std::optional<std::uint64_t> print;
    std::optional<std::vector<Triangle>> unchecked;
    std::string fault;
  };

  std::span<const PointSet> sets_;
  Check check_;
  bool rewind_;
  std::vector<Entry> entries_;
};

/// The clock runs during each call and during the destruction of its result.
double seconds_a_call(const Call& call, std::span<const PointSet> sets, DeferredChecks& checks) {
  using Clock = std::chrono::steady_clock;
  Clock::duration total{};
  for (std::size_t set = 0; set < sets.size(); ++set) {
    auto start = Clock::now();
    {
      const Output output = call(sets[set]);
      total += Clock::now() - start;
      checks.record(set, triangles_of(output));
      start = Clock::now();
    }
    total += Clock::now() - start;
  }
  return std::chrono::duration<double>(total).count() / static_cast<double>(sets.size());
}

/// The clock runs for the whole call, but for the look at its results.
std::string time_batch(const BatchCall& call, std::span<const PointSet> sets,
                       DeferredChecks& checks) {
  using Clock = std::chrono::steady_clock;
  std::string latencies;
  std::chrono::duration<double> total{};
  auto start = Clock::now();
  call(sets, [&](std::span<const SetResult> results) {
    total += Clock::now() - start;
    for (std::size_t set = 0; set < sets.size(); ++set) {
      checks.record(set, results[set].triangles);
      latencies += fmt::format(" {}", results[set].latency);
    }
    start = Clock::now();
  });
  total += Clock::now() - start;
  return fmt::format("{}{}", total.count() / static_cast<double>(sets.size()), latencies);
}

/// Makes the function that takes a sample, and returns its seconds and any latencies.
std::function<std::string()> make_sampler(const Contender& contender,
                                          std::span<const PointSet> sets, DeferredChecks& checks) {
  const std::size_t size = sets.front().size();
  if (contender.prepare_batch) {
    return [sets, &checks, call = contender.prepare_batch(size)] {
      return time_batch(call, sets, checks);
    };
  }
  return [sets, &checks, call = contender.prepare(size)] {
    return fmt::format("{}", seconds_a_call(call, sets, checks));
  };
}

void serve(const Channel& parent, const Contender& contender, std::span<const PointSet> sets,
           Check check) {
  DeferredChecks checks(sets, check, contender.is_peer());
  std::function<std::string()> sample;
  while (parent.receive()) {
    try {
      if (!sample) sample = make_sampler(contender, sets, checks);
      // Counting around each call would slow the shortest ones by a tenth.
      const std::size_t before = page_faults();
      const std::string times = sample();
      const auto count = static_cast<double>(page_faults() - before);
      parent.send(fmt::format("{} {}", count / static_cast<double>(sets.size()), times));
    } catch (const std::exception& error) {
      parent.send("");
      parent.send(error.what());
      return;
    }
    parent.send(contender.has_result ? checks.settle() : "");
  }
}

}  // namespace

Worker::Worker(const Contender& contender, std::span<const PointSet> sets, Check check)
    : process_([&](const Channel& parent) { serve(parent, contender, sets, check); }),
      faultless_(contender.has_result ? Status::right : Status::unchecked) {}

bool Worker::sample(double timeout, Measurement& measurement) {
  const auto give_up = [&](Status status, std::string remark) {
    process_.stop();
    measurement = {.status = status, .remark = std::move(remark)};
    return false;
  };
  const Channel& child = process_.channel();
  child.send("");
  if (!child.wait(timeout)) {
    return give_up(Status::timed_out, fmt::format("stopped after {:g} s", timeout));
  }
  const auto seconds = child.receive();
  if (!seconds) return give_up(Status::failed, process_.stop());
  const auto remark = child.receive();
  if (!remark) return give_up(Status::failed, "the check of its result " + process_.stop());
  if (seconds->empty()) return give_up(Status::failed, *remark);

  measurement.status = remark->empty() ? faultless_ : Status::wrong;
  std::istringstream numbers(*seconds);
  numbers >> measurement.page_faults >> measurement.samples.emplace_back();
  std::vector<double> latencies(std::istream_iterator<double>(numbers), {});
  if (!latencies.empty()) measurement.latencies.push_back(std::move(latencies));
  measurement.remark = *remark;
  return true;
}

}  // namespace naw::bench
