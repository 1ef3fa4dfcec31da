// Each round adds the points midway between those of the rounds before, in the order of their tile.
// Such a point may be inside the solid, and need not see the last one's facets, so a walk finds it.
#include "hull/refine.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "hull/sweep.hpp"

namespace naw::detail {
namespace {

// The first rounds are short, and their walks long: they start with this share of all the credit.
constexpr std::int64_t advance_divisor = 16;

// With more points than this, each round would fetch the facets from memory again. So each tile has
// its last few rounds in a row, though its points then see more of their finished neighbours'
// facets.
constexpr std::size_t most_in_cache = 32768;
constexpr std::uint32_t first_fine_stride = 16;

class Refiner {
 public:
  Refiner(const Job& job, Facets mesh, const Point3* points, std::span<const Tile<3>> tiles)
      : mesh_(mesh),
        solid_{.box = box_of(tiles)},
        space_{points, SpaceFilter(solid_.box)},
        front_(mesh, space_, solid_),
        first_(tiles.front().begin),
        next_slot_(2 * std::size_t{tiles.front().rank}),
        facet_at_(job.buffer<Facet>(tiles.back().begin + tiles.back().size - first_)) {}

  [[nodiscard]] const Solid& solid() const { return solid_; }
  [[nodiscard]] std::int64_t visits() const { return visits_; }

  /// Adds site i of a tile. Those at odd strides from it are there, and all earlier ones at even.
  void add(const Tile<3>& tile, std::uint32_t i, std::uint32_t stride) {
    const Vertex v{tile.begin + i};
    const std::size_t slot = std::exchange(next_slot_, next_slot_ + 2);
    if (!solid_.has_facets()) {
      facet_at(v) = facet_in_slot(slot);
      centre_ = v;
      front_.insert(v, slot);
      return;
    }
    solid_.free.give_pair(mesh_, slot);
    facet_at(v) = start_near(tile, i, stride);
    const auto visible = walk(v, facet_at(v));
    if (!visible) return;
    front_.insert(v, *visible);
    visits_ += std::ssize(front_.replaced());
    facet_at(v) = front_.added().front();
    for (const Facet f : front_.added()) facet_at(mesh_.corner(f, 1)) = f;
  }

 private:
  [[nodiscard]] Facet& facet_at(Vertex v) const { return facet_at_[index(v) - first_]; }

  /// A live facet, at the nearest of a few sites around i. A tile may hold several curves.
  [[nodiscard]] Facet start_near(const Tile<3>& tile, std::uint32_t i, std::uint32_t stride) const {
    const Point3* const sites = space_.points + tile.begin;
    std::uint32_t nearest = i;
    double least = infinite;
    for (const int step : {-1, 1, -2, -3, 3, -4}) {
      const std::uint32_t j = i + step * stride;  // wraps, if it is before the tile
      if (j >= tile.size) continue;
      const auto [x, y, z] = sites[j] - sites[i];
      const double distance = std::abs(x) + std::abs(y) + std::abs(z);
      nearest = distance < least ? j : nearest;
      least = std::min(least, distance);
    }
    if (nearest != i) {
      const Facet f = facet_at(Vertex{tile.begin + nearest});
      if (!is_free(mesh_, edge(f, 0))) return f;
    }
    return facet_of(solid_.handle);
  }

  // The solid is the union of the tetrahedra from its centre to its facets. The walk leaves each by
  // a side that v is beyond. Along the ray from the centre to v, that brings the facet's plane ever
  // nearer, since the solid is convex; so there is no cycle. It ends at a facet that v sees, or
  // with none in the tetrahedron that holds v.
  std::optional<Facet> walk(Vertex v, Facet f) {
    for (Edge entry = Edge::outside;; f = facet_of(entry)) {
      ++visits_;
      const std::array corners = {mesh_.corner(f, 0), mesh_.corner(f, 1), mesh_.corner(f, 2)};
      if (space_.sees(v, corners[0], corners[1], corners[2])) return f;
      // A facet at the centre has no tetrahedron, and is left by the opposite edge.
      auto k = static_cast<std::uint32_t>(std::ranges::find(corners, centre_) - corners.begin());
      if (k == 3) {
        const auto is_exit = [&](std::uint32_t side) {
          return edge(f, side) != entry &&
                 space_.sees(v, corners[(side + 2) % 3], corners[(side + 1) % 3], centre_);
        };
        k = is_exit(0) ? 0 : is_exit(1) ? 1 : is_exit(2) ? 2 : 3;
        if (k == 3) return std::nullopt;
      }
      entry = mesh_.twin(f, k);
    }
  }

  Facets mesh_;
  Solid solid_;
  Euclidean space_;
  HullSweep<Euclidean> front_;
  std::uint32_t first_;
  std::size_t next_slot_;   // slots are used in order, so that the early rounds fit the cache
  Buffer<Facet> facet_at_;  // for each site so far; only a hint, unless it is a vertex
  Vertex centre_{};         // a corner of the seed
  std::int64_t visits_ = 0;
};

}  // namespace

std::optional<Solid> refine(const Job& job, Facets mesh, const Point3* points,
                            std::span<const Tile<3>> tiles, std::int64_t budget) {
  Refiner refiner(job, mesh, points, tiles);
  std::int64_t credit = budget * static_cast<std::int64_t>(point_count(tiles)) / advance_divisor;
  const auto add_round = [&](const Tile<3>& tile, std::uint32_t stride) {
    job.control().checkpoint();
    for (std::uint32_t i = stride - 1; i < tile.size; i += 2 * stride) {
      refiner.add(tile, i, stride);
      credit += budget;
      if (refiner.visits() > credit) return false;
    }
    return true;
  };
  const std::uint32_t longest = std::ranges::max(tiles, {}, &Tile<3>::size).size;
  const std::uint32_t fine_stride = point_count(tiles) > most_in_cache ? first_fine_stride : 1;
  for (std::uint32_t stride = std::bit_floor(longest); stride > fine_stride; stride /= 2) {
    for (const Tile<3>& tile : tiles) {
      if (!add_round(tile, stride)) return std::nullopt;
    }
  }
  for (const Tile<3>& tile : tiles) {
    for (std::uint32_t stride = fine_stride; stride != 0; stride /= 2) {
      if (!add_round(tile, stride)) return std::nullopt;
    }
  }
  return refiner.solid();
}

}  // namespace naw::detail
