#include <algorithm>
#include <array>
#include <chrono>

#include <fmt/format.h>

#include "profile/task_graph.hpp"
#include "report/timings.hpp"
#include "service/call.hpp"
#include "suites.hpp"

namespace naw::bench {
namespace {

/// One interruption lengthens a critical path, so the shortest of several is kept.
constexpr int recordings = 3;
/// Steps with less of the critical path than this are not listed.
constexpr double least_listed_share = 0.02;

struct PhaseGraph {
  std::string name;
  std::vector<Cost> steps;

  [[nodiscard]] Cost cost() const {
    Cost sum;
    for (const Cost& step : steps) sum += step;
    return sum;
  }

  [[nodiscard]] double serial() const {
    double sum = 0;
    for (const Cost& step : steps) sum += step.tasks == 0 ? step.work : 0;
    return sum;
  }
};

struct CallGraph {
  std::vector<PhaseGraph> phases;
  PhaseGraph whole;
};

CallGraph record_call(Points2 points) {
  const auto start = std::chrono::steady_clock::now();
  const auto clock = [start] {
    return Stats::Seconds(std::chrono::steady_clock::now() - start).count();
  };
  GraphRecorder recorder(clock);
  const auto mesh = detail::compute<Triangulation>({.recorder = &recorder}, points, {});
  const double end = clock();
  const double ordered = mesh.stats().order.count();
  const double swept = ordered + mesh.stats().sweep.count();
  return {{{"order", recorder.steps(0, ordered)},
           {"sweep", recorder.steps(ordered, swept)},
           {"result", recorder.steps(swept, end)}},
          {"whole call", recorder.steps(0, end)}};
}

CallGraph best_recording(const Workload& workload) {
  const PointSet set = workload.make_set(0);
  std::array<CallGraph, recordings> graphs;
  for (CallGraph& graph : graphs) graph = record_call(set.xy());
  return std::ranges::min(graphs, {}, [](const CallGraph& g) { return g.whole.cost().span; });
}

void add_phase_costs(const Workload& workload, const CallGraph& graph, Report& report) {
  Table table{fmt::format("Delaunay, {}, {} points: the task graph", workload.source,
                          format_count(workload.size)),
              {"Phase", "Tasks", "Work", "Critical path", "Outside any task", "Projected, 8 cores",
               "Projected, 64 cores"}};
  const auto add_row = [&](const PhaseGraph& phase) {
    const Cost cost = phase.cost();
    table.rows.push_back({phase.name, format_count(cost.tasks), format_seconds(cost.work),
                          format_seconds(cost.span), format_seconds(phase.serial()),
                          three_digits(cost.speed_up(8)) + "x",
                          three_digits(cost.speed_up(64)) + "x"});
    report.records.rows.push_back({workload.source, static_cast<double>(workload.size), phase.name,
                                   static_cast<double>(cost.tasks), cost.work, cost.span,
                                   phase.serial(), cost.speed_up(8), cost.speed_up(64)});
  };
  std::ranges::for_each(graph.phases, add_row);
  add_row(graph.whole);
  table.notes = {
      "The speed-ups are a projection by Brent's bound from a run on one thread, not a "
      "measurement. They ignore memory bandwidth and the cost of scheduling."};
  report.tables.push_back(std::move(table));
}

Table longest_steps(const CallGraph& graph) {
  Table table{
      fmt::format("Its steps with at least {:.0f}% of the critical path", 100 * least_listed_share),
      {"Step", "Tasks", "Work", "Critical path"}};
  const double least_span = least_listed_share * graph.whole.cost().span;
  for (const PhaseGraph& phase : graph.phases) {
    std::size_t forks = 0;
    for (const auto& [work, span, tasks] : phase.steps) {
      forks += tasks > 0;
      if (span < least_span) continue;
      const std::string step = tasks > 0   ? fmt::format("fork {}", forks)
                               : forks > 0 ? fmt::format("serial after fork {}", forks)
                                           : "serial start";
      table.rows.push_back({phase.name + ", " + step, format_count(tasks), format_seconds(work),
                            format_seconds(span)});
    }
  }
  return table;
}

}  // namespace

Report span_suite(const Settings& settings, const Progress& progress) {
  Report report = start_report(settings);
  report.records.columns = {"source", "points",   "phase",       "tasks",       "work_s",
                            "span_s", "serial_s", "projected_8", "projected_64"};
  for (const Workload& workload : choose_workloads(2, settings)) {
    if (progress) progress(workload);
    const CallGraph graph = best_recording(workload);
    add_phase_costs(workload, graph, report);
    report.tables.push_back(longest_steps(graph));
  }
  return report;
}

}  // namespace naw::bench
