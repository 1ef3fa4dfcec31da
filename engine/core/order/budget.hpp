#pragma once

#include <cstdint>

#include "order/tile.hpp"

namespace naw::detail {

/// Covers a tile with sweeps that may each stop early, and merges their pieces in a balanced tree.
/// `sweep(tile, swept)` returns a piece for the first `swept` points.
template <std::size_t Dim, class Sweep, class Merge>
auto sweep_in_runs(Tile<Dim> rest, const Sweep& sweep, const Merge& merge) {
  // Up to 2^levels runs from the front of the rest.
  const auto take = [&](const auto& self, unsigned levels) -> decltype(sweep(rest, rest.size)) {
    std::uint32_t swept = 0;
    auto piece = sweep(rest, swept);
    rest = rest.after(swept);
    for (unsigned level = 0; level < levels && rest.size != 0; ++level) {
      auto later = self(self, level);
      piece = merge(piece, later, rest.axis);
    }
    return piece;
  };
  return take(take, 32);
}

}  // namespace naw::detail
