#include "simplify/tin.hpp"

#include <algorithm>
#include <array>

#include "constrained/constrain.hpp"
#include "query/point_locator.hpp"
#include "runtime/compact.hpp"
#include "runtime/quiet_job.hpp"

namespace naw::detail {
namespace {

/// A spot, and the triangle of the first mesh that holds it.
struct Placement {
  std::uint32_t spot;
  std::uint32_t triangle;
};

/// The spot that stands for those from `first` on. It is not always the first, since on a grid that
/// would give a coarser grid, which may miss a pattern altogether.
std::size_t sampled_spot(std::size_t first, std::size_t stride) {
  constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15;
  return first + ((first * golden_ratio >> 32) * stride >> 32);
}

/// Calls visit(placement) for the sampled spots of a range that are not vertices.
template <class Visit>
void locate_spots(const Job& job, const PointLocator& locator, const Terrain& terrain,
                  SpotRange range, std::size_t stride, const Visit& visit) {
  constexpr std::uint32_t run_length = 64;
  constexpr std::size_t at_once = run_length * PointLocator::most_runs;
  std::vector<std::uint32_t> spots;
  std::vector<Point2> places;
  std::vector<std::uint32_t> found;
  std::vector<PointLocator::Run> runs;
  for (std::size_t first = range.begin; first < range.end;) {
    spots.clear();
    places.clear();
    for (; first < range.end && spots.size() < at_once; first += stride) {
      const std::size_t spot = sampled_spot(first, stride);
      if (spot >= range.end || terrain.roles[spot] != Role::dropped) continue;
      spots.push_back(static_cast<std::uint32_t>(spot));
      places.push_back(terrain.spots[spot].xy);
    }
    const auto count = static_cast<std::uint32_t>(spots.size());
    runs.clear();
    for (std::uint32_t begin = 0; begin < count; begin += run_length)
      runs.push_back({begin, std::min(begin + run_length, count)});
    found.resize(count);
    locator.locate(job.isa(), {places.data(), found.data(), PointLocator::Holder::any}, runs);
    for (std::size_t i = 0; i < count; ++i) visit(Placement{spots[i], found[i]});
  }
}

}  // namespace

Tin::Tin(const Job& job, const Terrain& terrain, std::size_t stride, std::size_t tile_spots)
    : terrain_(terrain), filter_(terrain.box), tile_size_(tile_spots * stride) {
  const std::size_t spots = terrain.spots.size();
  const Buffer<std::uint32_t> vertices =
      indices_where(job, spots, [&](std::size_t s) { return terrain.roles[s] != Role::dropped; });
  const Buffer<Point2> places = job.buffer<Point2>(vertices.size());
  job.for_indices(places.size(), [&](std::size_t v) { places[v] = terrain.spots[vertices[v]].xy; });
  std::vector<Segment> segments(terrain.constrained_edges.begin(), terrain.constrained_edges.end());
  job.for_indices(segments.size(), [&](std::size_t s) {
    for (std::uint32_t& end : segments[s])
      end = static_cast<std::uint32_t>(std::ranges::lower_bound(vertices, end) - vertices.begin());
  });
  const Points2 points(places[0].data(), places.size());
  const QuietJob quiet(job);
  const ConstrainedTriangulation mesh = constrain(quiet.job(), points, segments, {});

  const std::size_t most_listed = std::min(spots - vertices.size(), spots / stride + 1);
  const std::size_t slots = mesh.triangles().size() + 2 * most_listed;
  corners_ = job.buffer<Triangle>(slots);
  twins_ = job.buffer<Triangle>(slots);
  firsts_ = job.buffer<std::uint32_t>(slots);
  copy_triangles(job, mesh, vertices.span());
  list_spots(job, mesh, points, stride);
}

void Tin::copy_triangles(const Job& job, const ConstrainedTriangulation& mesh,
                         std::span<const std::uint32_t> vertices) {
  const std::span<const Triangle> triangles = mesh.triangles();
  const std::span<const Triangle> neighbors = mesh.neighbors();
  const std::span<const std::uint8_t> constrained = mesh.constrained_edges();
  job.for_indices(triangles.size(), [&](std::size_t t) {
    firsts_[t] = none;
    for (std::size_t k = 0; k < 3; ++k) {
      corners_[t][k] = vertices[triangles[t][k]];
      const std::uint32_t other = neighbors[t][k];
      twins_[t][k] = index(Edge::outside);
      if (other == none || (constrained[t] >> k & 1) != 0) continue;
      const std::size_t back = corner_of(neighbors[other], static_cast<std::uint32_t>(t));
      twins_[t][k] = index(edge(facet_in_slot(other), static_cast<std::uint32_t>(back)));
    }
  });
  constexpr std::size_t facets_in_a_batch = 512;
  for (std::size_t t = 0; t < triangles.size(); t += facets_in_a_batch)
    first_slots_.push_back({t, std::min(t + facets_in_a_batch, triangles.size())});
}

// A tile lists its spots under the triangles whose first corner it has. The rest are listed
// afterwards, so that every list has the same order on any number of threads.
void Tin::list_spots(const Job& job, const Triangulation& mesh, Points2 points,
                     std::size_t stride) {
  const PointLocator locator(job, mesh, points);
  const std::size_t tiles = (terrain_.spots.size() + tile_size_ - 1) / tile_size_;
  std::vector<std::vector<Placement>> strays(tiles);
  std::vector<std::size_t> listed(tiles);
  job.for_each(tiles, [&](std::size_t tile) {
    const SpotRange range = range_of(tile, tile + 1);
    std::size_t count = 0;
    locate_spots(job, locator, terrain_, range, stride, [&](const Placement& placed) {
      ++count;
      if (range.holds(Vertex{corners_[placed.triangle][0]})) {
        put_under(facet_in_slot(placed.triangle), placed.spot);
      } else {
        strays[tile].push_back(placed);
      }
    });
    listed[tile] = count;
    job.control().advance((range.end - range.begin) / stride);
  });
  std::size_t slot = mesh.triangles().size();
  for (std::size_t tile = 0; tile < tiles; ++tile) {
    job.control().checkpoint();
    for (const auto& [spot, triangle] : strays[tile]) put_under(facet_in_slot(triangle), spot);
    tile_slots_.push_back({slot, slot});
    slot += 2 * listed[tile];
  }
}

}  // namespace naw::detail
