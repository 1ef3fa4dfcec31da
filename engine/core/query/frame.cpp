#include "query/frame.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>

#include "query/common.hpp"

namespace naw::detail {
namespace {

/// Whole numbers below this, and their sums, are exact.
constexpr double most_exact = 0x1p52;

double reach_of(const Bounds& box) {
  return std::max({-box.min_x, -box.min_y, box.max_x, box.max_y});
}

/// The line at or before the place, or after it if `way` is 1. One within rounding counts as at it.
std::int64_t line_beyond(const GridLines& lines, double place, int way, double rounding) {
  const std::int64_t nearest = lines.nearest_line(place);
  return (place - lines.line(nearest)) * way > rounding ? nearest + way : nearest;
}

/// A corner at a multiple of the cell is on the usual lines, which a window shares with its whole.
std::pair<GridLines, std::int64_t> lines_through(double corner, double cell) {
  const GridLines usual(0, cell);
  const std::int64_t number = std::abs(corner / cell) < most_exact ? usual.nearest_line(corner) : 0;
  if (usual.line(number) == corner) return {usual, number};
  return {GridLines(corner, cell), 0};
}

}  // namespace

GridLines::GridLines(double origin, double step) : origin_(origin), step_(step) {
  constexpr int most_exact_decimals = 22;
  double scale = 1;
  for (int decimals = 0; decimals <= most_exact_decimals; ++decimals, scale *= 10) {
    whole_origin_ = std::round(origin * scale);
    whole_step_ = std::round(step * scale);
    if (whole_origin_ / scale != origin || whole_step_ / scale != step) continue;
    scale_ = scale;
    return;
  }
}

double GridLines::at(std::int64_t half_steps) const {
  const auto halves = static_cast<double>(half_steps);
  const double offset = halves * whole_step_;
  if (scale_ > 0 && std::max(std::abs(offset), 2 * std::abs(whole_origin_)) < most_exact) {
    return (2 * whole_origin_ + offset) / (2 * scale_) + 0.0;
  }
  return origin_ + halves / 2 * step_ + 0.0;
}

std::int64_t GridLines::nearest_line(double place) const {
  return std::llround((place - origin_) / step_);
}

void check_grid(double columns, double rows, double reach, double cell, std::size_t most) {
  require_argument(std::isnormal(cell) && cell > 0, "the cell size must be a positive number");
  if (!(columns * rows <= static_cast<double>(most))) {
    char message[200];
    std::snprintf(
        message, sizeof message,
        "a cell size of %g would make a grid of %.15g by %.15g cells, and the limit is %zu cells",
        cell, columns, rows, most);
    throw Error(ErrorCode::invalid_argument, message);
  }
  require_argument(reach / cell <= most_cells_from_origin && std::isfinite(2 * reach),
                   "the cells are too small for coordinates of this size to tell them apart");
}

double rounding_in(const Bounds& box, double cell) {
  return 0x1p-49 * std::min(reach_of(box), most_cells_from_origin * cell);
}

GridFrame GridFrame::over(const Bounds& box, double cell, std::array<double, 2> origin,
                          std::size_t most_cells) {
  const double reach = std::max({reach_of(box), std::abs(origin[0]), std::abs(origin[1])});
  // First by no more cells than there will be, so that the lines' numbers are known to fit.
  const auto at_least = [&](double low, double high) {
    return std::max(std::floor(high / cell - low / cell), 1.0);
  };
  check_grid(at_least(box.min_x, box.max_x), at_least(box.min_y, box.max_y), reach, cell,
             most_cells);

  const double rounding = rounding_in(box, cell);
  GridFrame frame{.x = {origin[0], cell}, .y = {origin[1], cell}, .cell = cell};
  frame.west = line_beyond(frame.x, box.min_x, -1, rounding);
  frame.north = line_beyond(frame.y, box.max_y, 1, rounding);
  frame.columns =
      std::max<std::int64_t>(line_beyond(frame.x, box.max_x, 1, rounding) - frame.west, 1);
  frame.rows =
      std::max<std::int64_t>(frame.north - line_beyond(frame.y, box.min_y, -1, rounding), 1);
  check_grid(static_cast<double>(frame.columns), static_cast<double>(frame.rows), reach, cell,
             most_cells);
  return frame;
}

GridFrame GridFrame::of(const Grid& grid) {
  const auto [x, west] = lines_through(grid.west, grid.cell);
  const auto [y, north] = lines_through(grid.north, grid.cell);
  return {x, y, west, north, grid.cell, grid.columns, grid.rows};
}

GridFrame GridFrame::window(const Window& part) const {
  return {x,
          y,
          west + static_cast<std::int64_t>(part.column),
          north - static_cast<std::int64_t>(part.row),
          cell,
          part.columns,
          part.rows};
}

}  // namespace naw::detail
