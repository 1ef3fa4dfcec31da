// Two sibling tasks of our parallel layer write one facet. ThreadSanitizer must report that, or its
// silence on the other tests means nothing.
#include <atomic>
#include <thread>

#include <tbb/global_control.h>

#include "mesh/store.hpp"

int main() {
  using namespace naw::detail;
  const tbb::global_control allow(tbb::global_control::max_allowed_parallelism, 2);
  const Arena arena(2);
  run_job({&arena, nullptr}, {}, naw::max_points, [](const Job& job) {
    const FacetStore store(job, 1);
    std::atomic<int> arrived = 0;
    const auto write = [&] {
      arrived.fetch_add(1, std::memory_order_relaxed);
      while (arrived.load(std::memory_order_relaxed) < 2) std::this_thread::yield();
      for (int i = 0; i < 1000; ++i) {
        store.facets().set_corner(Facet{}, 0, Vertex::infinity);
        std::this_thread::yield();
      }
    };
    job.fork_join(naw::max_points, write, write);
  });
}
