#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include <naw/query.hpp>

namespace naw::detail {

/// A whole Voronoi diagram, as a graph. The vertex naw::none is at infinity.
struct Dual {
  /// One for each empty circle, however many points are on it. Circles that differ only by
  /// rounding share one where a closed region would otherwise cross itself.
  std::vector<std::array<double, 2>> vertices;
  /// For each ridge, the two rows that it lies between.
  std::vector<std::array<std::uint32_t, 2>> ridge_rows;
  /// For each ridge, its two vertices. If one is at infinity, it is the first.
  std::vector<std::array<std::uint32_t, 2>> ridge_ends;
  /// Each row's vertices, counter-clockwise. Duplicates and skipped rows have none.
  RowLists<std::uint32_t> regions;
};

Dual dual_of(const Triangulation& mesh, Points2 points, const Options& options);

}  // namespace naw::detail
