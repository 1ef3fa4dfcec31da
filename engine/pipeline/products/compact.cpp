#include "pipeline/products/compact.hpp"

#include <atomic>
#include <vector>

#include "formats/writers/mesh.hpp"
#include "query/common.hpp"
#include "runtime/compact.hpp"

namespace naw::io {

UsedPoints used_points(const Mesh& mesh) {
  const MeshPiece faces{mesh};
  return detail::run_query({}, mesh.points.size(), 0, [&](const detail::Job& job) {
    std::vector<std::uint8_t> is_used(mesh.points.size());
    job.for_indices(faces.face_count(), [&](std::size_t f) {
      for (const std::uint32_t p : faces.face(f))
        std::atomic_ref(is_used[p]).store(1, std::memory_order_relaxed);
    });
    const auto list =
        indices_where(job, is_used.size(), [&](std::size_t p) { return is_used[p] != 0; });
    UsedPoints used{{nullptr, list.size()}, {nullptr, mesh.points.size()}};
    job.for_indices(list.size(), [&](std::size_t i) {
      used.points[i] = mesh.points[list[i]];
      used.numbers[list[i]] = i;
    });
    return used;
  });
}

}  // namespace naw::io
