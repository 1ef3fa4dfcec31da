#include "mesh/store.hpp"

#include <algorithm>

namespace naw::detail {

FacetStore FacetStore::subset(const Job& job, std::span<const std::uint32_t> kept) const {
  const auto new_slot = job.buffer<std::uint32_t>(slots());
  job.for_indices(slots(), [&](std::size_t slot) { new_slot[slot] = none; });
  job.for_indices(kept.size(),
                  [&](std::size_t i) { new_slot[kept[i]] = static_cast<std::uint32_t>(i); });

  FacetStore copy(job, kept.size());
  job.for_indices(kept.size(), [&](std::size_t i) {
    copy.corners()[i] = corners()[kept[i]];
    for (std::size_t k = 0; k < 3; ++k) {
      const std::uint32_t twin = twins()[kept[i]][k];
      const std::uint32_t slot = new_slot[twin / 3];
      copy.twins()[i][k] = slot == none ? none : 3 * slot + twin % 3;
    }
  });
  return copy;
}

void FacetStore::publish(const Job& job, std::size_t count, const std::uint32_t* rows) const {
  auto* const edges = reinterpret_cast<std::uint32_t*>(twins());
  auto* const vertices = reinterpret_cast<std::uint32_t*>(corners());
  // Equal shares, so that two threads each keep to the half of a small mesh that they made.
  const std::size_t tasks = Job::chunk_count(count);
  job.for_each(tasks, [&, vertices, rows](std::size_t task) {
    const std::size_t begin = count * task / tasks;
    const std::size_t end = count * (task + 1) / tasks;
#pragma GCC unroll 8
    for (std::size_t i = 3 * begin; i < 3 * end; ++i) vertices[i] = rows[vertices[i]];
    run_with(job.isa(), [=] {
      for (std::size_t i = 3 * begin; i < 3 * end; ++i) {
        edges[i] = edges[i] == none ? none : slot_of(Edge{edges[i]});
      }
    });
  });
}

}  // namespace naw::detail
