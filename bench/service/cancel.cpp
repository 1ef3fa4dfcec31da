#include <array>
#include <chrono>
#include <future>
#include <thread>

#include <fmt/format.h>

#include "measure/statistics.hpp"
#include "peers/peers.hpp"
#include "report/timings.hpp"
#include "service.hpp"

namespace naw::bench {
namespace {

using CancelClock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

/// Shares of the job's time. They are closer at the start, where the phases are short.
constexpr std::array cancel_moments = {0.02, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9};
constexpr std::size_t cancel_rounds = 3;

struct CancelJob {
  const char* label;
  const char* shape;
  std::size_t dimensions;
  Task task;
};

/// Culling takes most of the time in a ball, and sweeping does on a sphere.
constexpr CancelJob cancel_jobs[] = {{"Delaunay, uniform", "uniform", 2, delaunay_task},
                                     {"Hull, ball", "ball", 3, hull_task},
                                     {"Hull, sphere", "sphere", 3, hull_task}};

using StoppableCall = std::function<Output(const Options&)>;

/// When the call returned or threw. A result is freed after that.
CancelClock::time_point time_of_return(const StoppableCall& job, const Options& options) {
  try {
    const Output output = job(options);
    return CancelClock::now();
  } catch (const Error& error) {
    if (error.code() != ErrorCode::cancelled || !options.stop_token.stop_requested()) throw;
    return CancelClock::now();
  }
}

double median_job_seconds(const StoppableCall& job) {
  time_of_return(job, {});  // A warm-up.
  std::vector<double> samples(cancel_rounds);
  for (double& sample : samples) {
    const auto start = CancelClock::now();
    sample = Seconds(time_of_return(job, {}) - start).count();
  }
  return summarize(samples).median;
}

/// Negative if the job ended before the request. A job that ignores the request counts in full.
double seconds_to_stop(const StoppableCall& job, Seconds delay) {
  std::stop_source stop;
  auto requested = std::async(std::launch::async, [&] {
    std::this_thread::sleep_for(delay);
    const auto when = CancelClock::now();
    stop.request_stop();
    return when;
  });
  const auto returned = time_of_return(job, {.stop_token = stop.get_token()});
  return Seconds(returned - requested.get()).count();
}

std::vector<Cell> cancel_row(const StoppableCall& job, const char* label, std::size_t size,
                             Report& report) {
  const double whole = median_job_seconds(job);
  add_service_record(report, label, size, 1, "job_s", whole);
  std::vector<Cell> cells = {label, format_seconds(whole)};
  for (const double moment : cancel_moments) {
    std::vector<double> shares;
    for (std::size_t round = 0; round < cancel_rounds; ++round) {
      const double seconds = seconds_to_stop(job, Seconds(moment * whole));
      if (seconds < 0) continue;
      shares.push_back(seconds / whole);
      add_service_record(report, label, size, moment, "cancel_share", shares.back());
    }
    if (shares.empty()) {
      cells.emplace_back("-");
      continue;
    }
    const Summary summary = summarize(shares);
    cells.emplace_back(fmt::format("{:.1f}% ({:.1f}%)", 100 * summary.median, 100 * summary.most));
  }
  return cells;
}

}  // namespace

void measure_cancels(const Engine& engine, std::size_t size, std::uint64_t seed,
                     const Progress& progress, Report& report) {
  Table table{fmt::format("From a cancel to the return, {} points: median (worst) share of the job",
                          format_count(size)),
              {"Job", "Whole job"}};
  for (const double moment : cancel_moments) {
    table.columns.push_back(fmt::format("At {:.0f}%", 100 * moment));
  }
  for (const CancelJob& kind : cancel_jobs) {
    const Workload workload =
        generated_workload(shapes::find(kind.shape), size, kind.dimensions, seed);
    if (progress) progress(workload);
    const PointSet points = workload.make_set(0);
    const StoppableCall job = [&](const Options& options) {
      return kind.task(engine, points, options);
    };
    table.rows.push_back(cancel_row(job, kind.label, size, report));
  }
  table.notes.emplace_back("A dash means that the job always ended before the cancel.");
  report.tables.push_back(std::move(table));
}

}  // namespace naw::bench
