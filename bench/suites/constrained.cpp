#include <algorithm>

#include "measure/line_sets.hpp"
#include "random.hpp"
#include "report/timings.hpp"
#include "suites.hpp"

namespace naw::bench {
namespace {

Output constrained_task(const Engine& engine, const PointSet& points, const Options& options) {
  return Triangulation(engine.constrained_delaunay(points.xy(), points.segments, options));
}

}  // namespace

Report constrained_suite(const Settings& settings, const Progress& progress) {
  const std::uint64_t first_seed = shapes::Random(settings.seed).bits();
  std::vector<Workload> workloads;
  const auto add_workloads = [&](const char* name, auto make) {
    for (const std::size_t size : std::set(settings.sizes.begin(), settings.sizes.end())) {
      workloads.push_back(
          {name, size, [=](std::size_t index) { return make(size, first_seed + index); }});
    }
  };
  add_workloads("breaklines", breaklines_set);
  add_workloads("contours", contours_set);

  std::vector<Contender> contenders;
  for (const unsigned count : thread_counts(settings)) {
    contenders.push_back(naw_tiled(constrained_task, count));
  }
  if (std::ranges::count(settings.peers, "cgal") > 0) {
    contenders.push_back(cgal_constrained());
    contenders.push_back(cgal_constrained_by_hand());
  }
  Report report =
      report_timings("Constrained", contenders,
                     measure(contenders, workloads, check_constrained, settings.limits, progress));
  report.facts.emplace_back("Seed", std::to_string(settings.seed));
  return report;
}

}  // namespace naw::bench
