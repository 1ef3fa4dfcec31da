// Each triangle paints the cell centres that it holds, by exact tests, so there are no cracks. A
// centre on a shared edge is painted twice, with the same value.
#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdio>
#include <utility>

#include "query/barycentric.hpp"

namespace naw {
namespace {

using detail::Point2;
using detail::require_argument;

// Rounding then moves a place by far less than the slack, in cells, that ranges of cells are given.
constexpr double most_cells_from_origin = 0x1p40;
constexpr double slack = 0x1p-8;

void check_grid(double columns, double rows, double reach, double cell) {
  require_argument(std::isnormal(cell) && cell > 0, "the cell size must be a positive number");
  if (!(columns * rows <= max_grid_cells)) {
    char message[200];
    std::snprintf(
        message, sizeof message,
        "a cell size of %g would make a grid of %.15g by %.15g cells, and the limit is %zu cells",
        cell, columns, rows, max_grid_cells);
    throw Error(ErrorCode::invalid_argument, message);
  }
  require_argument(reach / cell <= most_cells_from_origin && std::isfinite(2 * reach),
                   "the cells are too small for coordinates of this size to tell them apart");
}

class Painter {
 public:
  Painter(const Grid& grid, std::span<const double> heights, double* cells)
      : grid_(grid), per_cell_(1 / grid.cell), heights_(heights), cells_(cells) {}

  void paint(const Triangle& triangle, const std::array<Point2, 3>& corners) const {
    const auto box = detail::Box<2>::around(corners.data(), 3);
    const auto all_columns =
        centres_in(box.low[0] - grid_.west, box.high[0] - grid_.west, grid_.columns);
    const auto rows = centres_in(grid_.north - box.high[1], grid_.north - box.low[1], grid_.rows);
    const bool narrow = all_columns.second < all_columns.first + 4;
    for (std::size_t row = rows.first; row < rows.second; ++row) {
      const double y = grid_.centre_y(row);
      const auto columns = narrow ? all_columns : columns_at(corners, y, all_columns);
      for (std::size_t column = columns.first; column < columns.second; ++column) {
        const detail::Barycentric place(corners, {grid_.centre_x(column), y});
        if (!place.is_inside()) continue;
        std::atomic_ref(cells_[row * grid_.columns + column])
            .store(place.height(triangle, heights_), std::memory_order_relaxed);
      }
    }
  }

 private:
  using Range = std::pair<std::size_t, std::size_t>;

  /// The cells whose centres may lie between two distances from the grid's edge.
  [[nodiscard]] Range centres_in(double from, double to, std::size_t count) const {
    const auto passed = [&](double place) {
      return static_cast<std::size_t>(static_cast<std::int64_t>(
          place > 0 ? std::min(place, static_cast<double>(static_cast<std::int64_t>(count))) : 0));
    };
    return {passed(from * per_cell_ + (0.5 - slack)), passed(to * per_cell_ + (0.5 + slack))};
  }

  [[nodiscard]] Range columns_at(const std::array<Point2, 3>& corners, double y, Range all) const {
    const auto [from, to] = detail::crossing(corners, y);
    const double reach =
        std::max({std::abs(corners[0][0]), std::abs(corners[1][0]), std::abs(corners[2][0])});
    const double height =
        std::abs(corners[0][1] - corners[1][1]) + std::abs(corners[1][1] - corners[2][1]);
    if (reach * per_cell_ > most_cells_from_origin || !std::isfinite(2 * reach + height))
      return all;
    return centres_in(from - grid_.west, to - grid_.west, grid_.columns);
  }

  Grid grid_;
  double per_cell_;
  std::span<const double> heights_;
  double* cells_;
};

}  // namespace

double Grid::centre_x(std::size_t column) const noexcept {
  return west + (static_cast<double>(column) + 0.5) * cell;
}

double Grid::centre_y(std::size_t row) const noexcept {
  return north - (static_cast<double>(row) + 0.5) * cell;
}

Bounds bounds_of(const Triangulation& mesh, Points2 points) {
  detail::require_points_of(mesh, points);
  require_argument(mesh.dimension() >= 0, "there are no points");
  return detail::run_query({}, 0, 0, [&](const detail::Job& /*job*/) {
    auto box = detail::Box<2>::empty();
    for (const std::uint32_t row : mesh.boundary()) box = box.joined({points[row], points[row]});
    return Bounds{box.low[0], box.low[1], box.high[0], box.high[1]};
  });
}

Grid grid_over(const Triangulation& mesh, Points2 points, double cell) {
  return detail::run_query({}, 0, 0, [&](const detail::Job& /*job*/) {
    const auto [min_x, min_y, max_x, max_y] = bounds_of(mesh, points);
    const double west = std::floor(min_x / cell);
    const double north = std::ceil(max_y / cell);
    const double columns = std::max(std::ceil(max_x / cell) - west, 1.0);
    const double rows = std::max(north - std::floor(min_y / cell), 1.0);
    check_grid(columns, rows, std::max({-min_x, -min_y, max_x, max_y}), cell);
    return Grid{west * cell + 0.0, north * cell + 0.0, cell, static_cast<std::size_t>(columns),
                static_cast<std::size_t>(rows)};
  });
}

std::vector<double> rasterize(const Submesh& mesh, Points2 points, std::span<const double> heights,
                              const Grid& grid, double outside, const Options& options) {
  detail::require_points_of(mesh.whole(), points);
  detail::require_one_per_row(mesh.whole(), heights.size(), "heights");
  require_argument(detail::is_finite<2>({grid.west, grid.north}),
                   "the grid's corner is not finite");
  check_grid(static_cast<double>(grid.columns), static_cast<double>(grid.rows),
             std::max(std::abs(grid.west), std::abs(grid.north)), grid.cell);

  const std::size_t size = grid.columns * grid.rows;
  return detail::run_query(
      options, points.size() + size / 8, mesh.triangles().size(), [&](const detail::Job& job) {
        std::vector<double> cells(size, outside);
        if (size == 0) return cells;
        const Painter painter(grid, heights, cells.data());
        const auto triangles = mesh.triangles();
        constexpr std::size_t per_task = 1024;
        constexpr std::size_t ahead = 12;  // rows are scattered in memory
        job.for_each((triangles.size() + per_task - 1) / per_task, [&](std::size_t task) {
          for (std::size_t t = task * per_task;
               t < std::min(triangles.size(), (task + 1) * per_task); ++t) {
            for (const std::size_t row : triangles[std::min(t + ahead, triangles.size() - 1)]) {
              __builtin_prefetch(static_cast<const char*>(points.data()) + row * points.stride());
              __builtin_prefetch(&heights[row]);
            }
            painter.paint(triangles[t], detail::corners_of(triangles[t], points));
          }
          job.control().advance(per_task);
        });
        return cells;
      });
}

}  // namespace naw
