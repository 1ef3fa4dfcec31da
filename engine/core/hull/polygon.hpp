#pragma once

#include <cstdint>
#include <vector>

#include "order/tiling.hpp"

namespace naw::detail {

/// The sweep in two dimensions, which is Andrew's monotone chain. Of distinct points in sweep
/// order, it returns the corners of their hull, from the first and turning as is_left(a, b, c)
/// says.
template <class IsLeft>
std::vector<std::uint32_t> corners_of_sorted(const std::vector<std::uint32_t>& ids,
                                             const IsLeft& is_left) {
  if (ids.size() < 3) return ids;
  std::vector<std::uint32_t> loop(2 * ids.size());
  std::size_t size = 0;
  const auto add_side = [&](auto first, const auto& last) {
    const std::size_t floor = size + 2;
    for (; first != last; ++first) {
      while (size >= floor && !is_left(loop[size - 2], loop[size - 1], *first)) --size;
      loop[size++] = *first;
    }
    --size;  // the other side starts with it
  };
  add_side(ids.begin(), ids.end());
  add_side(ids.rbegin(), ids.rend());
  loop.resize(size);
  return loop;
}

/// The rows of the corners of the planar hull, counter-clockwise from the least. It sweeps each
/// tile, and then the corners of the tiles.
std::vector<std::uint32_t> convex_polygon(const Job& job, const Tiling<2>& tiling);

}  // namespace naw::detail
