#include "timings.hpp"

#include <algorithm>
#include <array>
#include <iterator>

#include <fmt/format.h>
#include <naw/naw.hpp>

#include "machine.hpp"
#include "measure/pages.hpp"
#include "measure/statistics.hpp"

namespace naw::bench {
namespace {

Table table_by_size(std::string title, std::span<const Column> columns) {
  Table table{std::move(title), {"Points"}};
  for (const Column& column : columns) table.columns.push_back(format_count(column.size));
  return table;
}

std::string time_text(const Measurement& cell) {
  if (cell.status == Status::not_run) return cell.remark.empty() ? "-" : status_name(cell.status);
  if (cell.samples.empty()) return status_name(cell.status);
  const Summary summary = summarize(cell.samples);
  const std::string spread =
      cell.samples.size() > 1 ? fmt::format(" ±{:.0f}%", 100 * summary.spread()) : "";
  return fmt::format("{}{} ({})", format_seconds(summary.median), spread, cell.samples.size());
}

bool applies(const Contender& contender, std::span<const Column> columns) {
  return std::ranges::any_of(columns,
                             [&](const Column& c) { return c.size >= contender.least_size; });
}

std::string ratio_text(const Measurement& ours, const Measurement& peer) {
  if (ours.status != Status::right || peer.samples.empty()) return "-";
  return three_digits(summarize(peer.samples).median / summarize(ours.samples).median) + "x";
}

/// The row in which a peer has the same pages as `ours`, or the number of rows if there is none.
std::size_t rival_row(std::span<const Contender> contenders, const Contender& ours,
                      const Contender& peer) {
  const std::string id = peer.id + (ours.has_small_pages() ? small_pages_suffix : "");
  return static_cast<std::size_t>(std::ranges::find(contenders, id, &Contender::id) -
                                  contenders.begin());
}

bool has_few_samples(const Measurement& cell) {
  return !cell.samples.empty() && cell.samples.size() < least_sound_samples;
}

/// Our main rows against each peer. The rows that reuse an engine are left out: no peer can.
Table ratio_table(std::string_view job, std::span<const Contender> contenders,
                  std::span<const Column> columns) {
  Table table = table_by_size(
      fmt::format("{}, {}: the peer's time over NAW's", job, columns[0].source), columns);
  bool rough = false;
  for (std::size_t row = 0; row < contenders.size(); ++row) {
    const Contender& ours = contenders[row];
    if (ours.is_peer() || ours.least_size > 0 || !ours.has_result) continue;
    for (const Contender& peer : contenders) {
      if (!peer.is_peer() || !peer.prepare || peer.has_small_pages()) continue;
      const std::size_t rival = rival_row(contenders, ours, peer);
      if (rival == contenders.size()) continue;
      auto& cells = table.rows.emplace_back(1, peer.label + " / " + ours.label);
      for (const Column& column : columns) {
        cells.emplace_back(ratio_text(column.cells[row], column.cells[rival]));
        rough = rough || has_few_samples(column.cells[row]) || has_few_samples(column.cells[rival]);
      }
    }
  }
  if (std::ranges::any_of(contenders, &Contender::has_small_pages)) {
    table.notes.emplace_back("Where NAW has small pages, the peer's time is with small pages too.");
  }
  if (rough) {
    table.notes.push_back(fmt::format(
        "Some ratios are rough: a side has under {0} samples. --samples {0} prevents that.",
        least_sound_samples));
  }
  return table;
}

/// The times and ratios in one table, with a row for each source and size.
Table by_source(std::string_view job, std::span<const Contender> contenders,
                std::span<const Column> columns) {
  Table times = time_table(job, contenders, columns);
  Table ratios = ratio_table(job, contenders, columns);
  std::ranges::move(ratios.rows, std::back_inserter(times.rows));
  std::ranges::move(ratios.notes, std::back_inserter(times.notes));
  Table table{fmt::format("{}: median time a call, spread (samples)", job),
              {"Source", "Points"},
              {},
              std::move(times.notes)};
  for (const auto& row : times.rows) table.columns.push_back(std::get<std::string>(row[0]));
  for (std::size_t c = 0; c < columns.size(); ++c) {
    table.rows.push_back({columns[c].source, format_count(columns[c].size)});
    for (const auto& row : times.rows) table.rows.back().push_back(row[c + 1]);
  }
  return table;
}

/// Several sources share one table, if that is narrow enough to read.
std::vector<Table> tables_of(std::string_view job, std::span<const Contender> contenders,
                             std::span<const Column> columns) {
  constexpr std::size_t most_side_by_side = 3;
  if (columns.empty()) return {};
  if (contenders.size() <= most_side_by_side && columns.front().source != columns.back().source) {
    return {by_source(job, contenders, columns)};
  }
  std::vector<Table> tables;
  for (auto first = columns.begin(); first != columns.end();) {
    const auto last = std::find_if(first, columns.end(),
                                   [&](const Column& c) { return c.source != first->source; });
    tables.push_back(time_table(job, contenders, {first, last}));
    Table ratios = ratio_table(job, contenders, {first, last});
    if (!ratios.rows.empty()) tables.push_back(std::move(ratios));
    first = last;
  }
  return tables;
}

std::vector<Cell> record_of(const Contender& contender, const Column& column,
                            const Measurement& cell) {
  const auto number = [](std::size_t count) { return Cell(static_cast<double>(count)); };
  const bool timed = !cell.samples.empty();
  const Summary summary = timed ? summarize(cell.samples) : Summary{};
  const auto seconds = [timed](double value) { return timed ? Cell(value) : Cell(); };
  return {column.source,
          number(column.size),
          number(column.set_count),
          contender.id,
          number(contender.is_peer() ? contender.loop_threads : contender.threads),
          status_name(cell.status),
          number(cell.samples.size()),
          seconds(summary.median),
          seconds(summary.least),
          seconds(summary.lower_quartile),
          seconds(summary.upper_quartile),
          seconds(summary.most),
          cell.remark,
          timed ? Cell(cell.page_faults) : Cell()};
}

bool is_our_fault(const Contender& contender, Status status) {
  const bool too_slow = status == Status::timed_out || status == Status::not_run;
  return !contender.is_peer() && !is_sound(status) && !(too_slow && contender.may_time_out);
}

void add_records(Report& report, std::span<const Contender> contenders,
                 std::span<const Column> columns) {
  report.records.columns = {"source", "points",  "sets",     "contender",  "threads",
                            "status", "samples", "median_s", "min_s",      "q1_s",
                            "q3_s",   "max_s",   "remark",   "page_faults"};
  for (const Column& column : columns) {
    for (std::size_t row = 0; row < contenders.size(); ++row) {
      const Measurement& cell = column.cells[row];
      if (column.size < contenders[row].least_size) continue;
      report.records.rows.push_back(record_of(contenders[row], column, cell));
      if (is_our_fault(contenders[row], cell.status)) report.passed = false;
    }
  }
}

}  // namespace

std::string status_name(Status status) {
  constexpr std::array names = {"right", "wrong", "failed", "timed out", "not run", "unchecked"};
  return names.at(static_cast<std::size_t>(status));
}

std::string three_digits(double value) {
  const int decimals = value < 9.995 ? 2 : value < 99.95 ? 1 : 0;
  return fmt::format("{:.{}f}", value, decimals);
}

Table time_table(std::string_view job, std::span<const Contender> contenders,
                 std::span<const Column> columns) {
  Table table = table_by_size(
      fmt::format("{}, {}: median time a call, spread (samples)", job, columns[0].source), columns);
  for (std::size_t row = 0; row < contenders.size(); ++row) {
    const Contender& contender = contenders[row];
    if (!applies(contender, columns)) continue;
    auto& cells = table.rows.emplace_back(1, contender.label);
    for (const Column& column : columns) {
      const Measurement& cell = column.cells[row];
      std::string text = contender.prepare ? time_text(cell) : "absent";
      if (contender.prepare && !cell.remark.empty()) {
        const std::string mark = fmt::format("[{}]", table.notes.size() + 1);
        table.notes.push_back(fmt::format("{} {}, {} points, {}: {}.", mark, contender.label,
                                          format_count(column.size), status_name(cell.status),
                                          cell.remark));
        text += " " + mark;
      }
      cells.emplace_back(std::move(text));
    }
  }
  table.notes.emplace_back(
      "Every time without a mark is for a result that passed the exact check.");
  if (!std::ranges::all_of(contenders, &Contender::has_result)) {
    table.notes.emplace_back(
        "The floor only sorts the points and writes result-sized arrays: it has no result.");
  }
  return table;
}

std::string format_seconds(double seconds) {
  if (seconds < 0.9995e-3) return three_digits(seconds * 1e6) + " µs";
  if (seconds < 0.9995) return three_digits(seconds * 1e3) + " ms";
  return three_digits(seconds) + " s";
}

std::string format_count(std::size_t count) {
  if (count < 1000) return std::to_string(count);
  return fmt::format("{},{:03}", format_count(count / 1000), count % 1000);
}

Report report_timings(std::string_view job, std::span<const Contender> contenders,
                      std::span<const Column> columns) {
  Report report{.facts = machine_facts(), .tables = {}, .records = {}};
  if (std::ranges::any_of(contenders, &Contender::is_peer)) {
    report.facts.emplace_back("Pages", Pages::probe().describe());
  }
  report.facts.emplace_back("NAW", version());
  for (const Contender& contender : contenders) {
    if (!contender.about.empty()) report.facts.emplace_back(contender.label, contender.about);
  }
  report.tables = tables_of(job, contenders, columns);
  add_records(report, contenders, columns);
  return report;
}

}  // namespace naw::bench
