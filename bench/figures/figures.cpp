#include "figures.hpp"

#include <algorithm>
#include <filesystem>
#include <set>
#include <stdexcept>

#include <fmt/format.h>

#include "charts.hpp"
#include "meshes.hpp"
#include "parts.hpp"
#include "report/save.hpp"
#include "report/timings.hpp"

namespace naw::bench {
namespace {

namespace fs = std::filesystem;

/// Sets are averaged until they hold this many points, which steadies a mean's first decimal.
constexpr std::size_t points_a_mean = 200'000;

Workload uniform_sets(std::size_t size, std::uint64_t seed) {
  return generated_workload(shapes::find("uniform"), size, 2, seed);
}

Cell numeric(auto value) { return static_cast<double>(value); }

void save_figure(const fs::path& stem, const std::string& svg, const Table& data) {
  save(stem.string() + ".svg", svg);
  save(stem.string() + ".csv", render_csv({.facts = {}, .tables = {}, .records = data}));
}

void write_insertions(const fs::path& stem, std::uint64_t seed) {
  const PointSet set = uniform_sets(100, seed).make_set(0);
  const std::vector<Snapshot> steps = last_insertions(set.xy(), 5);
  Table data{{}, {"insertion", "visible", "ax", "ay", "bx", "by", "cx", "cy"}};
  for (const Snapshot& step : steps) {
    for (const auto [a, b, c] : step.facets) {
      data.rows.push_back({numeric(step.insertion), numeric(step.visible), set.x(a), set.y(a),
                           set.x(b), set.y(b), set.x(c), set.y(c)});
    }
  }
  save_figure(stem, draw_insertions(set.xy(), steps), data);
}

void write_counts(const fs::path& stem, std::uint64_t seed) {
  std::vector<Sweeps> sets;
  Table data{{}, {"points", "insertion", "global", "tiled"}};
  for (const std::size_t size : {1000, 10'000}) {
    const PointSet set = uniform_sets(size, seed).make_set(0);
    sets.push_back({global_counts(set.xy()), tiled_counts(set.xy())});
    const auto& [global, tiled] = sets.back();
    for (std::size_t i = 0; i < global.size(); ++i) {
      data.rows.push_back({numeric(size), numeric(i + 1), numeric(global[i]), numeric(tiled[i])});
    }
  }
  save_figure(stem, draw_counts(sets), data);
}

Means mean_counts(const Workload& workload) {
  const std::size_t sets = (points_a_mean + workload.size - 1) / workload.size;
  double global = 0;
  double tiled = 0;
  for (std::size_t index = 0; index < sets; ++index) {
    const PointSet set = workload.make_set(index);
    global += mean_count(global_counts(set.xy()));
    tiled += mean_count(tiled_counts(set.xy()));
  }
  return {workload.size, sets, global / static_cast<double>(sets),
          tiled / static_cast<double>(sets)};
}

Report report_means(std::span<const Means> means, std::uint64_t seed) {
  Table table{"Mean visible facets a point, for uniform points",
              {"Points", "Sets", "Global sweep", "Tiled sweep"}};
  table.notes = {"The tiled sweep's counts include ghosts, and leave out the seams."};
  Table records{{}, {"points", "sets", "global", "tiled"}};
  for (const auto& [size, sets, global, tiled] : means) {
    table.rows.push_back({format_count(size), format_count(sets), fmt::format("{:.2f}", global),
                          fmt::format("{:.2f}", tiled)});
    records.rows.push_back({numeric(size), numeric(sets), global, tiled});
  }
  return {.facts = {{"Seed", std::to_string(seed)}}, .tables = {table}, .records = records};
}

}  // namespace

Report write_figures(const std::string& directory, std::span<const std::size_t> sizes,
                     std::uint64_t seed, const Progress& progress) {
  const fs::path root = directory;
  std::error_code error;
  fs::create_directories(root, error);
  if (error) throw std::runtime_error(directory + ": " + error.message());

  write_insertions(root / "figure1", seed);
  write_counts(root / "figure2", seed);
  save(root / "tiles.svg", draw_tiles(uniform_sets(30'000, seed).make_set(0).xy(),
                                      uniform_sets(1000, seed).make_set(0).xy()));
  save(root / "survey.svg", draw_parts(seed));
  std::vector<Means> means;
  for (const std::size_t size : std::set(sizes.begin(), sizes.end())) {
    const Workload workload = uniform_sets(size, seed);
    if (progress) progress(workload);
    means.push_back(mean_counts(workload));
  }
  Report report = report_means(means, seed);
  save_figure(root / "figure3", draw_means(means), report.records);
  return report;
}

}  // namespace naw::bench
