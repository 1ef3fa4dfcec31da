#include "delaunay/result.hpp"

#include <algorithm>
#include <utility>
#include <vector>

namespace naw::detail {
namespace {

/// The ghosts counter-clockwise, from the one that ends at the least point.
std::vector<Facet> ring_of(PlaneMesh mesh, Facet any) {
  std::vector<Facet> ring;
  ring.reserve(64);
  for (Facet ghost = any; ring.empty() || ghost != any; ghost = mesh.before(ghost)) {
    ring.push_back(ghost);
  }
  const auto least = std::min_element(ring.begin(), ring.end(), [&](Facet a, Facet b) {
    return precedes(mesh.point(mesh.end(a)), mesh.point(mesh.end(b)));
  });
  std::rotate(ring.begin(), least, ring.end());
  return ring;
}

/// Fills the holes among the first `count` slots with the triangles from beyond them.
void close_holes(PlaneMesh mesh, const std::vector<Facet>& holes, std::size_t count,
                 FunctionRef<void(Facet, Facet)> moved) {
  std::size_t source = count;
  for (const Facet hole : holes) {
    if (slot_of(hole) >= count) continue;
    while (mesh.corner(facet_in_slot(source), 0) == Vertex::infinity) ++source;
    mesh.move(facet_in_slot(source), hole);
    moved(facet_in_slot(source++), hole);
  }
}

}  // namespace

TriangulationData::TriangulationData(const Job& job, std::size_t rows)
    : pool(job.pool()), representatives(job.buffer<std::uint32_t>(rows)) {
  job.touch(representatives.span());
  job.for_indices(rows, [map = representatives.data()](std::size_t row) {
    map[row] = static_cast<std::uint32_t>(row);
  });
}

Triangulation seal(const Job& job, std::shared_ptr<TriangulationData> result) {
  result->stats = job.control().finish();
  return Triangulation(std::move(result));
}

void finish(const Job& job, const SweptMesh& swept, FunctionRef<void(Facet, Facet)> moved) {
  if (swept.tiling.distinct == 0) return;
  TriangulationData& result = *swept.result;
  const PlaneMesh mesh = swept.mesh();
  const std::uint32_t* const rows = swept.tiling.storage.sites().rows;
  std::vector<Facet> holes = ring_of(mesh, swept.whole.ghost);
  // Collinear points have a ring that goes there and back.
  result.boundary = job.buffer<std::uint32_t>(std::min(holes.size(), result.vertex_count));
  for (std::size_t i = 0; i < result.boundary.size(); ++i) {
    result.boundary[i] = rows[index(mesh.end(holes[i]))];
  }
  if (holes.size() >= 2 * result.vertex_count - 2) return;  // nothing but ghosts

  for (const Facet ghost : holes) mesh.set_twin(mesh.twin(ghost, 0), Edge::outside);
  for (const Facet spare : swept.whole.spare) {
    mesh.set_corner(spare, 0, Vertex::infinity);
    holes.push_back(spare);
  }
  result.triangle_count = 2 * result.vertex_count - holes.size();
  close_holes(mesh, holes, result.triangle_count, moved);
  result.store.publish(job, result.triangle_count, rows);
}

}  // namespace naw::detail
