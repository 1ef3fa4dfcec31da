// The loops over triangles are written to be vectorised: they select, and never branch.
#include "query/sieve.hpp"

#include <algorithm>
#include <cmath>

namespace naw::detail {
namespace {

/// Either gives `b` for a NaN.
template <class T>
T lesser(T a, T b) {
  return a < b ? a : b;
}
template <class T>
T greater(T a, T b) {
  return a > b ? a : b;
}

}  // namespace

// in_cells() is an affine map but for two roundings, which move a place in a grid of 2^30 cells by
// 2^-22; making an offset below 4 a float moves it as much at most. Centres are taken to be whole
// numbers, and `stray` is how far they are from that. So the way from a centre to a corner, under 4
// along each axis, is off by e < stray + 2^-20, and the cross product of two such ways by under
// 16 e + 2 e^2. Working that out takes ten roundings of values below 64, of 2^-19 each.
CentreSieve::CentreSieve(const Grid& grid, const std::array<std::vector<double>, 2>& centres)
    : origin_{grid.west, grid.north},
      scale_{1 / grid.cell, -1 / grid.cell},
      counts_{static_cast<double>(grid.columns), static_cast<double>(grid.rows)} {
  double stray = 0;
  for (Axis axis = 0; axis < 2; ++axis) {
    double whole = 0;
    for (const double centre : centres[axis]) {
      stray = std::max(stray, std::abs(in_cells(axis, centre) - 0.5 - whole++));
    }
  }
  tolerance_ = static_cast<float>(20 * stray + 0x1p-14);
}

void CentreSieve::measure(Batch& batch, std::size_t count, std::array<Offsets, 2>& offsets) const {
  const CentreSieve grid = *this;  // which no store can then change
  for (std::size_t i = 0; i < count; ++i) {
#pragma GCC unroll 2
    for (Axis axis = 0; axis < 2; ++axis) {
      const double a = grid.in_cells(axis, batch.corners[0][i][axis]);
      const double b = grid.in_cells(axis, batch.corners[1][i][axis]);
      const double c = grid.in_cells(axis, batch.corners[2][i][axis]);
      const double from = lesser(lesser(a, b), c) + (0.5 - cell_slack);
      const double to = greater(greater(a, b), c) + (0.5 + cell_slack);
      const auto first = static_cast<std::int32_t>(lesser(greater(from, 0.0), grid.counts_[axis]));
      const auto end = static_cast<std::int32_t>(lesser(greater(to, 0.0), grid.counts_[axis]));
      const double centre = first + 0.5;
      const auto overhang = static_cast<float>(greater(-from, to - first - (side + 1)));
      batch.first[axis][i] = first;
      offsets[axis].corners[0][i] = static_cast<float>(a - centre);
      offsets[axis].corners[1][i] = static_cast<float>(b - centre);
      offsets[axis].corners[2][i] = static_cast<float>(c - centre);
      offsets[axis].centres[i] = static_cast<float>(end - first) * (overhang < 0 ? 1 : side + 1.0F);
    }
  }
}

// Twice the area between a centre and an edge is a part for its row less a part for its column.
// Rows run south, so the triangles are clockwise here.
std::uint32_t CentreSieve::bits_of(const std::array<Offsets, 2>& offsets, std::size_t i) const {
  constexpr float never = 0x1p20F;  // outweighs any area within a square
  const float columns = offsets[0].centres[i];
  const float rows = offsets[1].centres[i];
  std::array<std::array<float, 3>, side> of_row;
  std::array<std::array<float, 3>, side> of_column;
#pragma GCC unroll 3
  for (std::size_t k = 0; k < 3; ++k) {
    const float ax = offsets[0].corners[k][i];
    const float ay = offsets[1].corners[k][i];
    const float bx = offsets[0].corners[(k + 1) % 3][i];
    const float by = offsets[1].corners[(k + 1) % 3][i];
#pragma GCC unroll 4
    for (int n = 0; n < side; ++n) {
      const auto at = static_cast<float>(n);
      of_row[n][k] = (ay * bx - ax * by + tolerance_) + at * (ax - bx);
      of_column[n][k] = at * (ay - by);
      if (k != 0) continue;
      of_row[n][k] -= at < rows ? 0 : never;
      of_column[n][k] += at < columns ? 0 : never;
    }
  }
  std::uint32_t bits = 0;
#pragma GCC unroll 16
  for (int cell = 0; cell < side * side; ++cell) {
    const auto& row = of_row[cell / side];
    const auto& column = of_column[cell % side];
    const float least = lesser(lesser(row[0] - column[0], row[1] - column[1]), row[2] - column[2]);
    bits |= std::uint32_t{least >= 0} << cell;
  }
  bits = greater(columns, rows) > side ? too_large : bits;
  return lesser(columns, rows) > 0 ? bits : 0;
}

void CentreSieve::sift(Isa isa, Batch& batch, std::size_t count) const {
  run_wide(isa, [&batch, count, sieve = *this](auto /*width*/) {
    alignas(64) std::array<Offsets, 2> offsets;
    sieve.measure(batch, count, offsets);
    for (std::size_t i = 0; i < count; ++i) batch.bits[i] = sieve.bits_of(offsets, i);
  });
}

}  // namespace naw::detail
