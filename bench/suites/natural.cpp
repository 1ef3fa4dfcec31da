// From points to a raster of natural-neighbour heights, timed in turns with CGAL.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <ctime>
#include <functional>
#include <limits>

#include <fmt/format.h>
#include <naw/naw.hpp>

#include "measure/pages.hpp"
#include "measure/query_steps.hpp"
#include "measure/statistics.hpp"
#include "peers/cgal_natural.hpp"
#include "report/timings.hpp"
#include "suites.hpp"

namespace naw::bench {
namespace {

/// The heights are from 0 to 1.
constexpr double natural_agreement = 1e-6;

struct NaturalRow {
  std::string id;
  std::string label;
  std::function<std::vector<double>()> call;
  std::vector<double> cells{};
  std::vector<double> seconds{};
  std::vector<double> cpu_seconds{};

  /// Adds a sample, which includes freeing the mesh, and returns its seconds.
  double sample() {
    cells = std::vector<double>();
    const std::clock_t cpu_start = std::clock();
    const auto start = std::chrono::steady_clock::now();
    cells = call();
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    cpu_seconds.push_back(static_cast<double>(std::clock() - cpu_start) / CLOCKS_PER_SEC);
    return seconds.emplace_back(taken.count());
  }
};

NaturalRow own_natural_row(const QueryScene& scene, unsigned threads) {
  const auto call = [&scene, threads] {
    const Engine engine({.threads = threads});
    const Points2 xy = scene.points.xy();
    const Triangulation mesh = engine.delaunay(xy);
    std::vector<double> cells;
    engine.execute([&] { cells = rasterize_natural(mesh, xy, scene.heights, scene.grid); });
    return cells;
  };
  return {"naw-" + std::to_string(threads), with_threads("NAW", threads), call};
}

/// Finds the largest difference between our cells and the peer's. Only ours have data at centres
/// that rounding has put just beyond the hull, so those are left out.
double largest_natural_gap(const QueryScene& scene, std::span<const double> own,
                           std::span<const double> peer) {
  const Grid& grid = scene.grid;
  std::vector<std::array<double, 2>> only_own;
  double largest = 0;
  for (std::size_t i = 0; i < own.size(); ++i) {
    const double gap = std::abs(own[i] - peer[i]);
    if (std::isnan(gap)) return std::numeric_limits<double>::infinity();
    if (peer[i] == no_data && own[i] != no_data) {
      only_own.push_back({grid.centre_x(i % grid.columns), grid.centre_y(i / grid.columns)});
    } else {
      largest = std::max(largest, gap);
    }
  }
  const auto holders = Locator(scene.mesh, scene.points.xy()).locate(only_own);
  const bool are_beyond = std::ranges::all_of(holders, [](std::uint32_t t) { return t == none; });
  return are_beyond ? largest : std::numeric_limits<double>::infinity();
}

/// Without a peer, NAW's rasters are compared only with each other.
std::string natural_agreement_note(double gap, bool has_peer) {
  const bool agreed = gap <= natural_agreement;
  if (!has_peer) {
    return agreed ? "No peer was run, so the heights were not checked against one."
                  : "NAW's rasters disagree between thread counts, or have NaN cells.";
  }
  return fmt::format("{}Heights are from 0 to 1, and the rasters differ by at most {:.1e}.",
                     agreed ? "" : "NAW and CGAL disagree. ", gap);
}

void add_natural_rows(const Workload& workload, std::span<const NaturalRow> rows, bool has_peer,
                      Report& report) {
  const double of_peer = summarize(rows.back().seconds).median;
  for (const NaturalRow& row : rows) {
    const Summary time = summarize(row.seconds);
    const double cpu = summarize(row.cpu_seconds).median;
    const double ratio = of_peer / time.median;
    report.tables.back().rows.push_back({row.label, format_seconds(time.median),
                                         fmt::format("{:.0f}%", 100 * time.spread()),
                                         std::to_string(row.seconds.size()), format_seconds(cpu),
                                         has_peer ? fmt::format("{:.2f}x", ratio) : "-"});
    report.records.rows.push_back(
        {workload.source, static_cast<double>(workload.size), row.id, time.median, time.spread(),
         static_cast<double>(row.seconds.size()), cpu, has_peer ? Cell(ratio) : Cell()});
  }
}

void add_natural_table(const Workload& workload, const Settings& settings, const NaturalPeer& peer,
                       double budget, Report& report) {
  QueryScene scene(Engine(), workload.make_set(0), settings.seed);
  const auto firsts = scene.mesh.representatives();
  for (std::size_t row = 0; row < firsts.size(); ++row) {
    scene.heights[row] = scene.heights[firsts[row]];
  }

  std::vector<NaturalRow> rows;
  for (const unsigned threads : thread_counts(settings)) {
    rows.push_back(own_natural_row(scene, threads));
  }
  const bool has_peer = peer.rasterize != nullptr;
  if (has_peer) {
    rows.push_back({"cgal", "CGAL",
                    [&] { return peer.rasterize(scene.points.xy(), scene.heights, scene.grid); }});
  }
  double spent = 0;
  for (std::size_t round = 0;
       round < settings.limits.samples || (round < most_samples && spent < budget); ++round) {
    for (NaturalRow& row : rows) spent += row.sample();
  }

  double gap = 0;
  for (const NaturalRow& row : rows) {
    gap = std::max(gap, largest_natural_gap(scene, row.cells, rows.back().cells));
  }
  report.passed = report.passed && gap <= natural_agreement;
  report.tables.push_back(
      {fmt::format("Natural neighbours, {}: {} points to {} cells", workload.source,
                   format_count(workload.size), format_count(scene.grid.columns * scene.grid.rows)),
       {"Contender", "Median", "Spread", "Samples", "CPU time", "Speed-up over CGAL"},
       {},
       {natural_agreement_note(gap, has_peer)}});
  add_natural_rows(workload, rows, has_peer, report);
}

}  // namespace

Report natural_suite(const Settings& settings, const Progress& progress) {
  Report report = start_report(settings);
  report.records.columns = {"source", "points",  "contender", "median_s",
                            "spread", "samples", "cpu_s",     "speed_up"};
  NaturalPeer peer;
  if (std::ranges::count(settings.peers, "cgal") > 0) {
    peer = cgal_natural();
    report.facts.emplace_back("CGAL", peer.about);
    report.facts.emplace_back("Pages", Pages::probe().describe());
  }
  const std::vector<Workload> workloads = choose_workloads(2, settings);
  for (const Workload& workload : workloads) {
    if (progress) progress(workload);
    add_natural_table(workload, settings, peer,
                      settings.limits.budget / static_cast<double>(workloads.size()), report);
  }
  return report;
}

}  // namespace naw::bench
