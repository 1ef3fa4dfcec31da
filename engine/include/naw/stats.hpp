#pragma once

#include <chrono>
#include <cstddef>

namespace naw {

/// What one call did. The counts are the same on any thread count, but not in every release. Later
/// releases may add more fields.
struct Stats {
  using Seconds = std::chrono::duration<double>;

  Seconds cull{};    ///< Discarding points inside a hull.
  Seconds order{};   ///< Validating, partitioning, sorting and deduplicating.
  Seconds sweep{};   ///< Sweeping the tiles and merging them, which overlap.
  Seconds result{};  ///< Making the result's arrays.

  std::size_t culled_points = 0;
  std::size_t swept_points = 0;  ///< The distinct points that were left.
  std::size_t tiles = 0;

  [[nodiscard]] Seconds total() const noexcept { return cull + order + sweep + result; }
};

}  // namespace naw
