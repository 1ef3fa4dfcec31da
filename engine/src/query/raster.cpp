// Each triangle paints the cell centres that it holds, by exact tests, so there are no cracks. A
// centre on a shared edge is painted twice, with the same value.
#include "query/raster.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <cmath>
#include <utility>
#include <vector>

#include "query/barycentric.hpp"

namespace naw {
namespace {

using detail::GridFrame;
using detail::Point2;
using detail::require_argument;

/// In cells, what ranges of them are widened by: more than rounding can move a place.
constexpr double slack = 0x1p-8;

/// A centre that is within rounding of an edge of the rim, and the height of the edge there.
struct RimCell {
  std::size_t cell;
  double distance;
  double height;
};

class Painter {
 public:
  Painter(const GridFrame& frame, std::span<const double> heights, double* cells)
      : grid_(frame.grid()), per_cell_(1 / frame.cell), heights_(heights), cells_(cells) {
    centres_[0].reserve(frame.columns);
    centres_[1].reserve(frame.rows);
    for (std::size_t c = 0; c < frame.columns; ++c) centres_[0].push_back(frame.centre_x(c));
    for (std::size_t r = 0; r < frame.rows; ++r) centres_[1].push_back(frame.centre_y(r));
  }

  void paint(Triangle triangle, std::array<Point2, 3> corners) const {
    const auto box = detail::Box<2>::around(corners.data(), 3);
    const Range all_columns = centres_in(0, box.low[0], box.high[0]);
    const Range rows = centres_in(1, box.low[1], box.high[1]);
    if (all_columns.first >= all_columns.second || rows.first >= rows.second) return;
    detail::start_at_least(triangle, corners);
    const bool narrow = all_columns.second < all_columns.first + 4;
    for (std::size_t row = rows.first; row < rows.second; ++row) {
      const double y = centres_[1][row];
      const auto columns = narrow ? all_columns : columns_at(corners, y, all_columns);
      for (std::size_t column = columns.first; column < columns.second; ++column) {
        const detail::Barycentric place(corners, {centres_[0][column], y});
        if (!place.is_inside()) continue;
        std::atomic_ref(cells_[row * grid_.columns + column])
            .store(place.height(triangle, heights_), std::memory_order_relaxed);
      }
    }
  }

  /// Follows an edge along its longer axis, and adds the centres that it passes within `rounding`.
  void trace(std::uint32_t from, std::uint32_t to, const Points2& points, double rounding,
             std::vector<RimCell>& found) const {
    const Point2 a = points[from];
    const Point2 b = points[to];
    const Point2 step = {b[0] - a[0], b[1] - a[1]};
    const detail::Axis along = std::abs(step[0]) >= std::abs(step[1]) ? 0 : 1;
    const detail::Axis across = 1 - along;
    const auto [low, high] = std::minmax(a[along], b[along]);
    const Range range = centres_in(along, low, high);
    for (std::size_t i = range.first; i < range.second; ++i) {
      const double nearest = std::clamp(centres_[along][i], low, high);
      const double share = (nearest - a[along]) / step[along];
      const double beside = share == 1 ? b[across] : a[across] + share * step[across];
      const auto [j, end] = centres_in(across, beside, beside);
      if (j >= end) continue;
      const double distance =
          std::max(std::abs(centres_[along][i] - nearest), std::abs(centres_[across][j] - beside));
      if (!(distance <= rounding)) continue;
      const double height = share == 0   ? heights_[from]
                            : share == 1 ? heights_[to]
                                         : std::lerp(heights_[from], heights_[to], share);
      found.push_back(
          {along == 0 ? j * grid_.columns + i : i * grid_.columns + j, distance, height});
    }
  }

 private:
  using Range = std::pair<std::size_t, std::size_t>;

  /// The columns or rows whose centres may lie between two coordinates.
  [[nodiscard]] Range centres_in(detail::Axis axis, double low, double high) const {
    const double from = axis == 0 ? low - grid_.west : grid_.north - high;
    const double to = axis == 0 ? high - grid_.west : grid_.north - low;
    const auto count = static_cast<double>(static_cast<std::int64_t>(centres_[axis].size()));
    const auto passed = [&](double place) {
      return static_cast<std::size_t>(
          static_cast<std::int64_t>(place > 0 ? std::min(place, count) : 0));
    };
    return {passed(from * per_cell_ + (0.5 - slack)), passed(to * per_cell_ + (0.5 + slack))};
  }

  [[nodiscard]] Range columns_at(const std::array<Point2, 3>& corners, double y, Range all) const {
    const auto [from, to] = detail::crossing(corners, y);
    const double reach =
        std::max({std::abs(corners[0][0]), std::abs(corners[1][0]), std::abs(corners[2][0])});
    const double height =
        std::abs(corners[0][1] - corners[1][1]) + std::abs(corners[1][1] - corners[2][1]);
    if (reach * per_cell_ > detail::most_cells_from_origin || !std::isfinite(2 * reach + height))
      return all;
    return centres_in(0, from, to);
  }

  Grid grid_;
  double per_cell_;
  std::array<std::vector<double>, 2> centres_;
  std::span<const double> heights_;
  double* cells_;
};

/// Of several edges near a centre, the nearest counts. The height's bits settle a tie.
void paint_rim(const detail::Job& job, const Painter& painter, const Submesh& mesh, Points2 points,
               double rounding, std::span<double> cells) {
  const auto triangles = mesh.triangles();
  const auto neighbors = mesh.neighbors();
  std::vector<std::vector<RimCell>> parts(detail::Job::chunk_count(triangles.size()));
  job.for_indices(triangles.size(), [&](std::size_t t) {
    for (std::size_t k = 0; k < 3; ++k) {
      if (neighbors[t][k] != none) continue;
      painter.trace(triangles[t][(k + 1) % 3], triangles[t][(k + 2) % 3], points, rounding,
                    parts[t / detail::Job::chunk]);
    }
  });
  std::vector<RimCell> all;
  for (const auto& part : parts) all.insert(all.end(), part.begin(), part.end());
  std::ranges::sort(all, [](const RimCell& a, const RimCell& b) {
    return a.distance != b.distance
               ? a.distance > b.distance
               : std::bit_cast<std::uint64_t>(a.height) > std::bit_cast<std::uint64_t>(b.height);
  });
  for (const RimCell& rim : all) cells[rim.cell] = rim.height;
}

}  // namespace

void detail::paint(const Submesh& mesh, Points2 points, std::span<const double> heights,
                   const GridFrame& frame, double rounding, std::span<double> cells,
                   const Options& options) {
  const auto triangles = mesh.triangles();
  run_query(options, points.size() + cells.size() / 8, triangles.size(), [&](const Job& job) {
    if (cells.empty()) return true;
    const Painter painter(frame, heights, cells.data());
    // First, so that a triangle which holds the centre has the last word.
    paint_rim(job, painter, mesh, points, rounding, cells);
    // Fewer where they are large, so that a task stays short.
    const std::size_t per_task =
        std::clamp<std::size_t>(triangles.size() * 16384 / cells.size(), 1, 1024);
    constexpr std::size_t ahead = 12;  // rows are scattered in memory
    job.for_each((triangles.size() + per_task - 1) / per_task, [&](std::size_t task) {
      for (std::size_t t = task * per_task; t < std::min(triangles.size(), (task + 1) * per_task);
           ++t) {
        for (const std::size_t row : triangles[std::min(t + ahead, triangles.size() - 1)]) {
          __builtin_prefetch(static_cast<const char*>(points.data()) + row * points.stride());
          __builtin_prefetch(&heights[row]);
        }
        painter.paint(triangles[t], corners_of(triangles[t], points));
      }
      job.control().advance(per_task);
    });
    return true;
  });
}

double Grid::centre_x(std::size_t column) const noexcept {
  return GridFrame::of(*this).centre_x(column);
}

double Grid::centre_y(std::size_t row) const noexcept { return GridFrame::of(*this).centre_y(row); }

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
    return GridFrame::over(bounds_of(mesh, points), cell, {}, max_grid_cells).grid();
  });
}

std::vector<double> rasterize(const Submesh& mesh, Points2 points, std::span<const double> heights,
                              const Grid& grid, double outside, const Options& options) {
  detail::require_points_of(mesh.whole(), points);
  detail::require_one_per_row(mesh.whole(), heights.size(), "heights");
  require_argument(detail::is_finite<2>({grid.west, grid.north}),
                   "the grid's corner is not finite");
  return detail::run_query({}, 0, 0, [&](const detail::Job& /*job*/) {
    detail::check_grid(static_cast<double>(grid.columns), static_cast<double>(grid.rows),
                       std::max(std::abs(grid.west), std::abs(grid.north)), grid.cell,
                       max_grid_cells);
    const Bounds box = mesh.whole().dimension() < 0 ? Bounds{} : bounds_of(mesh.whole(), points);
    std::vector<double> cells(grid.columns * grid.rows, outside);
    detail::paint(mesh, points, heights, GridFrame::of(grid), detail::rounding_in(box, grid.cell),
                  cells, options);
    return cells;
  });
}

}  // namespace naw
