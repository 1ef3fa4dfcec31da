// A suite chooses contenders, workloads and a check, and returns a report.
#pragma once

#include <cstddef>
#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include "measure/measure.hpp"
#include "peers/peers.hpp"
#include "report/report.hpp"

namespace naw::bench {

struct Settings {
  std::vector<std::size_t> sizes;
  std::vector<std::string> shapes;
  std::vector<std::string> files;
  std::vector<std::string> peers;
  /// 0 stands for every core.
  std::vector<unsigned> threads;
  std::uint64_t seed;
  Limits limits;
  /// Leave out the rows that reuse an engine or have small pages, and the paper's figures.
  bool brief;
  /// For the service table.
  std::size_t requests = 0;
  std::size_t soak_calls = 0;
  /// Leave out all but NAW's main rows and the peers.
  bool lean = false;
  /// For the phase table.
  bool verify = false;
  /// For the simplifying table. It keeps about 7% of two million points on the shape "hills".
  double tolerance = 0.15;
};

struct Suite {
  std::string title;
  std::size_t dimensions;
  Task task;
  std::vector<Contender> peers;
  Check check;
  /// Makes the floor's row, if the table has one.
  Contender (*floor)(unsigned threads) = nullptr;
};

/// No tables yet: only the machine, the build, the version and the seed.
Report start_report(const Settings& settings);

/// With 0 replaced by the number of cores.
std::set<unsigned> thread_counts(const Settings& settings);

/// Each chosen shape at each size, and then the files.
std::vector<Workload> choose_workloads(std::size_t dimensions, const Settings& settings);

/// Times NAW's rows and the chosen peers on the chosen shapes and files.
Report run_suite(const Suite& suite, const Settings& settings, const Progress& progress);

/// The paper's table: 2D Delaunay triangulation against each peer.
Report delaunay_suite(const Settings& settings, const Progress& progress);

/// Constrained Delaunay against CGAL, on long segments among points and on points along lines.
Report constrained_suite(const Settings& settings, const Progress& progress);

/// Simplifying a terrain to a tolerance, against greedy insertion on CGAL.
Report simplify_suite(const Settings& settings, const Progress& progress);

/// Triangulating and filling a raster by natural neighbours, against CGAL.
Report natural_suite(const Settings& settings, const Progress& progress);

/// 3D convex hulls against CGAL and qhull.
Report hull_suite(const Settings& settings, const Progress& progress);

/// One batch call on many sets, against loops over CGAL and qhull on as many threads.
Report throughput_suite(const Settings& settings, const Progress& progress);

/// Memory over many requests to one engine, and how soon a cancel takes effect.
Report service_suite(const Settings& settings, const Progress& progress);

/// Delaunay's time in each phase, and its peak memory against CGAL's and qhull's.
Report phases_suite(const Settings& settings, const Progress& progress);

/// The queries, against triangulating the same points.
Report query_suite(const Settings& settings, const Progress& progress);

/// The work and critical path of Delaunay's task graph, and the speed-ups that they project.
Report span_suite(const Settings& settings, const Progress& progress);

}  // namespace naw::bench
