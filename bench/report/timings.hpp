// Lays measurements out as a report.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

#include "measure/measure.hpp"
#include "report.hpp"

namespace naw::bench {

std::string status_name(Status status);

std::string three_digits(double value);

/// Three significant digits and a unit, as in "12.3 ms".
std::string format_seconds(double seconds);

/// With commas between the thousands.
std::string format_count(std::size_t count);

/// A table of times and one of ratios for each run of columns from one source. `job` heads them.
Report report_timings(std::string_view job, std::span<const Contender> contenders,
                      std::span<const Column> columns);

/// Each contender's time in each column, with notes on what went wrong.
Table time_table(std::string_view job, std::span<const Contender> contenders,
                 std::span<const Column> columns);

/// For contenders that run batches: a table of rates and latencies for each column.
Report report_throughput(std::span<const Contender> contenders, std::span<const Column> columns);

}  // namespace naw::bench
