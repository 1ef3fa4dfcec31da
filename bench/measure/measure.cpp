#include "measure.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <memory>
#include <numeric>

#include <malloc.h>

#include "statistics.hpp"

namespace naw::bench {
namespace {

/// The first sample is a warm-up, and is left out whenever this many others remain, and as many
/// as were asked for.
constexpr std::size_t samples_without_warm_up = 3;

double now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

/// A workload's claim on the budget grows slower than its cost, so small ones get more samples.
double budget_weight(const Workload& workload) {
  return std::pow(static_cast<double>(workload.size * workload.set_count()), 0.8);
}

/// An empty column, in which the contenders that are to sit out say why.
Column start_column(std::span<const Contender> contenders, const Workload& workload,
                    std::span<const Column> earlier) {
  Column column{workload.source, workload.size, workload.set_count(),
                std::vector<Measurement>(contenders.size())};
  for (std::size_t row = 0; row < contenders.size(); ++row) {
    const bool too_slow = std::ranges::any_of(earlier, [&](const Column& other) {
      return other.source == column.source && other.size <= column.size &&
             other.cells[row].status == Status::timed_out;
    });
    if (too_slow) column.cells[row].remark = "too slow at a smaller size";
    if (!contenders[row].prepare) column.cells[row].remark = "absent";
  }
  return column;
}

struct Entrant {
  std::unique_ptr<Worker> worker;
  Measurement* cell;
  bool alive = true;
};

/// One round to learn what each contender costs, and then the turns that each is owed, among as
/// many more as there is time for.
void alternate(std::vector<Entrant>& entrants, std::size_t set_count, Limits limits) {
  const double start = now();
  const auto take_turn = [&](Entrant& entrant) {
    entrant.alive = entrant.alive && entrant.worker->sample(limits.timeout, *entrant.cell);
  };
  std::ranges::for_each(entrants, take_turn);
  std::erase_if(entrants, [](const Entrant& entrant) { return !entrant.alive; });

  std::vector<double> costs;
  costs.reserve(entrants.size());
  for (const Entrant& entrant : entrants) {
    costs.push_back(entrant.cell->samples.front() * static_cast<double>(set_count));
  }
  const std::size_t owed = limits.samples - 1;
  const double debt = static_cast<double>(owed) * std::accumulate(costs.begin(), costs.end(), 0.0);
  const double seconds = seconds_for_turns(limits.budget, now() - start + debt);
  for (const std::size_t turn : plan_turns(costs, seconds, owed)) take_turn(entrants[turn]);
}

void fill_column(Column& column, std::span<const Contender> contenders, const Workload& workload,
                 Check check, Limits limits) {
  std::vector<PointSet> sets(column.set_count);
  for (std::size_t index = 0; index < sets.size(); ++index) sets[index] = workload.make_set(index);
  // A worker that wrote to memory freed here would copy it, one small page at a time.
  malloc_trim(0);

  std::vector<Entrant> entrants;
  for (std::size_t row = 0; row < contenders.size(); ++row) {
    Measurement& cell = column.cells[row];
    if (cell.remark.empty() && column.size >= contenders[row].least_size) {
      entrants.push_back({std::make_unique<Worker>(contenders[row], sets, check), &cell});
    }
  }
  alternate(entrants, sets.size(), limits);
  for (Measurement& cell : column.cells) {
    if (cell.samples.size() <= std::max(samples_without_warm_up, limits.samples)) continue;
    cell.samples.erase(cell.samples.begin());
    if (!cell.latencies.empty()) cell.latencies.erase(cell.latencies.begin());
  }
}

}  // namespace

std::vector<Column> measure(std::span<const Contender> contenders,
                            std::span<const Workload> workloads, Check check, Limits limits,
                            const Progress& progress) {
  double total_weight = 0;
  for (const Workload& workload : workloads) total_weight += budget_weight(workload);

  std::vector<Column> columns;
  for (const Workload& workload : workloads) {
    if (progress) progress(workload);
    const double share = limits.budget * budget_weight(workload) / total_weight;
    Column column = start_column(contenders, workload, columns);
    fill_column(column, contenders, workload, check, {share, limits.timeout, limits.samples});
    columns.push_back(std::move(column));
  }
  return columns;
}

}  // namespace naw::bench
