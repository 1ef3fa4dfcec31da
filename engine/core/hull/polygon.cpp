#include "hull/polygon.hpp"

#include <algorithm>
#include <iterator>
#include <numeric>

#include "predicates/box_filter.hpp"

namespace naw::detail {
namespace {

using Ids = std::vector<std::uint32_t>;

Ids corners_in_box(const Point2* points, const Ids& sorted, const Box<2>& box) {
  return corners_of_sorted(sorted, [points, filter = PlaneFilter(box)](auto a, auto b, auto c) {
    return filter.is_left(points[a], points[b], points[c]);
  });
}

/// Puts the corners of a convex polygon in order. Each way round from the least, they already are.
template <class Less>
Ids sorted_loop(Ids loop, const Less& less) {
  std::rotate(loop.begin(), std::ranges::min_element(loop, less), loop.end());
  const auto last = std::ranges::max_element(loop, less);
  Ids sorted(loop.size());
  std::merge(loop.begin(), last, loop.rbegin(), std::make_reverse_iterator(last), sorted.begin(),
             less);
  return sorted;
}

}  // namespace

Ids convex_polygon(const Job& job, const Tiling<2>& tiling) {
  const Sites<2> sites = tiling.storage.sites();
  if (tiling.tiles.empty()) return {};
  const auto less = [points = sites.points](std::uint32_t a, std::uint32_t b) {
    return precedes(points[a], points[b]);
  };
  const auto of_tile = [&](const Tile<2>& tile) {
    Ids ids(tile.size);
    std::iota(ids.begin(), ids.end(), tile.begin);
    return sorted_loop(corners_in_box(sites.points, ids, tile.box), less);
  };
  const auto of_both = [&](const Ids& first, const Ids& second, Axis /*axis*/) {
    Ids both(first.size() + second.size());
    std::ranges::merge(first, second, both.begin(), less);
    return both;
  };
  const Ids candidates = fold_tiles<2>(job, tiling.tiles, of_tile, of_both);
  Box<2> box = Box<2>::empty();
  for (const Tile<2>& tile : tiling.tiles) box = box.joined(tile.box);
  Ids corners = corners_in_box(sites.points, candidates, box);
  for (std::uint32_t& corner : corners) corner = sites.rows[corner];
  return corners;
}

}  // namespace naw::detail
