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
  const auto scratch = job.buffer<std::uint32_t>(sweep_scratch(point_count(tiles)));
  std::array<Tile<2>, most_tiles_abreast> rests;
  for (RunLengths runs;;) {
    const std::uint32_t rounds = sweep(job.isa(), mesh, tiles, budget, scratch.span());
    std::size_t count = 0;
    for (const Tile<2>& tile : tiles) {
      if (tile.size > rounds) rests[count++] = tile.after(rounds);
    }
    if (count == 0) return runs;
    runs.push_back(rounds);
    tiles = {rests.data(), count};
  }
}

Piece sweep_and_zip(const Job& job, PlaneMesh mesh, TileSpan tiles, const TileShape& shape) {
  const auto zip = [&](const Piece& left, const Piece& right, Axis axis) {
    return merge(job.isa(), mesh, left, right, axis);
  };
  const auto fit_abreast = [&](TileSpan group) {
    return group.size() <= most_tiles_abreast && point_count(group) <= 2 * shape.block_points;
  };
  const auto sweep_abreast = [&](TileSpan group) {
    std::array<Tile<2>, 2 * few_tiles> halves;
    if (group.size() <= few_tiles) group = halve(group, halves);
    const RunLengths runs = sweep_to_ends(job, mesh, group, shape.sweep_budget);
    const auto finish_tile = [&](const Tile<2>& tile) {
      std::size_t run = 0;
      const auto next_run = [&](const Tile<2>& rest, std::uint32_t& swept) {
        swept = run < runs.size() ? std::min(rest.size, runs[run++]) : rest.size;
        return swept_piece(rest, swept);
      };
      return sweep_in_runs(tile, next_run, zip);
    };
    return fold_tiles(job.serial(), group, finish_tile, zip);
  };
  return fold_subtrees(job, tiles, fit_abreast, sweep_abreast, zip);
}

}  // namespace

SweptMesh sweep_points(const Job& job, Points2 points, const Options& options,
                       const TileShape& shape) {
  job.control().begin(Phase::order, points.size());
  SweptMesh swept{std::make_shared<TriangulationData>(job, points.size())};
  TriangulationData& result = *swept.result;
  swept.tiling =
      make_tiling<2>(job, {points}, shape, options.skip_invalid, result.representatives.data());
  result.vertex_count = swept.tiling.distinct;
  result.skipped_count = swept.tiling.skipped;
  if (result.vertex_count == 0) return swept;

  begin_sweep(job, swept.tiling);
  result.store = FacetStore(job, 2 * result.vertex_count);
  swept.whole = sweep_and_zip(job, swept.mesh(), swept.tiling.tiles, shape);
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
