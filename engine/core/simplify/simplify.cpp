#include "simplify/simplify.hpp"

#include <algorithm>
#include <vector>

#include "delaunay/triangulate.hpp"
#include "runtime/compact.hpp"
#include "runtime/quiet_job.hpp"
#include "simplify/corners.hpp"
#include "simplify/prune.hpp"
#include "simplify/refine.hpp"

namespace naw::detail {
namespace {

/// Each step has arrays of its own sizes. Idle in a pool, they would add half again to the peak, so
/// a larger set gives them back to the system. Its result still comes from the pool.
constexpr std::size_t most_pooled_points = 1 << 17;

Buffer<Role> first_roles(const Job& job, std::span<const Spot> spots,
                         std::span<const Role> roles_of_rows) {
  Buffer<Role> roles = job.buffer<Role>(spots.size());
  job.for_indices(spots.size(), [&](std::size_t s) {
    roles[s] = roles_of_rows.empty() ? Role::dropped : roles_of_rows[spots[s].row];
  });
  return roles;
}

std::vector<Segment> edges_between_spots(const Job& job, std::span<const Spot> spots,
                                         const SimplifyRequest& request) {
  if (request.constrained_edges.empty()) return {};
  const Buffer<std::uint32_t> spot_of = job.buffer<std::uint32_t>(request.points.size());
  job.for_indices(spots.size(),
                  [&](std::size_t s) { spot_of[spots[s].row] = static_cast<std::uint32_t>(s); });
  std::vector<Segment> edges;
  edges.reserve(request.constrained_edges.size());
  for (const auto& [a, b] : request.constrained_edges) edges.push_back({spot_of[a], spot_of[b]});
  return edges;
}

double greatest_error(const Job& job, const Tin& tin) {
  std::vector<double> errors(tin.tile_count());
  job.for_each(tin.tile_count(), [&](std::size_t tile) {
    tin.fetch(tile);
    double greatest = 0;
    tin.for_each_facet(tile, [&](Facet f) {
      if (tin.first_under(f) != none)
        greatest = std::max(greatest, tin.worst_under(f, tin.slope(f)).error);
    });
    errors[tile] = greatest;
  });
  // The true error is within the tolerance, so any excess is rounding.
  return std::min(std::ranges::max(errors), tin.terrain().tolerance);
}

/// Settles the spots' roles, and returns the greatest error.
double refine_and_prune(const Job& job, const Terrain& terrain, const SimplifyTuning& tuning) {
  std::size_t stride = 1;
  while (terrain.spots.size() / (stride * tuning.sample_ratio) >= tuning.least_sample)
    stride *= tuning.sample_ratio;
  for (; stride > 1; stride /= tuning.sample_ratio) {
    Tin sample(job, terrain, stride, tuning.tile_spots);
    refine_tin(job, sample);
  }
  Tin tin(job, terrain, 1, tuning.tile_spots);
  refine_tin(job, tin);
  prune_tin(job, tin);
  return greatest_error(job, tin);
}

/// The triangulation of the kept spots, in the rows of the whole input.
Triangulation triangulate_kept(const Job& outer, KeptSpots kept) {
  const QuietJob quiet(outer);
  const Job& job = quiet.job();
  const Points2 places(reinterpret_cast<const double*>(kept.places.data()), kept.places.size());
  const SweptMesh swept = sweep_points(job, places, {}, {});
  kept.places = {};
  const Sites<2> sites = swept.tiling.storage.sites();
  job.for_indices(sites.size - 1, [&](std::size_t i) {
    std::uint32_t& row = sites.rows[1 + i];  // Site 0 is the vertex at infinity.
    row = kept.rows[row];
  });
  job.control().begin(Phase::result, 0);
  finish(job, swept, [](Facet /*from*/, Facet /*to*/) {});
  swept.result->representatives = std::move(kept.representatives);
  swept.result->skipped_count = kept.skipped;
  return seal(job, swept.result);
}

}  // namespace

KeptSpots choose_spots(const Job& caller, const SimplifyRequest& request, bool skip_invalid) {
  Resources resources = caller.resources();
  if (request.points.size() > most_pooled_points) resources.pool = nullptr;
  const Job job = caller.with(resources);
  // Each spot counts as it is sorted, listed, refined and pruned. A sampled one is listed and
  // refined once more.
  const std::size_t points = request.points.size();
  const std::size_t sampled = points / (request.tuning.sample_ratio - 1);
  job.control().expect(4 * points + 2 * sampled);
  SortedSpots sorted = sort_spots(job, request.points, request.rule, skip_invalid);
  const std::span<Spot> spots = sorted.spots.span();
  const Buffer<Role> roles = first_roles(job, spots, request.roles);
  const std::vector<Segment> edges = edges_between_spots(job, spots, request);
  for (const auto& [a, b] : edges) roles[a] = roles[b] = Role::held;

  KeptSpots kept{.places = {}, .rows = {}, .representatives = std::move(sorted.representatives)};
  kept.skipped = sorted.skipped;
  const std::vector<std::uint32_t> corners = corner_spots(job, spots);
  if (corners.size() < 3) {
    std::ranges::fill(roles, Role::held);
  } else {
    Box<2> box = Box<2>::empty();
    for (const std::uint32_t corner : corners) {
      roles[corner] = Role::held;
      box = box.joined({spots[corner].xy, spots[corner].xy});
    }
    kept.max_error =
        refine_and_prune(job, {spots, roles.span(), edges, box, request.tolerance}, request.tuning);
  }

  const Buffer<std::uint32_t> vertices =
      indices_where(job, spots.size(), [&](std::size_t s) { return roles[s] != Role::dropped; });
  kept.places = job.buffer<Point2>(vertices.size());
  kept.rows = job.buffer<std::uint32_t>(vertices.size());
  job.for_indices(vertices.size(), [&](std::size_t v) {
    kept.places[v] = spots[vertices[v]].xy;
    kept.rows[v] = spots[vertices[v]].row;
  });
  return kept;
}

Simplification simplify_points(const Job& job, const SimplifyRequest& request, bool skip_invalid) {
  KeptSpots kept = choose_spots(job, request, skip_invalid);
  const std::span<std::uint32_t> representatives = kept.representatives.span();
  const Buffer<bool> is_kept = job.buffer<bool>(representatives.size());
  job.for_indices(is_kept.size(), [&](std::size_t row) { is_kept[row] = false; });
  job.for_indices(kept.rows.size(), [&](std::size_t v) { is_kept[kept.rows[v]] = true; });
  job.for_indices(representatives.size(), [&](std::size_t row) {
    std::uint32_t& first = representatives[row];
    if (first != none && !is_kept[first]) first = none;
  });

  Simplification result;
  result.max_error = kept.max_error;
  result.mesh = triangulate_kept(job, std::move(kept));
  const Buffer<std::uint32_t> rows =
      indices_where(job, is_kept.size(), [&](std::size_t row) { return is_kept[row]; });
  result.rows.assign(rows.begin(), rows.end());
  job.control().finish();
  return result;
}

}  // namespace naw::detail
