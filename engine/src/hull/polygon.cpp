#include "hull/polygon.hpp"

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

}  // namespace

Ids convex_polygon(const Job& job, const Tiling<2>& tiling) {
  const Sites<2> sites = tiling.storage.sites();
  std::vector<Ids> parts(tiling.tiles.size());
  job.for_each(parts.size(), [&](std::size_t i) {
    const Tile<2>& tile = tiling.tiles[i];
    Ids ids(tile.size);
    std::iota(ids.begin(), ids.end(), tile.begin);
    parts[i] = corners_in_box(sites.points, ids, tile.box);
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
  Ids corners = corners_in_box(sites.points, candidates, box);
  for (std::uint32_t& corner : corners) corner = sites.rows[corner];
  return corners;
}

}  // namespace naw::detail
