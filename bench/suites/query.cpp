// What follows a triangulation, timed in turns with it.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <map>

#include <fmt/format.h>
#include <naw/naw.hpp>
#include <naw/query.hpp>

#include "measure/query_steps.hpp"
#include "measure/statistics.hpp"
#include "report/timings.hpp"
#include "suites.hpp"

namespace naw::bench {
namespace {

/// Of triangulating, and then of each query step.
using StepSamples = std::array<std::vector<double>, 1 + query_steps.size()>;

QueryScene make_query_scene(const Workload& workload, std::uint64_t seed) {
  try {
    return {Engine(), workload.make_set(0), seed};
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(workload.source + ": " + error.what());
  }
}

/// Painting triangles and searching for them are independent ways to the same heights.
bool raster_agrees_with_locator(const QueryScene& scene) {
  std::vector<std::array<double, 2>> centres;
  for (std::size_t row = 0; row < scene.grid.rows; ++row) {
    for (std::size_t column = 0; column < scene.grid.columns; ++column) {
      centres.push_back({scene.grid.centre_x(column), scene.grid.centre_y(row)});
    }
  }
  return std::ranges::equal(
      rasterize(scene.mesh, scene.points.xy(), scene.heights, scene.grid),
      Locator(scene.mesh, scene.points.xy()).interpolate(centres, scene.heights),
      [](double painted, double found) {
        return painted == (std::isnan(found) ? no_data : found);
      });
}

/// Freeing the result is not timed.
template <class Step>
double seconds_of_step(const Step& step) {
  const auto start = std::chrono::steady_clock::now();
  [[maybe_unused]] const auto result = step();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// Adds a sample of each step, and returns their sum.
double sample_query_steps(const QueryScene& scene, unsigned threads, StepSamples& samples) {
  const Engine engine({.threads = threads});
  double sum =
      samples[0].emplace_back(seconds_of_step([&] { return engine.delaunay(scene.points.xy()); }));
  engine.execute([&] {
    for (std::size_t step = 0; step < query_steps.size(); ++step) {
      sum += samples[1 + step].emplace_back(
          seconds_of_step([&] { return query_steps[step].run(scene); }));
    }
  });
  return sum;
}

void add_query_rows(const Workload& workload, unsigned threads, const StepSamples& samples,
                    Report& report) {
  const double triangulating = summarize(samples[0]).median;
  for (std::size_t step = 0; step < samples.size(); ++step) {
    const std::string name(step == 0 ? "triangulate" : query_steps[step - 1].name);
    const Summary time = summarize(samples[step]);
    const double ratio = time.median / triangulating;
    report.tables.back().rows.push_back({name, std::to_string(threads), format_seconds(time.median),
                                         fmt::format("{:.0f}%", 100 * time.spread()),
                                         std::to_string(samples[step].size()),
                                         fmt::format("{:.2f}x", ratio)});
    report.records.rows.push_back({workload.source, static_cast<double>(workload.size), name,
                                   static_cast<double>(threads), time.median, time.spread(),
                                   static_cast<double>(samples[step].size()), ratio});
  }
}

void add_query_table(const Workload& workload, const Settings& settings, double budget,
                     Report& report) {
  const QueryScene scene = make_query_scene(workload, settings.seed);
  const bool agreed = raster_agrees_with_locator(scene);
  report.passed = report.passed && agreed;
  report.tables.push_back(
      {fmt::format("Queries, {}: {} points and queries, {} cells", workload.source,
                   format_count(workload.size), format_count(scene.grid.columns * scene.grid.rows)),
       {"Step", "Threads", "Median", "Spread", "Samples", "Over triangulating"},
       {},
       {agreed ? "Locating includes building the Locator, and outlining includes trimming."
               : "Wrong: the raster and the Locator disagree."}});
  std::map<unsigned, StepSamples> samples;
  double spent = 0;
  for (std::size_t round = 0;
       round < settings.limits.samples || (round < most_samples && spent < budget); ++round) {
    for (const unsigned threads : thread_counts(settings)) {
      spent += sample_query_steps(scene, threads, samples[threads]);
    }
  }
  for (const auto& [threads, times] : samples) add_query_rows(workload, threads, times, report);
}

}  // namespace

Report query_suite(const Settings& settings, const Progress& progress) {
  Report report = start_report(settings);
  report.records.columns = {"source",   "points", "step",    "threads",
                            "median_s", "spread", "samples", "over_triangulating"};
  const std::vector<Workload> workloads = choose_workloads(2, settings);
  for (const Workload& workload : workloads) {
    if (progress) progress(workload);
    add_query_table(workload, settings,
                    settings.limits.budget / static_cast<double>(workloads.size()), report);
  }
  return report;
}

}  // namespace naw::bench
