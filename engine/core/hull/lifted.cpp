#include "hull/lifted.hpp"

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "delaunay/result.hpp"
#include "hull/sweep.hpp"
#include "runtime/compact.hpp"

namespace naw::detail {
namespace {

/// The facets that face down, wound counter-clockwise as seen from above.
FacetStore downward_facets(const Job& job, const FacetStore& hull, const Point2* points) {
  const auto slots = indices_where(job, hull.slots(), [&](std::size_t slot) {
    const auto [a, b, c] = hull.corners()[slot];
    return Vertex{a} != Vertex::infinity && orient(points[a], points[b], points[c]) < 0;
  });
  FacetStore lower = hull.subset(job, slots.span());
  job.for_indices(lower.slots(), [&](std::size_t slot) {
    std::swap(lower.corners()[slot][1], lower.corners()[slot][2]);
    std::swap(lower.twins()[slot][1], lower.twins()[slot][2]);
    for (std::uint32_t& twin : lower.twins()[slot]) {
      if (twin != none) twin += (3 - twin % 3) % 3 - twin % 3;
    }
  });
  return lower;
}

/// As Triangulation::boundary(), but of vertices.
std::vector<std::uint32_t> boundary_of(const FacetStore& lower, const Point2* points,
                                       const Tile<2>& tile) {
  const auto less = [&](std::uint32_t a, std::uint32_t b) {
    return precedes(points[a], points[b]);
  };
  std::vector<std::uint32_t> loop;
  if (lower.slots() == 0) {
    loop.resize(tile.size);
    std::iota(loop.begin(), loop.end(), tile.begin);
    std::sort(loop.begin(), loop.end(), less);
    return loop;
  }
  const Facets mesh = lower.facets();
  Edge first{0};
  while (mesh.twin(first) != Edge::outside) first = Edge{index(first) + 1};
  for (Edge e = first; loop.empty() || e != first;) {
    loop.push_back(index(mesh.tail(e)));
    for (e = next(e); mesh.twin(e) != Edge::outside;) e = next(mesh.twin(e));
  }
  std::rotate(loop.begin(), std::min_element(loop.begin(), loop.end(), less), loop.end());
  return loop;
}

}  // namespace

Tiling<2> order_lifted(const Job& job, Points2 points, bool skip_invalid,
                       std::uint32_t* representatives) {
  const auto lower = [](const Point2& a, const Point2& b) {
    const int sign = compare_distances(a, b, {0, 0});
    return sign != 0 ? sign < 0 : precedes(a, b);
  };
  return make_one_tile<2>(job, {points}, lower, skip_invalid, representatives);
}

Triangulation triangulate_lifted(const Job& job, Points2 points, const Options& options) {
  job.control().begin(Phase::order, points.size());
  auto result = std::make_shared<TriangulationData>(job, points.size());
  const auto tiling =
      order_lifted(job, points, options.skip_invalid, result->representatives.data());
  result->vertex_count = tiling.distinct;
  result->skipped_count = tiling.skipped;
  if (tiling.distinct == 0) return seal(job, std::move(result));

  begin_sweep(job, tiling);
  const Tile<2>& tile = tiling.tiles[0];
  const Sites<2> sites = tiling.storage.sites();
  const FacetStore hull(job, 2 * tiling.distinct);
  Solid solid;
  sweep_to_end(job, hull.facets(), Lifted{sites.points, PlaneFilter(tile.box)}, tile, solid);

  job.control().begin(Phase::result, 0);
  result->store = downward_facets(job, hull, sites.points);
  result->triangle_count = result->store.slots();
  const auto loop = boundary_of(result->store, sites.points, tile);
  result->boundary = job.buffer<std::uint32_t>(loop.size());
  for (std::size_t i = 0; i < loop.size(); ++i) result->boundary[i] = sites.rows[loop[i]];
  result->store.publish(job, result->triangle_count, sites.rows);
  return seal(job, std::move(result));
}

}  // namespace naw::detail
