// Simplifying a terrain, against greedy insertion: the time, the vertices kept and the memory.
#include <algorithm>

#include <fmt/format.h>

#include "profile/footprint.hpp"
#include "report/timings.hpp"
#include "suites.hpp"

namespace naw::bench {
namespace {

Output simplify_task(const Engine& engine, const PointSet& points, const Options& options) {
  return engine.simplify(points.xyz(), points.tolerance, options).mesh;
}

Workload with_tolerance(Workload workload, double tolerance) {
  workload.make_set = [tolerance, make = workload.make_set](std::size_t index) {
    PointSet set = make(index);
    set.tolerance = tolerance;
    return set;
  };
  return workload;
}

/// Adds a row for each contender, from one more call in a fresh process.
/// Their `records` get the same figures.
void add_kept_rows(const Workload& workload, std::span<const Contender> contenders, double timeout,
                   Table& table, std::span<std::vector<Cell>> records) {
  const PointSet points = workload.make_set(0);
  std::vector<Footprint> footprints;
  for (const Contender& contender : contenders)
    footprints.push_back(measure_footprint(contender, points, false, timeout));
  const bool has_peer = contenders.back().is_peer() && is_sound(footprints.back().status);
  const auto size = static_cast<double>(workload.size);
  for (std::size_t c = 0; c < contenders.size(); ++c) {
    if (!is_sound(footprints[c].status)) {
      records[c].insert(records[c].end(), {Cell(), Cell()});
      continue;
    }
    const Usage& usage = footprints[c].usage;
    const auto vertices = static_cast<double>(usage.vertices);
    const auto of_peer = static_cast<double>(footprints.back().usage.vertices);
    records[c].insert(records[c].end(), {vertices, usage.peak_bytes});
    table.rows.push_back({workload.source, format_count(workload.size), contenders[c].label,
                          format_count(usage.vertices), three_digits(100 * vertices / size) + "%",
                          has_peer && of_peer > 0 ? fmt::format("{:.3f}", vertices / of_peer) : "-",
                          three_digits(usage.peak_bytes / size)});
  }
}

}  // namespace

Report simplify_suite(const Settings& settings, const Progress& progress) {
  std::vector<Workload> workloads = choose_workloads(3, settings);
  for (Workload& workload : workloads) workload = with_tolerance(workload, settings.tolerance);
  std::vector<Contender> contenders;
  for (const unsigned count : thread_counts(settings))
    contenders.push_back(naw_tiled(simplify_task, count));
  if (std::ranges::count(settings.peers, "cgal") > 0) contenders.push_back(cgal_greedy());

  Report report =
      report_timings("Simplifying", contenders,
                     measure(contenders, workloads, check_simplified, settings.limits, progress));
  Table kept = {
      fmt::format("Vertices kept at a tolerance of {}", settings.tolerance),
      {"Source", "Points", "Contender", "Vertices", "Share", "Over greedy's", "Peak bytes a point"},
      {},
      {"The peak is how far a fresh process grew beyond its input.",
       "The check of the timed results is exact for their triangles, and allows rounding in "
       "heights."}};
  report.records.columns.insert(report.records.columns.end(), {"vertices", "peak_bytes"});
  for (std::size_t w = 0; w < workloads.size(); ++w) {
    add_kept_rows(workloads[w], contenders, settings.limits.timeout, kept,
                  std::span(report.records.rows).subspan(w * contenders.size()));
  }
  report.tables.push_back(std::move(kept));
  report.facts.emplace_back("Seed", std::to_string(settings.seed));
  return report;
}

}  // namespace naw::bench
