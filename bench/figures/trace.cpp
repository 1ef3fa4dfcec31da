#include "trace.hpp"

#include "delaunay/sweep.hpp"
#include "hull/lifted.hpp"
#include "hull/sweep.hpp"
#include "mesh/store.hpp"
#include "order/tiling.hpp"

namespace naw::bench {
namespace {

using detail::Job;
using detail::Vertex;

/// The facets in the first `slots` slots, as input rows.
std::vector<Triangle> live_facets(const detail::FacetStore& store, std::size_t slots,
                                  const std::uint32_t* rows) {
  std::vector<Triangle> facets;
  for (const auto [a, b, c] : std::span(store.corners(), slots)) {
    if (Vertex{a} != Vertex::infinity) facets.push_back({rows[a], rows[b], rows[c]});
  }
  return facets;
}

struct GlobalTrace {
  Counts counts;
  std::vector<Snapshot> snapshots;
};

GlobalTrace trace_global(Points2 points, std::size_t snapshots) {
  GlobalTrace trace;
  detail::run_job({}, {}, points.size(), [&](const Job& job) {
    const auto tiling = detail::order_lifted(job, points, false, nullptr);
    if (tiling.tiles.empty()) return;
    const auto& tile = tiling.tiles[0];
    const auto sites = tiling.storage.sites();
    const detail::FacetStore store(job, 2 * tiling.distinct);
    detail::Solid solid;
    detail::HullSweep<detail::Lifted> front(store.facets(),
                                            {sites.points, detail::PlaneFilter(tile.box)}, solid);
    for (std::uint32_t i = 0; i < tile.size; ++i) {
      const std::size_t done = std::size_t{i} + 1;
      trace.counts.push_back(front.insert(Vertex{tile.begin + i}, 2 * std::size_t{i}));
      if (done + snapshots <= tile.size) continue;
      trace.snapshots.push_back({done, sites.rows[tile.begin + i], trace.counts.back(),
                                 live_facets(store, 2 * done, sites.rows)});
    }
  });
  return trace;
}

/// Calls visit(job, tiling) on the tiles that naw::delaunay would use.
template <class Visit>
void with_tiling(Points2 points, const Visit& visit) {
  detail::run_job({}, {}, points.size(), [&](const Job& job) {
    visit(job, detail::make_tiling<2>(job, {points}, {}, false, nullptr));
  });
}

}  // namespace

Counts global_counts(Points2 points) { return trace_global(points, 0).counts; }

std::vector<Snapshot> last_insertions(Points2 points, std::size_t count) {
  return trace_global(points, count).snapshots;
}

Counts tiled_counts(Points2 points) {
  Counts counts;
  with_tiling(points, [&](const Job& job, const detail::Tiling<2>& tiling) {
    const detail::FacetStore store(job, 2 * tiling.distinct);
    const detail::PlaneMesh mesh(store.facets(), tiling.storage.sites().points);
    for (const auto& tile : tiling.tiles) {
      const Counts after_seed = detail::count_visible(mesh, tile);
      counts.insert(counts.end(), tile.size - after_seed.size(), 0);
      counts.insert(counts.end(), after_seed.begin(), after_seed.end());
    }
  });
  return counts;
}

std::vector<std::vector<std::uint32_t>> tile_rows(Points2 points) {
  std::vector<std::vector<std::uint32_t>> tiles;
  with_tiling(points, [&](const Job& /*job*/, const detail::Tiling<2>& tiling) {
    for (const auto& tile : tiling.tiles) {
      const std::uint32_t* first = tiling.storage.sites().rows + tile.begin;
      tiles.emplace_back(first, first + tile.size);
    }
  });
  return tiles;
}

}  // namespace naw::bench
