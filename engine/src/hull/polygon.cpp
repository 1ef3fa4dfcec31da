// The sweep in two dimensions, which is Andrew's monotone chain: first on each tile, and then on
// the corners of the tiles.
#include "hull/polygon.hpp"

#include <numeric>

#include "predicates/box_filter.hpp"

namespace naw::detail {
namespace {

using Ids = std::vector<std::uint32_t>;

Ids corners_of_sorted(const Point2* points, const Ids& ids, const PlaneFilter& filter) {
  if (ids.size() < 3) return ids;
  Ids loop;
  const auto add_side = [&](auto first, auto last) {
    const std::size_t floor = loop.size() + 2;
    for (; first != last; ++first) {
      while (loop.size() >= floor &&
             !filter.is_left(points[loop.end()[-2]], points[loop.back()], points[*first])) {
        loop.pop_back();
      }
      loop.push_back(*first);
    }
    loop.pop_back();  // the other side starts with it
  };
  add_side(ids.begin(), ids.end());
  add_side(ids.rbegin(), ids.rend());
  return loop;
}

}  // namespace

Ids convex_polygon(const Job& job, const Tiling<2>& tiling) {
  const Sites<2> sites = tiling.storage.sites();
  std::vector<Ids> parts(tiling.tiles.size());
  job.for_each(parts.size(), [&](std::size_t i) {
    const Tile<2>& tile = tiling.tiles[i];
    Ids ids(tile.size);
    std::iota(ids.begin(), ids.end(), tile.begin);
    parts[i] = corners_of_sorted(sites.points, ids, PlaneFilter(tile.box));
  });

  Ids candidates;
  Box<2> box = Box<2>::empty();
  for (std::size_t i = 0; i < parts.size(); ++i) {
    candidates.insert(candidates.end(), parts[i].begin(), parts[i].end());
    box = box.joined(tiling.tiles[i].box);
  }
  job.sort(candidates, [&](std::uint32_t a, std::uint32_t b) {
    return precedes(sites.points[a], sites.points[b]);
  });
  Ids corners = corners_of_sorted(sites.points, candidates, PlaneFilter(box));
  for (std::uint32_t& corner : corners) corner = sites.rows[corner];
  return corners;
}

}  // namespace naw::detail
