#include "hull/surface.hpp"

#include "hull/bridge.hpp"
#include "hull/merge.hpp"
#include "hull/sweep.hpp"
#include "order/budget.hpp"

namespace naw::detail {
namespace {

Solid hull_of_tile(Facets mesh, const Point3* points, const Tile<3>& tile, std::int64_t budget) {
  const auto sweep_run = [&](const Tile<3>& rest, std::uint32_t& swept) {
    Solid solid;
    solid.box = rest.box;
    swept = sweep(mesh, Euclidean{points, SpaceFilter(rest.box)}, rest, budget, solid);
    return solid;
  };
  return sweep_in_runs(tile, sweep_run, [&](const Solid& left, const Solid& right, Axis axis) {
    return merge(mesh, points, left, right, axis);
  });
}

}  // namespace

FacetStore wrap_tiles(const Job& job, const Tiling<3>& tiling, std::int64_t sweep_budget) {
  if (tiling.tiles.empty()) return {};
  const FacetStore store(job, 2 * tiling.distinct);
  const Facets mesh = store.facets();
  const Point3* const points = tiling.storage.sites().points;
  fold_tiles<3>(
      job, tiling.tiles,
      [&](const Tile<3>& tile) { return hull_of_tile(mesh, points, tile, sweep_budget); },
      [&](const Solid& left, const Solid& right, Axis axis) {
        return merge(mesh, points, left, right, axis);
      });
  return store.subset(job, live_slots(job, store).span());
}

FacetStore sweep_whole(const Job& job, const Tiling<3>& tiling, std::int64_t seed_budget) {
  const FacetStore store(job, 2 * tiling.distinct);
  const Facets mesh = store.facets();
  const Point3* const points = tiling.storage.sites().points;
  Tile<3> seed = tiling.tiles[0];
  seed.size = Span3(tiling).flat_start;
  Solid solid = hull_of_tile(mesh, points, seed, seed_budget);
  solid.handle = extreme_vertex(mesh, points, solid.handle, seed.axis, End::last);
  sweep_to_end(job, mesh, Euclidean{points, SpaceFilter(seed.box)},
               tiling.tiles[0].after(seed.size), solid);
  return store.subset(job, live_slots(job, store).span());
}

Span3::Span3(const Tiling<3>& tiling) {
  basis.reserve(4);
  for (const Tile<3>& tile : tiling.tiles) {
    for (const Point3& p : std::span(tiling.storage.sites().points + tile.begin, tile.size)) {
      if (extends_span(basis, p)) basis.push_back(p);
      if (basis.size() == 4) return;
      ++flat_start;
    }
  }
}

}  // namespace naw::detail
