#include "delaunay/triangulate.hpp"

#include <memory>
#include <utility>

#include "delaunay/merge.hpp"
#include "delaunay/result.hpp"
#include "delaunay/sweep.hpp"
#include "order/budget.hpp"
#include "order/tiling.hpp"

namespace naw::detail {
namespace {

Piece sweep_and_zip(const Job& job, PlaneMesh mesh, const Tiles<2>& tiles, std::int64_t budget) {
  const auto sweep_run = [&](const Tile<2>& tile, std::uint32_t& swept) {
    return sweep(mesh, tile, budget, swept);
  };
  const auto zip = [&](const Piece& left, const Piece& right, Axis axis) {
    return merge(mesh, left, right, axis);
  };
  return fold_tiles<2>(
      job, tiles, [&](const Tile<2>& tile) { return sweep_in_runs(tile, sweep_run, zip); }, zip);
}

}  // namespace

Triangulation triangulate(const Job& job, Points2 points, const Options& options,
                          const TileShape& shape) {
  job.control().begin(Phase::order, points.size());
  auto result = std::make_shared<TriangulationData>(job, points.size());
  const auto tiling =
      make_tiling<2>(job, {points}, shape, options.skip_invalid, result->representatives.data());
  result->vertex_count = tiling.distinct;
  result->skipped_count = tiling.skipped;
  if (tiling.distinct == 0) return seal(job, std::move(result));

  begin_sweep(job, tiling);
  result->store = FacetStore(job, 2 * tiling.distinct);
  const Sites<2> sites = tiling.storage.sites();
  const PlaneMesh mesh(result->store.facets(), sites.points);
  const Piece whole = sweep_and_zip(job, mesh, tiling.tiles, shape.sweep_budget);
  job.control().begin(Phase::result, 0);
  finish(job, mesh, whole, sites.rows, *result);
  return seal(job, std::move(result));
}

}  // namespace naw::detail
