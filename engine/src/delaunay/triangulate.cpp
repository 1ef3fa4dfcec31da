#include "delaunay/triangulate.hpp"

#include <memory>
#include <numeric>

#include "delaunay/merge.hpp"
#include "delaunay/result.hpp"
#include "delaunay/sweep.hpp"
#include "order/budget.hpp"
#include "order/tiling.hpp"
#include "order/validate.hpp"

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

Triangulation triangulate(const Resources& resources, Points2 points, const Options& options,
                          const TileShape& shape) {
  validate_view(points);
  std::shared_ptr<TriangulationData> result;
  run_job(resources, points.size(), [&](const Job& job) {
    result = std::make_shared<TriangulationData>();
    result->pool = job.pool();
    result->representatives = job.buffer<std::uint32_t>(points.size());
    std::uint32_t* const representatives = result->representatives.data();
    job.for_chunks(points.size(), [&](std::size_t begin, std::size_t end) {
      std::iota(representatives + begin, representatives + end, static_cast<std::uint32_t>(begin));
    });

    const auto tiling = make_tiling<2>(job, {points}, shape, options.skip_invalid, representatives);
    result->vertex_count = tiling.distinct;
    result->skipped_count = tiling.skipped;
    if (tiling.distinct == 0) return;

    result->facets = job.buffer<Triangle>(4 * tiling.distinct);
    const Sites<2> sites = tiling.storage.sites();
    const PlaneMesh mesh({result->corners(), result->twins()}, sites.points);
    const Piece whole = sweep_and_zip(job, mesh, tiling.tiles, shape.sweep_budget);
    finish(job, mesh, whole, sites.rows, *result);
  });
  return Triangulation(std::move(result));
}

}  // namespace naw::detail
