// What a long-running host needs of an engine. Each part adds a table and records to a report.
#pragma once

#include <cstddef>
#include <cstdint>

#include <naw/engine.hpp>

#include "measure/measure.hpp"
#include "report/report.hpp"

namespace naw::bench {

/// One row of the records. `at` is a count of requests, or a share of a job's time.
inline void add_service_record(Report& report, const std::string& job, std::size_t points,
                               double at, const std::string& quantity, double value) {
  report.records.columns = {"job", "points", "at", "quantity", "value"};
  report.records.rows.push_back(
      {job, points > 0 ? Cell(static_cast<double>(points)) : Cell(), at, quantity, value});
}

/// Resident memory at intervals over so many mixed requests.
void measure_memory(const Engine& engine, std::size_t requests, std::uint64_t seed, Report& report);

/// Resident memory at intervals over so many calls of each parallel path.
void measure_soak(const Engine& engine, std::size_t calls, std::uint64_t seed, Report& report);

/// The time from a request to stop to the call's return, at several moments of several jobs.
void measure_cancels(const Engine& engine, std::size_t size, std::uint64_t seed,
                     const Progress& progress, Report& report);

}  // namespace naw::bench
