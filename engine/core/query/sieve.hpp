#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include <naw/query.hpp>

#include "predicates/point.hpp"
#include "runtime/isa.hpp"

namespace naw::detail {

/// In cells, what ranges of them are widened by: more than rounding can move a place.
inline constexpr double cell_slack = 0x1p-8;

/// Finds the centres that small triangles may hold, in float32 lanes. It never misses one, and
/// seldom names one too many.
class CentreSieve {
 public:
  /// Each triangle is tried on a square of this many cells a side.
  static constexpr int side = 4;
  /// Instead of bits, for a triangle that may hold centres and does not fit the square.
  static constexpr std::uint32_t too_large = 1U << side * side;

  struct Batch {
    /// With an Interpolator's own, it stays in the first-level cache.
    static constexpr std::size_t most = 128;
    template <class T>
    using Each = std::array<T, most>;

    alignas(64) std::array<Each<Point2>, 3> corners;
    /// The column and the row at which the square starts.
    std::array<Each<std::int32_t>, 2> first;
    /// Bit side * r + c is for the cell r rows and c columns on from there.
    Each<std::uint32_t> bits;
  };

  /// `centres` are the x of each column and the y of each row.
  CentreSieve(const Grid& grid, const std::array<std::vector<double>, 2>& centres);

  /// Fills in the batch from the corners of its first `count` triangles.
  void sift(Isa isa, Batch& batch, std::size_t count) const;

 private:
  /// Triangles along one axis, in cells from the first centre of their squares.
  struct Offsets {
    std::array<Batch::Each<float>, 3> corners;
    /// The centres within each one's range; more than `side` if it has any and does not fit.
    Batch::Each<float> centres;
  };

  [[nodiscard]] double in_cells(Axis axis, double place) const {
    return (place - origin_[axis]) * scale_[axis];
  }
  void measure(Batch& batch, std::size_t count, std::array<Offsets, 2>& offsets) const;
  [[nodiscard]] std::uint32_t bits_of(const std::array<Offsets, 2>& offsets, std::size_t i) const;

  Point2 origin_;
  Point2 scale_;
  Point2 counts_;
  float tolerance_;
};

}  // namespace naw::detail
