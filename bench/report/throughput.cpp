#include <algorithm>
#include <cmath>
#include <limits>

#include <fmt/format.h>

#include "measure/statistics.hpp"
#include "timings.hpp"

namespace naw::bench {
namespace {

/// It carries through arithmetic, and records show it as empty.
constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

struct Rates {
  double sets;
  double points;
  double median_latency;
  double p99_latency;
  double over_serial_cgal;
  double over_serial_naw;
};

double seconds_a_set(const Measurement& cell) {
  return cell.samples.empty() ? unknown : summarize(cell.samples).median;
}

Rates rates_of(std::span<const Contender> contenders, const Column& column, std::size_t row) {
  const Measurement& cell = column.cells[row];
  const double sets = 1 / seconds_a_set(cell);
  const auto over = [&](std::string_view id) {
    const auto base = std::ranges::find(contenders, id, &Contender::id);
    if (base == contenders.end() || cell.status != Status::right) return unknown;
    return sets * seconds_a_set(column.cells[static_cast<std::size_t>(base - contenders.begin())]);
  };
  std::vector<double> all;
  for (const auto& sample : cell.latencies) all.insert(all.end(), sample.begin(), sample.end());
  std::ranges::sort(all);
  const auto latency = [&](double rank) { return all.empty() ? unknown : quantile(all, rank); };
  return {sets,           sets * static_cast<double>(column.size),
          latency(0.5),   latency(0.99),
          over("cgal-1"), over("naw-1")};
}

std::vector<Cell> rate_cells(const Rates& rates) {
  const auto show = [](double value, auto spell) { return std::isnan(value) ? "-" : spell(value); };
  const auto times = [](double ratio) { return three_digits(ratio) + "x"; };
  return {show(rates.sets, three_digits),
          show(rates.points / 1e6, three_digits),
          show(rates.median_latency, format_seconds),
          show(rates.p99_latency, format_seconds),
          show(rates.over_serial_cgal, times),
          show(rates.over_serial_naw, times)};
}

}  // namespace

Report report_throughput(std::span<const Contender> contenders, std::span<const Column> columns) {
  Report report = report_timings("", contenders, columns);
  report.tables.clear();
  auto& fields = report.records.columns;
  // These keep their released places, before the last field, which is the page faults.
  fields.insert(fields.end() - 1, {"sets_per_s", "points_per_s", "latency_median_s",
                                   "latency_p99_s", "over_serial_cgal", "over_serial_naw"});
  auto record = report.records.rows.begin();
  for (const Column& column : columns) {
    Table table = time_table("", contenders, {&column, 1});
    table.title = fmt::format("Throughput, {}: batches of {} sets of {} points", column.source,
                              format_count(column.set_count), format_count(column.size));
    table.columns = {"Contender",      "Time a set", "Sets/s",           "Mpoints/s",
                     "Median latency", "p99",        "Over serial CGAL", "Over serial NAW"};
    for (std::size_t row = 0; row < contenders.size(); ++row, ++record) {
      const Rates rates = rates_of(contenders, column, row);
      std::ranges::move(rate_cells(rates), std::back_inserter(table.rows[row]));
      record->insert(record->end() - 1,
                     {rates.sets, rates.points, rates.median_latency, rates.p99_latency,
                      rates.over_serial_cgal, rates.over_serial_naw});
    }
    report.tables.push_back(std::move(table));
  }
  return report;
}

}  // namespace naw::bench
