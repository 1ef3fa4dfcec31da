#include <algorithm>

#include <fmt/format.h>

#include "profile/footprint.hpp"
#include "report/timings.hpp"
#include "suites.hpp"

namespace naw::bench {
namespace {

/// NAW runs so many times, or as often as fits in so many points, but at least once.
constexpr std::size_t most_phase_runs = 5;
constexpr std::size_t most_phase_points = 30'000'000;

/// The run with the median total time, and the verdict on the first.
Footprint median_footprint(const Contender& contender, const PointSet& points,
                           const Settings& settings) {
  const std::size_t count =
      contender.is_peer()
          ? 1
          : std::clamp<std::size_t>(most_phase_points / points.size(), 1, most_phase_runs);
  std::vector<Footprint> runs;
  while (runs.size() < count) {
    runs.push_back(measure_footprint(contender, points, settings.verify && runs.empty(),
                                     settings.limits.timeout));
    if (!is_sound(runs.back().status)) return runs.back();
  }
  const Status verdict = runs.front().status;
  std::ranges::sort(runs, {}, [](const Footprint& run) { return run.usage.stats.total(); });
  return {verdict, {}, runs[count / 2].usage};
}

void add_footprint(const Workload& workload, const Contender& contender, const Footprint& footprint,
                   Report& report) {
  const auto& [status, remark, usage] = footprint;
  const bool ran = is_sound(status) || status == Status::wrong;
  const auto points = static_cast<double>(workload.size);
  std::vector<Cell> row = {contender.label, format_count(workload.size)};
  std::vector<Cell> record = {workload.source, points, contender.id, status_name(status)};
  const auto add = [&](bool known, double total, double unit) {
    row.emplace_back(known ? three_digits(total / unit / points) : "-");
    record.push_back(known ? Cell(total) : Cell());
  };
  const Stats& stats = usage.stats;
  for (const Stats::Seconds time : {stats.order, stats.sweep, stats.result, stats.total()}) {
    add(ran && !contender.is_peer(), time.count(), 1e-9);
  }
  add(ran, usage.peak_bytes, 1);
  row.emplace_back(status_name(status) + (remark.empty() ? "" : ": " + remark));
  record.emplace_back(remark);
  report.tables.back().rows.push_back(std::move(row));
  report.records.rows.push_back(std::move(record));
  if (!contender.is_peer() && !is_sound(status)) report.passed = false;
}

Table empty_phase_table(const std::string& source) {
  return {fmt::format("Delaunay, {}: nanoseconds and peak bytes a point", source),
          {"Contender", "Points", "Order", "Sweep", "Result", "Total", "Peak bytes", "Status"},
          {},
          {"Peak bytes are a fresh process's resident memory beyond the input, result included."}};
}

}  // namespace

Report phases_suite(const Settings& settings, const Progress& progress) {
  Report report = start_report(settings);
  report.records.columns = {"source",  "points",   "contender", "status",     "order_s",
                            "sweep_s", "result_s", "total_s",   "peak_bytes", "remark"};
  std::vector<Contender> contenders;
  for (const unsigned count : thread_counts(settings)) {
    contenders.push_back(naw_tiled(delaunay_task, count));
  }
  for (const Contender& peer : {cgal_delaunay(), qhull_delaunay()}) {
    if (std::ranges::count(settings.peers, peer.id) == 0) continue;
    contenders.push_back(peer);
    report.facts.emplace_back(peer.label, peer.about);
  }
  for (const Workload& workload : choose_workloads(2, settings)) {
    if (progress) progress(workload);
    Table table = empty_phase_table(workload.source);
    if (report.tables.empty() || report.tables.back().title != table.title) {
      report.tables.push_back(std::move(table));
    }
    const PointSet points = workload.make_set(0);
    for (const Contender& contender : contenders) {
      add_footprint(workload, contender, median_footprint(contender, points, settings), report);
    }
  }
  return report;
}

}  // namespace naw::bench
