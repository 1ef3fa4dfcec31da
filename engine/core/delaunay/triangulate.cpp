#include "delaunay/triangulate.hpp"

#include <algorithm>
#include <limits>
#include <memory>
#include <utility>
#include <vector>

#include "delaunay/merge.hpp"
#include "delaunay/result.hpp"
#include "delaunay/sweep.hpp"
#include "order/budget.hpp"
#include "order/tiling.hpp"

namespace naw::detail {
namespace {

using TileSpan = std::span<const Tile<2>>;

// So few tiles leave the processor waiting on each level of their flood. Twice as many, half as
// long, more than repay the short seams between them.
constexpr std::size_t few_tiles = 7;
constexpr std::uint32_t least_halved = 12;

std::size_t most_in_a_group(const TileShape& shape) { return shape.block_points * 3 / 2; }

/// Whether tiles are swept abreast and merged by one task, with their facets in cache. A few long
/// tiles are curves, which need company more than they need the cache.
bool is_one_group(TileSpan tiles, std::size_t all_points, const TileShape& shape) {
  constexpr std::size_t least_tasks = 8;
  const std::size_t points = point_count(tiles);
  const bool are_curves = tiles.size() <= few_tiles && points <= 4 * shape.block_points &&
                          points <= all_points / least_tasks;
  return are_curves || (tiles.size() <= most_tiles_abreast && points <= most_in_a_group(shape));
}

/// The seam across a curve is as long as the curve, so long tiles are halved only when very few.
bool gains_by_halving(TileSpan tiles, const TileShape& shape) {
  return tiles.size() <= (point_count(tiles) <= shape.block_points ? few_tiles : few_tiles / 2);
}

TileSpan halve(TileSpan tiles, std::span<Tile<2>> halves) {
  std::size_t count = 0;
  for (const Tile<2>& tile : tiles) {
    halves[count++] = tile;
    if (tile.size < least_halved) continue;
    halves[count - 1].size /= 2;
    halves[count] = tile.after(tile.size / 2);
    halves[count++].seam = {tile.axis, std::numeric_limits<unsigned>::max()};
  }
  return halves.first(count);
}

using RunLengths = std::vector<std::uint32_t>;

/// Whenever the tiles run out of budget, they start afresh from where they are. Returns the points
/// that each had in every run but the last.
RunLengths sweep_to_ends(const Job& job, PlaneMesh mesh, TileSpan tiles, std::int64_t budget) {
  std::array<Tile<2>, most_tiles_abreast> rests;
  for (RunLengths runs;;) {
    const std::uint32_t rounds = sweep(job, mesh, tiles, budget);
    std::size_t count = 0;
    for (const Tile<2>& tile : tiles) {
      if (tile.size > rounds) rests[count++] = tile.after(rounds);
    }
    if (count == 0) return runs;
    runs.push_back(rounds);
    tiles = {rests.data(), count};
  }
}

/// Sweeps a group of tiles abreast, and merges them while they are still in cache.
Piece triangulate_group(const Job& job, PlaneMesh mesh, TileSpan group, const TileShape& shape) {
  std::array<Tile<2>, 2 * few_tiles> halves;
  if (gains_by_halving(group, shape)) group = halve(group, halves);
  const RunLengths runs = sweep_to_ends(job, mesh, group, shape.sweep_budget);

  const auto zip = [&](const Piece& left, const Piece& right, Axis axis) {
    return merge(job.isa(), mesh, left, right, axis);
  };
  std::array<Link, most_tiles_abreast> row;
  for (std::size_t i = 0; i < group.size(); ++i) {
    std::size_t run = 0;
    const auto next_run = [&](const Tile<2>& rest, std::uint32_t& swept) {
      swept = run < runs.size() ? std::min(rest.size, runs[run++]) : rest.size;
      return swept_piece(rest, swept);
    };
    row[i] = {sweep_in_runs(group[i], next_run, zip), group[i].seam};
    job.control().advance(group[i].size);
  }
  return merge_row(job.isa(), mesh, std::span(row).first(group.size()));
}

Piece sweep_and_zip(const Job& job, const SweptMesh& swept, const TileShape& shape) {
  const PlaneMesh mesh = swept.mesh();
  const auto is_group = [&](TileSpan tiles) {
    return is_one_group(tiles, swept.tiling.distinct, shape);
  };
  const auto triangulate = [&](TileSpan group) {
    swept.result->store.populate(2 * std::size_t{group[0].rank}, 2 * point_count(group));
    return triangulate_group(job, mesh, group, shape);
  };
  const auto zip = [&](const Piece& left, const Piece& right, Axis axis) {
    return merge(job.isa(), mesh, left, right, axis);
  };
  return fold_subtrees(job, TileSpan(swept.tiling.tiles), is_group, triangulate, zip);
}

}  // namespace

SweptMesh sweep_points(const Job& job, Points2 points, const Options& options,
                       const TileShape& shape) {
  job.control().begin(Phase::order, points.size());
  SweptMesh swept{std::make_shared<TriangulationData>(job, points.size())};
  TriangulationData& result = *swept.result;
  const auto order = [&] {
    swept.tiling =
        make_tiling<2>(job, {points}, shape, options.skip_invalid, result.representatives.data());
  };
  // One block is sorted by one thread. An empty task has a second awake by the time of the sweep.
  const bool sweep_will_fork = points.size() > most_in_a_group(shape);
  job.fork_join(sweep_will_fork ? points.size() : 0, order, [] {});
  result.vertex_count = swept.tiling.distinct;
  result.skipped_count = swept.tiling.skipped;
  if (result.vertex_count == 0) return swept;

  begin_sweep(job, swept.tiling);
  result.store = FacetStore(job, 2 * result.vertex_count);
  swept.whole = sweep_and_zip(job, swept, shape);
  return swept;
}

Triangulation triangulate(const Job& job, Points2 points, const Options& options,
                          const TileShape& shape) {
  SweptMesh swept = sweep_points(job, points, options, shape);
  job.control().begin(Phase::result, 0);
  finish(job, swept, [](Facet /*from*/, Facet /*to*/) {});
  return seal(job, std::move(swept.result));
}

}  // namespace naw::detail
