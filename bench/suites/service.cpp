#include "service/service.hpp"

#include <naw/naw.hpp>

#include "suites.hpp"

namespace naw::bench {

Report service_suite(const Settings& settings, const Progress& progress) {
  const Engine engine({.threads = *thread_counts(settings).rbegin()});
  Report report = start_report(settings);
  report.facts.emplace_back("Threads", std::to_string(engine.threads()));
  // Memory comes first, since the large jobs would leave the pools full.
  if (settings.requests > 0) measure_memory(engine, settings.requests, settings.seed, report);
  if (settings.soak_calls > 0) measure_soak(engine, settings.soak_calls, settings.seed, report);
  for (const std::size_t size : settings.sizes) {
    measure_cancels(engine, size, settings.seed, progress, report);
  }
  return report;
}

}  // namespace naw::bench
