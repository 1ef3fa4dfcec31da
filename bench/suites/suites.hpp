// A suite chooses contenders, workloads and a check, and returns a report.
#pragma once

#include <cstddef>
#include <cstdint>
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
  /// Leave out the rows that reuse an engine, and the paper's figures.
  bool brief;
};

struct Suite {
  std::string title;
  std::size_t dimensions;
  Task task;
  std::vector<Contender> peers;
  Check check;
};

/// Times NAW's rows and the chosen peers on the chosen shapes and files.
Report run_suite(const Suite& suite, const Settings& settings, const Progress& progress);

/// The paper's table: 2D Delaunay triangulation against each peer.
Report delaunay_suite(const Settings& settings, const Progress& progress);

/// 3D convex hulls against qhull.
Report hull_suite(const Settings& settings, const Progress& progress);

}  // namespace naw::bench
