#include "suites.hpp"

#include <algorithm>
#include <set>

#include <naw/naw.hpp>

#include "report/machine.hpp"
#include "report/timings.hpp"

namespace naw::bench {
namespace {

std::vector<Contender> choose_contenders(const Suite& suite, const Settings& settings) {
  const std::set<unsigned> counts = thread_counts(settings);
  std::vector<Contender> contenders;
  const auto add_rows = [&](const auto& make) {
    for (const unsigned count : counts) contenders.push_back(make(count));
  };
  const bool full = !settings.brief && !settings.lean;
  add_rows([&](unsigned count) { return naw_tiled(suite.task, count); });
  if (full) {
    add_rows([&](unsigned count) { return naw_reused(suite.task, count); });
    add_rows([&](unsigned count) { return on_small_pages(naw_tiled(suite.task, count)); });
  }
  if (!settings.lean) contenders.push_back(naw_paper(suite.task));
  if (!settings.lean && suite.floor != nullptr) add_rows(suite.floor);
  for (const Contender& peer : suite.peers) {
    if (std::ranges::count(settings.peers, peer.id) == 0) continue;
    contenders.push_back(peer);
    if (full && peer.prepare) contenders.push_back(on_small_pages(peer));
  }
  return contenders;
}

}  // namespace

Report start_report(const Settings& settings) {
  Report report{.facts = machine_facts(), .tables = {}, .records = {}};
  report.facts.emplace_back("NAW", version());
  report.facts.emplace_back("Seed", std::to_string(settings.seed));
  return report;
}

std::set<unsigned> thread_counts(const Settings& settings) {
  std::set<unsigned> counts;
  for (const unsigned count : settings.threads) counts.insert(count == 0 ? usable_cores() : count);
  return counts;
}

std::vector<Workload> choose_workloads(std::size_t dimensions, const Settings& settings) {
  const std::set<std::size_t> sizes(settings.sizes.begin(), settings.sizes.end());
  std::vector<Workload> workloads;
  for (const std::string& name : settings.shapes) {
    for (const std::size_t size : sizes) {
      workloads.push_back(generated_workload(shapes::find(name), size, dimensions, settings.seed));
    }
  }
  for (const std::string& path : settings.files) {
    workloads.push_back(file_workload(path, dimensions));
  }
  return workloads;
}

Report run_suite(const Suite& suite, const Settings& settings, const Progress& progress) {
  const std::vector<Workload> workloads = choose_workloads(suite.dimensions, settings);
  const std::vector<Contender> contenders = choose_contenders(suite, settings);
  Report report =
      report_timings(suite.title, contenders,
                     measure(contenders, workloads, suite.check, settings.limits, progress));
  report.facts.emplace_back("Seed", std::to_string(settings.seed));
  return report;
}

}  // namespace naw::bench
