#include "suites.hpp"

namespace naw::bench {

Report hull_suite(const Settings& settings, const Progress& progress) {
  const Suite suite{.title = "Convex hull",
                    .dimensions = 3,
                    .task = hull_task,
                    .peers = {cgal_hull(), qhull_hull()},
                    .check = check_hull};
  return run_suite(suite, settings, progress);
}

}  // namespace naw::bench
