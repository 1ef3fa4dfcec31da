#include <algorithm>
#include <set>

#include "peers/peers.hpp"
#include "report/machine.hpp"
#include "report/timings.hpp"
#include "suites.hpp"

namespace naw::bench {
namespace {

bool lists(const std::vector<std::string>& names, std::string_view name) {
  return std::ranges::find(names, name) != names.end();
}

std::vector<Contender> delaunay_contenders(const Settings& settings) {
  std::set<unsigned> counts;
  for (const unsigned count : settings.threads) counts.insert(count == 0 ? usable_cores() : count);

  std::vector<Contender> contenders;
  for (const auto make : {naw_delaunay, naw_delaunay_reused}) {
    for (const unsigned count : counts) contenders.push_back(make(count));
    if (settings.brief) break;
  }
  for (const auto make : {cgal_delaunay, sweepline_delaunay, shull_delaunay, qhull_delaunay}) {
    Contender peer = make();
    if (lists(settings.peers, peer.id)) contenders.push_back(std::move(peer));
  }
  return contenders;
}

std::vector<Workload> planar_workloads(const Settings& settings) {
  const std::set<std::size_t> sizes(settings.sizes.begin(), settings.sizes.end());
  std::vector<Workload> workloads;
  for (const std::string& name : settings.shapes) {
    for (const std::size_t size : sizes) {
      workloads.push_back(generated_workload(shapes::find(name), size, 2, settings.seed));
    }
  }
  for (const std::string& path : settings.files) workloads.push_back(file_workload(path, 2));
  return workloads;
}

Table published_table() {
  return {"Not measured here: the paper's own figures for uniform points, in seconds",
          {"Points", "100", "1,000", "10,000", "100,000", "1,000,000"},
          {{"NAW (the paper's program)", 0.001, 0.0028, 0.0428, 0.418, 6.104},
           {"Sweep-Line", "<0.002", "<0.005", 0.043, 0.47, 6.079},
           {"S-HullPro", 0.00046, 0.0037, 0.0437, 0.619, 8.47},
           {"qhull", 0.00055, 0.00428, 0.0438, 0.85, 10.84}},
          {"From D. A. Sinclair, arXiv 1602.04707: another machine, and other programs."}};
}

}  // namespace

Report delaunay_suite(const Settings& settings, const Progress& progress) {
  const std::vector<Workload> workloads = planar_workloads(settings);
  const std::vector<Contender> contenders = delaunay_contenders(settings);
  Report report =
      report_timings("Delaunay", contenders,
                     measure(contenders, workloads, check_delaunay, settings.limits, progress));
  report.facts.emplace_back("Seed", std::to_string(settings.seed));
  if (!settings.brief && lists(settings.shapes, "uniform")) {
    report.tables.push_back(published_table());
  }
  return report;
}

}  // namespace naw::bench
