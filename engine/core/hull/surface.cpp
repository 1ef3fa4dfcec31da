#include "hull/surface.hpp"

#include <algorithm>

#include "hull/bridge.hpp"
#include "hull/merge.hpp"
#include "hull/refine.hpp"
#include "hull/sweep.hpp"
#include "order/budget.hpp"

namespace naw::detail {
namespace {

Solid hull_of_tile(Facets mesh, const Point3* points, const Tile<3>& tile, std::int64_t budget) {
  const auto sweep_run = [&](const Tile<3>& rest, std::uint32_t& swept) {
    Solid solid;
    swept = sweep(mesh, Euclidean{points, SpaceFilter(rest.box)}, rest, budget, solid);
    solid.box = rest.box;
    return solid;
  };
  return sweep_in_runs(tile, sweep_run, [&](const Solid& left, const Solid& right, Axis axis) {
    return merge(mesh, points, left, right, axis);
  });
}

/// Whether a sweep runs out of credit within a few points, as it does along a curve.
bool is_slow_to_sweep(Facets mesh, const Point3* points, Tile<3> tile, std::int64_t budget) {
  // The n-th point of a curve sees about n facets, so the credit lasts for twice the budget.
  constexpr std::uint32_t probe = 48;
  tile.size = std::min(tile.size, probe);
  Solid solid;
  return sweep(mesh, Euclidean{points, SpaceFilter(tile.box)}, tile, budget, solid) < tile.size;
}

}  // namespace

FacetStore wrap_tiles(const Job& job, const Tiling<3>& tiling, const HullTuning& tuning) {
  if (tiling.tiles.empty()) return {};
  const FacetStore store(job, 2 * tiling.distinct);
  const Facets mesh = store.facets();
  const Point3* const points = tiling.storage.sites().points;
  const std::int64_t budget = tuning.tiles.sweep_budget;
  const auto of_tile = [&](const Tile<3>& tile) {
    return hull_of_tile(mesh, points, tile, budget);
  };
  const auto of_both = [&](const Solid& left, const Solid& right, Axis axis) {
    return merge(mesh, points, left, right, axis);
  };
  const auto is_group = [&](std::span<const Tile<3>> tiles) {
    return point_count(tiles) <= tuning.most_refined;
  };
  const auto of_group = [&](std::span<const Tile<3>> tiles) {
    if (point_count(tiles) >= tuning.least_refined &&
        is_slow_to_sweep(mesh, points, std::ranges::max(tiles, {}, &Tile<3>::size), budget)) {
      if (const auto solid = refine(job, mesh, points, tiles, tuning.refine_budget)) {
        job.control().advance(point_count(tiles));
        return *solid;
      }
    }
    return fold_tiles(job, tiles, of_tile, of_both);
  };
  fold_subtrees<3>(job, tiling.tiles, is_group, of_group, of_both);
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
