// Lays measurements out as a report.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

#include "measure/measure.hpp"
#include "report.hpp"

namespace naw::bench {

/// Three significant digits and a unit, as in "12.3 ms".
std::string format_seconds(double seconds);

/// With commas between the thousands.
std::string format_count(std::size_t count);

/// A table of times and one of ratios for each run of columns from one source. `job` heads them.
Report report_timings(std::string_view job, std::span<const Contender> contenders,
                      std::span<const Column> columns);

}  // namespace naw::bench
