#include "hull/slices.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include "hull/polygon.hpp"
#include "predicates/box_filter.hpp"

namespace naw::detail {
namespace {

// A smaller slice is mostly corners.
constexpr std::uint32_t least_slice = 8;

/// The corners among the sites from `begin` to `end`, ascending.
std::vector<std::uint32_t> slice_corners(const Point3* points, const Tile<3>& tile,
                                         std::uint32_t begin, std::uint32_t end) {
  std::vector<std::uint32_t> ids(end - begin);
  std::iota(ids.begin(), ids.end(), begin);
  const auto flat = [&](const Point3& p) { return seen_along(tile.axis, p); };
  const PlaneFilter filter({flat(tile.box.low), flat(tile.box.high)});
  ids = corners_of_sorted(ids, [&](auto a, auto b, auto c) {
    return filter.is_left(flat(points[a]), flat(points[b]), flat(points[c]));
  });
  std::sort(ids.begin(), ids.end());
  return ids;
}

void thin_tile(const Sites<3> sites, Tile<3>& tile) {
  const std::uint32_t last = tile.begin + tile.size;
  std::uint32_t kept = tile.begin;
  const auto keep = [&](std::uint32_t i) { sites.set(kept++, sites.points[i], sites.rows[i]); };
  for (std::uint32_t begin = tile.begin, end = begin; begin < last; begin = end) {
    while (end < last && sites.points[end][tile.axis] == sites.points[begin][tile.axis]) ++end;
    if (end - begin >= least_slice) {
      std::ranges::for_each(slice_corners(sites.points, tile, begin, end), keep);
    } else if (kept == begin) {
      kept = end;
    } else {
      for (std::uint32_t i = begin; i < end; ++i) keep(i);
    }
  }
  tile.size = kept - tile.begin;
}

}  // namespace

std::size_t thin_slices(const Job& job, Tiling<3>& tiling) {
  (tiling.distinct < Job::chunk ? job.serial() : job)
      .for_each(tiling.tiles.size(),
                [&](std::size_t t) { thin_tile(tiling.storage.sites(), tiling.tiles[t]); });
  const std::size_t before = tiling.distinct;
  tiling.rank_tiles();
  return before - tiling.distinct;
}

}  // namespace naw::detail
