#include <algorithm>

#include "profile/floor.hpp"
#include "suites.hpp"

namespace naw::bench {
namespace {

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
  const Suite suite{
      .title = "Delaunay",
      .dimensions = 2,
      .task = delaunay_task,
      .peers = {cgal_delaunay(), sweepline_delaunay(), shull_delaunay(), qhull_delaunay()},
      .check = check_delaunay,
      .floor = floor_row};
  Report report = run_suite(suite, settings, progress);
  if (!settings.brief && !settings.lean && std::ranges::count(settings.shapes, "uniform") > 0) {
    report.tables.push_back(published_table());
  }
  return report;
}

}  // namespace naw::bench
