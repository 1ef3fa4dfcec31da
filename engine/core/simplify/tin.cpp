#include "simplify/tin.hpp"

#include <algorithm>

#include "constrained/constrain.hpp"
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

/// A tile has room for all its spots to become vertices, and mostly uses a tenth of it.
template <class T>
Buffer<T> sparse_buffer(const Job& job, std::size_t size) {
  Buffer<T> buffer = job.buffer<T>(size);
  if (!job.pool()) forgo_huge_pages(std::as_writable_bytes(buffer.span()));
  return buffer;
}

/// How many of the ascending `spots` come before one.
std::uint32_t rank_of(std::size_t spot, std::span<const std::uint32_t> spots) {
  return static_cast<std::uint32_t>(std::ranges::lower_bound(spots, spot) - spots.begin());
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
    : terrain_(terrain),
      filter_(terrain.box),
      stride_(stride),
      tile_size_(tile_spots * stride),
      slots_((terrain.spots.size() + tile_size_ - 1) / tile_size_) {
  const Buffer<std::uint32_t> vertices = indices_where(
      job, terrain.spots.size(), [&](std::size_t s) { return terrain.roles[s] != Role::dropped; });
  const Buffer<Point2> places = job.buffer<Point2>(vertices.size());
  job.for_indices(places.size(), [&](std::size_t v) { places[v] = terrain.spots[vertices[v]].xy; });
  std::vector<Segment> segments(terrain.constrained_edges.begin(), terrain.constrained_edges.end());
  job.for_indices(segments.size(), [&](std::size_t s) {
    for (std::uint32_t& end : segments[s]) end = rank_of(end, vertices.span());
  });
  const Points2 points(places[0].data(), places.size());
  const ConstrainedTriangulation mesh = constrain(QuietJob(job).job(), points, segments, {});

  const Buffer<Facet> copies = assign_slots(job, mesh, vertices.span());
  copy_triangles(job, mesh, vertices.span(), copies.span());
  list_spots(job, PointLocator(job, mesh, points), copies.span());
}

Buffer<Facet> Tin::assign_slots(const Job& job, const Triangulation& mesh,
                                std::span<const std::uint32_t> vertices) {
  const std::span<const Triangle> triangles = mesh.triangles();
  const auto tile_at = [&](std::size_t t) { return tile_of(Vertex{vertices[triangles[t][0]]}); };
  std::vector<std::size_t> counts(tile_count());
  job.serial().for_indices(triangles.size(), [&](std::size_t t) { ++counts[tile_at(t)]; });

  std::size_t total = 0;
  for (std::size_t tile = 0; tile < tile_count(); ++tile) {
    const auto [begin, end] = range_of(tile, tile + 1);
    const std::size_t dropped = end - begin - (rank_of(end, vertices) - rank_of(begin, vertices));
    slots_[tile] = {total, total};
    total += counts[tile] + 2 * std::min(dropped, (end - begin + stride_ - 1) / stride_);
  }
  corners_ = sparse_buffer<Triangle>(job, total);
  twins_ = sparse_buffer<Triangle>(job, total);
  firsts_ = sparse_buffer<std::uint32_t>(job, total);

  Buffer<Facet> copies = job.buffer<Facet>(triangles.size());
  job.serial().for_indices(triangles.size(), [&](std::size_t t) {
    copies[t] = facet_in_slot(slots_[tile_at(t)].end++);
  });
  return copies;
}

void Tin::copy_triangles(const Job& job, const ConstrainedTriangulation& mesh,
                         std::span<const std::uint32_t> vertices, std::span<const Facet> copies) {
  const std::span<const Triangle> triangles = mesh.triangles();
  const std::span<const Triangle> neighbors = mesh.neighbors();
  const std::span<const std::uint8_t> constrained = mesh.constrained_edges();
  const auto twin_of = [&](std::size_t t, std::size_t k) {
    const std::uint32_t other = neighbors[t][k];
    if (other == none || (constrained[t] >> k & 1) != 0) return Edge::outside;
    const std::size_t back = corner_of(neighbors[other], static_cast<std::uint32_t>(t));
    return edge(copies[other], static_cast<std::uint32_t>(back));
  };
  job.for_indices(triangles.size(), [&](std::size_t t) {
    first_under(copies[t]) = none;
    for (std::size_t k = 0; k < 3; ++k) {
      facets().set_corner(copies[t], k, Vertex{vertices[triangles[t][k]]});
      facets().set_twin(copies[t], k, twin_of(t, k));
    }
  });
}

// A tile lists its spots under the triangles in its own slots. The rest are listed afterwards, so
// that every list has the same order on any number of threads.
void Tin::list_spots(const Job& job, const PointLocator& locator, std::span<const Facet> copies) {
  std::vector<std::vector<Placement>> strays(tile_count());
  job.for_each(tile_count(), [&](std::size_t tile) {
    const Slots own = slots_[tile];
    const auto list = [&](const Placement& placed) {
      const Facet f = copies[placed.triangle];
      if (slot_of(f) >= own.begin && slot_of(f) < own.end) {
        put_under(f, placed.spot);
      } else {
        strays[tile].push_back(placed);
      }
    };
    locate_spots(job, locator, terrain_, range_of(tile, tile + 1), stride_, list);
    advance(job, tile);
  });
  job.serial().for_each(tile_count(), [&](std::size_t tile) {
    for (const auto& [spot, triangle] : strays[tile]) put_under(copies[triangle], spot);
  });
}

void Tin::fetch(std::size_t tile) const {
  const auto [begin, end] = range_of(tile, tile + 1);
  for (std::size_t first = begin; first + stride_ <= end; first += stride_) {
    // This is a load, since GCC drops the calls of a function that only prefetches.
    const volatile std::uint32_t& row = terrain_.spots[sampled_spot(first, stride_)].row;
    [[maybe_unused]] const std::uint32_t loaded = row;
  }
}

void Tin::advance(const Job& job, std::size_t tile) const {
  const auto [begin, end] = range_of(tile, tile + 1);
  job.control().advance((end - begin) / stride_);
}

}  // namespace naw::detail
