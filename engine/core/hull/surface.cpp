#include "hull/surface.hpp"

#include <algorithm>
#include <optional>
#include <span>
#include <tuple>
#include <utility>

#include "hull/bridge.hpp"
#include "hull/merge.hpp"
#include "hull/refine.hpp"
#include "hull/sweep.hpp"
#include "order/budget.hpp"

namespace naw::detail {
namespace {

/// A sweep of the first few points of a tile, which tells what the rest would cost.
struct TrialSweep {
  std::uint32_t begin = none;  ///< The tile's.
  std::uint32_t swept = 0;
  bool is_slow = false;  ///< It ran out of credit, as it does along a curve.
  Solid solid{};
};

TrialSweep try_sweep(Facets mesh, const Point3* points, Tile<3> tile, std::int64_t budget) {
  // The n-th point of a curve sees about n facets, so the credit lasts for twice the budget.
  constexpr std::uint32_t length = 48;
  tile.size = std::min(tile.size, length);
  TrialSweep trial{.begin = tile.begin};
  trial.swept = sweep(mesh, Euclidean{points, SpaceFilter(tile.box)}, tile, budget, trial.solid);
  trial.is_slow = trial.swept < tile.size;
  return trial;
}

/// If `trial` is of this tile, the first run goes on from it.
Solid hull_of_tile(const Job& job, Facets mesh, const Point3* points, const Tile<3>& tile,
                   std::int64_t budget, const TrialSweep& trial = {}) {
  const auto sweep_run = [&](const Tile<3>& rest, std::uint32_t& swept) {
    const bool resumes = rest.begin == trial.begin;
    Solid solid = resumes ? trial.solid : Solid{};
    swept = resumes ? trial.swept : 0;
    swept += sweep(mesh, Euclidean{points, SpaceFilter(rest.box)}, rest.after(swept), budget, solid,
                   swept * budget);
    solid.box = rest.box;
    return solid;
  };
  return sweep_in_runs(tile, sweep_run, [&](const Solid& left, const Solid& right, Axis axis) {
    return merge(job, mesh, points, left, right, axis);
  });
}

/// Chooses between sweeping and refining, for ever smaller subtrees of the tiles: the regions,
/// which are a share of all the points, and then the groups, which have a fixed size.
class TileFolder {
 public:
  using Subtree = std::span<const Tile<3>>;

  TileFolder(const Job& job, Facets mesh, const Point3* points, const HullTuning& tuning)
      : job_(job), mesh_(mesh), points_(points), tuning_(tuning) {}

  /// Leaves the hull of all the tiles in their slots.
  void wrap(Subtree tiles) const {
    // Medians are sampled, so this lets in an uneven quarter.
    const std::size_t region = std::max(tuning_.most_refined, point_count(tiles) / 8 * 3);
    std::ignore = fold(tiles, region, [&](Subtree part) { return hull_of_region(part); });
  }

 private:
  [[nodiscard]] auto merger() const {
    return [this](const Solid& left, const Solid& right, Axis axis) {
      return merge(job_, mesh_, points_, left, right, axis);
    };
  }

  /// Merges the hulls of the largest subtrees that have at most `most` points.
  template <class HullOf>
  [[nodiscard]] Solid fold(Subtree tiles, std::size_t most, const HullOf& hull_of) const {
    const auto is_small = [most](Subtree part) { return point_count(part) <= most; };
    return fold_subtrees(job_, tiles, is_small, hull_of, merger());
  }

  // Along a curve, a merge rebuilds much of both solids, so each level of them costs linear time.
  [[nodiscard]] Solid hull_of_region(Subtree tiles) const {
    if (point_count(tiles) > tuning_.most_refined && is_slow_throughout(tiles)) {
      if (const auto solid = refined(tiles)) return *solid;
    }
    return fold(tiles, tuning_.most_refined, [&](Subtree group) { return hull_of_group(group); });
  }

  [[nodiscard]] Solid hull_of_group(Subtree tiles) const {
    TrialSweep trial;
    if (point_count(tiles) >= tuning_.least_refined) trial = try_largest(tiles);
    if (trial.is_slow) {
      if (const auto solid = refined(tiles)) return *solid;
      trial = {};  // refining has used its slots
    }
    const auto of_tile = [&](const Tile<3>& tile) {
      return hull_of_tile(job_, mesh_, points_, tile, tuning_.tiles.sweep_budget, trial);
    };
    return fold_tiles(job_, tiles, of_tile, merger());
  }

  [[nodiscard]] TrialSweep try_largest(Subtree tiles) const {
    return try_sweep(mesh_, points_, std::ranges::max(tiles, {}, &Tile<3>::size),
                     tuning_.tiles.sweep_budget);
  }

  [[nodiscard]] bool is_slow_throughout(Subtree tiles) const {
    constexpr std::size_t most_trials = 8;
    const std::size_t trials = std::min(most_trials, tiles.size());
    const auto begin = [&](std::size_t i) { return i * tiles.size() / trials; };
    for (std::size_t i = 0; i < trials; ++i) {
      if (!try_largest(tiles.subspan(begin(i), begin(i + 1) - begin(i))).is_slow) return false;
    }
    return true;
  }

  [[nodiscard]] std::optional<Solid> refined(Subtree tiles) const {
    const auto solid = refine(job_, mesh_, points_, tiles, tuning_.refine_budget);
    if (solid) job_.control().advance(point_count(tiles));
    return solid;
  }

  const Job& job_;
  Facets mesh_;
  const Point3* points_;
  const HullTuning& tuning_;
};

/// Where nearly all the points are corners, the last facets move into the few gaps. Otherwise the
/// facets are copied, so that a result does not hold much more memory than it uses.
FacetStore without_free_slots(const Job& job, FacetStore store) {
  constexpr std::size_t slots_per_gap = 32;
  const Facets mesh = store.facets();
  const auto is_gap = [mesh](std::size_t slot) {
    return is_free(mesh, edge(facet_in_slot(slot), 0));
  };
  const bool is_small = store.slots() < 16 * slots_per_gap;
  const auto gaps = is_small ? Buffer<std::uint32_t>() : indices_where(job, store.slots(), is_gap);
  if (is_small || gaps.size() * slots_per_gap > store.slots()) {
    return store.subset(job, live_slots(job, store).span());
  }
  const std::size_t count = store.slots() - gaps.size();
  const std::uint32_t* gap = gaps.data();
  for (std::size_t slot = count; slot < store.slots(); ++slot) {
    if (!is_gap(slot)) mesh.move(facet_in_slot(slot), facet_in_slot(*gap++));
  }
  store.truncate(count);
  return store;
}

}  // namespace

FacetStore wrap_tiles(const Job& job, const Tiling<3>& tiling, const HullTuning& tuning) {
  if (tiling.tiles.empty()) return {};
  FacetStore store(job, 2 * tiling.distinct);
  TileFolder(job, store.facets(), tiling.storage.sites().points, tuning).wrap(tiling.tiles);
  return without_free_slots(job, std::move(store));
}

FacetStore sweep_whole(const Job& job, const Tiling<3>& tiling, std::int64_t seed_budget) {
  const FacetStore store(job, 2 * tiling.distinct);
  const Facets mesh = store.facets();
  const Point3* const points = tiling.storage.sites().points;
  Tile<3> seed = tiling.tiles[0];
  seed.size = Span3(tiling).flat_start;
  Solid solid = hull_of_tile(job, mesh, points, seed, seed_budget);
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
