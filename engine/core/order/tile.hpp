#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <vector>

#include "predicates/point.hpp"
#include "runtime/job.hpp"

namespace naw::detail {

/// A cut of the tree that parts the tiles. Everything on its first side precedes everything on its
/// second in the lexicographic order that starts with `axis`.
/// It has no default values, so that arrays of tiles on the stack cost nothing to set up.
struct Seam {
  Axis axis;
  unsigned depth;
};

/// A run of distinct sites, in the lexicographic order that starts with `axis`.
template <std::size_t Dim>
struct Tile {
  std::uint32_t begin;
  std::uint32_t size;
  std::uint32_t rank;  ///< The distinct sites in all earlier tiles.
  Axis axis;
  Seam seam;     ///< Between the tile before and this one.
  Box<Dim> box;  ///< Holds the sites, not always tightly.

  /// What is left after the first `count` sites.
  [[nodiscard]] Tile after(std::uint32_t count) const {
    return {begin + count, size - count, rank + count, axis, seam, box};
  }
};

template <std::size_t Dim>
using Tiles = std::vector<Tile<Dim>>;

/// How tiles are shaped. Results have the same triangles for any values.
struct TileShape {
  /// The points sorted as one block. With their facets, they fit a core's second-level cache,
  /// even if another thread shares it.
  std::size_t block_points = 5120;
  /// No more than this is left uncut, since a large block is cheaper than another pass of cuts.
  std::size_t largest_block = 6 * block_points;
  /// The greatest width of a strip, in point spacings. Narrow strips sweep faster and have more
  /// seams.
  double strip_width = 4.2;
  /// The facets that a sweep may replace for each point before it stops and leaves the rest of the
  /// tile to another. That keeps every input within O(n log n).
  std::int64_t sweep_budget = 4;
  /// A block is bunched if its points share their buckets with more than so many on average. It is
  /// then cut into cells of about `bunched_points`, across which the density hardly changes.
  std::size_t most_bucket_mates = 12;
  std::size_t bunched_points = 256;
};

/// The tile whose seam is cut first: the shallowest, and of those the nearest the middle.
template <std::size_t Dim>
std::size_t root_seam(std::span<const Tile<Dim>> tiles) {
  const auto cost = [&](std::size_t i) {
    const std::size_t off_centre = std::max(2 * i, tiles.size()) - std::min(2 * i, tiles.size());
    return (std::uint64_t{tiles[i].seam.depth} << 32) + off_centre;
  };
  std::size_t best = 1;
  for (std::size_t i = 2; i < tiles.size(); ++i) {
    if (cost(i) < cost(best)) best = i;
  }
  return best;
}

template <std::size_t Dim>
std::size_t point_count(std::span<const Tile<Dim>> tiles) {
  return tiles.back().rank + tiles.back().size - tiles.front().rank;
}

/// Folds the tree of tiles: leaf(tiles) for the largest subtrees that are is_leaf(tiles) or single,
/// and merge(first, second, axis) at the seams above them. Depth first, so that most merges find
/// their facets still in cache.
template <std::size_t Dim, class IsLeaf, class Leaf, class Merge>
auto fold_subtrees(const Job& job, std::span<const Tile<Dim>> tiles, const IsLeaf& is_leaf,
                   const Leaf& leaf, const Merge& merge) -> decltype(leaf(tiles)) {
  if (tiles.size() == 1 || is_leaf(tiles)) return leaf(tiles);
  const std::size_t cut = root_seam(tiles);
  decltype(leaf(tiles)) first;
  decltype(first) second;
  job.fork_join(
      point_count(tiles),
      [&] { first = fold_subtrees(job, tiles.first(cut), is_leaf, leaf, merge); },
      [&] { second = fold_subtrees(job, tiles.subspan(cut), is_leaf, leaf, merge); });
  job.control().checkpoint();
  return merge(first, second, tiles[cut].seam.axis);
}

/// The same, down to sweep(tile) on single tiles.
template <std::size_t Dim, class Sweep, class Merge>
auto fold_tiles(const Job& job, std::span<const Tile<Dim>> tiles, const Sweep& sweep,
                const Merge& merge) {
  const auto leaf = [&](std::span<const Tile<Dim>> one) {
    job.control().advance(one[0].size);
    return sweep(one[0]);
  };
  return fold_subtrees(job, tiles, [](auto /*tiles*/) { return false; }, leaf, merge);
}

}  // namespace naw::detail
