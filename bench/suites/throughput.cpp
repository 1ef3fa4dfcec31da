#include <algorithm>

#include "report/timings.hpp"
#include "suites.hpp"

namespace naw::bench {
namespace {

/// A batch lasts tens of milliseconds, so that starting a peer's threads costs it nothing.
constexpr std::size_t least_batch_points = 200'000;
constexpr std::size_t least_sets_a_thread = 4;

/// A multiple of `threads`, so that a peer's loop does not end with some of them idle.
std::size_t sets_in_batch(std::size_t size, std::size_t threads) {
  const std::size_t round = size * threads;
  return threads * std::max(least_sets_a_thread, (least_batch_points + round - 1) / round);
}

}  // namespace

Report throughput_suite(const Settings& settings, const Progress& progress) {
  std::set<unsigned> counts = thread_counts(settings);
  counts.insert(1);
  std::vector<Contender> contenders;
  contenders.reserve(counts.size());
  for (const unsigned count : counts) contenders.push_back(naw_batch(count));
  for (const Contender& peer : {cgal_delaunay(), qhull_delaunay()}) {
    if (std::ranges::count(settings.peers, peer.id) == 0) continue;
    for (const unsigned count : counts) contenders.push_back(peer_loop(peer, count));
  }
  std::vector<Workload> workloads = choose_workloads(2, settings);
  for (Workload& workload : workloads)
    workload.sets = sets_in_batch(workload.size, *counts.rbegin());

  Report report = report_throughput(
      contenders, measure(contenders, workloads, check_delaunay, settings.limits, progress));
  report.facts.emplace_back("Seed", std::to_string(settings.seed));
  return report;
}

}  // namespace naw::bench
