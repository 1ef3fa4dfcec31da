// Where a raster's lines and centres are. A cell of 0.1 means a tenth, which no double is, so each
// place is worked out in decimal from its number and rounded once. It is then the very double that
// a file's "500000.05" reads as, and is the same in every window of the raster.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include <naw/query.hpp>

namespace naw::detail {

/// The lines at `origin` plus whole multiples of `step`.
class GridLines {
 public:
  GridLines() = default;
  GridLines(double origin, double step);

  [[nodiscard]] double line(std::int64_t number) const { return at(2 * number); }
  /// Between that line and the next.
  [[nodiscard]] double centre(std::int64_t number) const { return at(2 * number + 1); }
  /// The number of the line nearest a place, which must be within 2^52 steps.
  [[nodiscard]] std::int64_t nearest_line(double place) const;

 private:
  [[nodiscard]] double at(std::int64_t half_steps) const;

  double origin_ = 0;
  double step_ = 1;
  /// The power of ten that makes both whole, or 0 if none does; and both, times that.
  double scale_ = 0;
  double whole_origin_ = 0;
  double whole_step_ = 0;
};

/// A rectangle of a grid's cells.
struct Window {
  std::size_t column = 0;
  std::size_t row = 0;
  std::size_t columns = 0;
  std::size_t rows = 0;

  [[nodiscard]] std::size_t size() const { return columns * rows; }
};

/// A Grid, with its place among the lines of each axis.
struct GridFrame {
  GridLines x, y;
  /// The numbers of the lines at its edges.
  std::int64_t west = 0;
  std::int64_t north = 0;
  double cell = 1;
  std::size_t columns = 0;
  std::size_t rows = 0;

  /// The smallest with lines through `origin` that covers the box, to within rounding. Refuses one
  /// of more than `most_cells`, and says how large it would have been.
  static GridFrame over(const Bounds& box, double cell, std::array<double, 2> origin,
                        std::size_t most_cells);
  static GridFrame of(const Grid& grid);

  [[nodiscard]] double centre_x(std::size_t column) const {
    return x.centre(west + static_cast<std::int64_t>(column));
  }
  [[nodiscard]] double centre_y(std::size_t row) const {
    return y.centre(north - 1 - static_cast<std::int64_t>(row));
  }
  [[nodiscard]] double south() const { return y.line(north - static_cast<std::int64_t>(rows)); }
  [[nodiscard]] Grid grid() const { return {x.line(west), y.line(north), cell, columns, rows}; }
  [[nodiscard]] GridFrame window(const Window& part) const;
};

/// Rounding then moves a place by far less than a cell.
inline constexpr double most_cells_from_origin = 0x1p40;

/// Fails unless doubles of that `reach` can tell the cells apart, and there are `most` at most.
void check_grid(double columns, double rows, double reach, double cell, std::size_t most);

/// How far the rounding of coordinates in this box can move a point that was meant to be at a line
/// or a centre: eight units in the last place or more, but a small part of a cell.
double rounding_in(const Bounds& box, double cell);

}  // namespace naw::detail
