// Each triangle offers the centres that it may hold to an Interpolator, which decides exactly, so
// there are no cracks. A centre on a shared edge is painted twice, with the same value.
#include "query/raster.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>
#include <vector>

#include "query/filled.hpp"
#include "query/interpolator.hpp"
#include "query/natural.hpp"
#include "query/sieve.hpp"

namespace naw {
namespace {

using detail::cell_slack;
using detail::CentreSieve;
using detail::GridFrame;
using detail::Point2;
using detail::require_argument;

/// A centre that is within rounding of an edge of the rim, and the height of the edge there.
struct RimCell {
  std::size_t cell;
  double distance;
  double height;
};

std::array<std::vector<double>, 2> centres_of(const GridFrame& frame) {
  std::array centres = {std::vector<double>(frame.columns), std::vector<double>(frame.rows)};
  for (std::size_t c = 0; c < frame.columns; ++c) centres[0][c] = frame.centre_x(c);
  for (std::size_t r = 0; r < frame.rows; ++r) centres[1][r] = frame.centre_y(r);
  return centres;
}

class Painter {
 public:
  Painter(const GridFrame& frame, std::span<const double> heights)
      : grid_(frame.grid()),
        per_cell_(1 / frame.cell),
        centres_(centres_of(frame)),
        sieve_(grid_, centres_),
        heights_(heights) {}

  /// Offers the centres that the triangles from `begin` up to `end` may hold.
  template <class Cells>
  void paint(detail::Isa isa, std::span<const Triangle> triangles, std::size_t begin,
             std::size_t end, const Points2 points, Cells& cells) const {
    Batch batch;
    for (; begin < end; begin += Batch::most) {
      const std::size_t size = std::min(Batch::most, end - begin);
      detail::for_each_with_corners(triangles, begin, begin + size, points,
                                    [&](std::size_t t, const Corners& corners) {
                                      for (std::size_t k = 0; k < 3; ++k)
                                        batch.corners[k][t - begin] = corners[k];
                                    });
      sieve_.sift(isa, batch, size);
      offer(batch, static_cast<std::uint32_t>(begin), size, cells);
    }
    cells.flush();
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
  using Batch = CentreSieve::Batch;
  using Corners = std::array<Point2, 3>;

  /// Up to this many columns, trying them all is cheaper than finding a row's span.
  static constexpr std::size_t narrow = 8;

  /// The triangles take turns to offer one centre each. A loop over each one's own few would end
  /// where no branch predictor can tell.
  template <class Cells>
  void offer(Batch& batch, std::uint32_t begin, std::size_t size, Cells& cells) const {
    Batch::Each<std::uint32_t> open;
    std::size_t count = 0;
    for (std::uint32_t i = 0; i < size; ++i) {
      open[count] = i;
      count += batch.bits[i] != 0;
    }
    for (const std::uint32_t i : std::span(open).first(count)) cells.expect(begin + i);
    while (count != 0) {
      for (const std::uint32_t i : std::span(open).first(std::exchange(count, 0))) {
        const Corners corners = {batch.corners[0][i], batch.corners[1][i], batch.corners[2][i]};
        const std::uint32_t bits = batch.bits[i];
        if (bits == CentreSieve::too_large) {
          offer_spans(begin + i, corners, cells);
          continue;
        }
        const auto bit = static_cast<std::size_t>(std::countr_zero(bits));
        offer_centre(begin + i, corners, batch.first[0][i] + bit % CentreSieve::side,
                     batch.first[1][i] + bit / CentreSieve::side, cells);
        batch.bits[i] = bits & (bits - 1);
        open[count] = i;
        count += batch.bits[i] != 0;
      }
    }
  }

  template <class Cells>
  [[gnu::noinline]] void offer_spans(std::uint32_t triangle, const Corners corners,
                                     Cells& cells) const {
    const auto box = detail::Box<2>::around(corners.data(), 3);
    const Range all = centres_in(0, box.low[0], box.high[0]);
    const Range rows = centres_in(1, box.low[1], box.high[1]);
    const bool is_narrow = all.second <= all.first + narrow;
    for (std::size_t row = rows.first; row < rows.second; ++row) {
      const auto [first, end] = is_narrow ? all : columns_at(corners, centres_[1][row], all);
      for (std::size_t column = first; column < end; ++column) {
        offer_centre(triangle, corners, column, row, cells);
      }
    }
  }

  template <class Cells>
  void offer_centre(std::uint32_t triangle, const Corners& corners, std::size_t column,
                    std::size_t row, Cells& cells) const {
    cells.add(triangle, corners, {centres_[0][column], centres_[1][row]},
              static_cast<std::uint32_t>(row * grid_.columns + column));
  }

  /// The columns or rows whose centres may lie between two coordinates.
  [[nodiscard]] Range centres_in(detail::Axis axis, double low, double high) const {
    const double from = axis == 0 ? low - grid_.west : grid_.north - high;
    const double to = axis == 0 ? high - grid_.west : grid_.north - low;
    const auto count = static_cast<double>(static_cast<std::int64_t>(centres_[axis].size()));
    const auto passed = [&](double place) {
      return static_cast<std::size_t>(
          static_cast<std::int64_t>(place > 0 ? std::min(place, count) : 0));
    };
    return {passed(from * per_cell_ + (0.5 - cell_slack)),
            passed(to * per_cell_ + (0.5 + cell_slack))};
  }

  [[nodiscard]] Range columns_at(const Corners& corners, double y, Range all) const {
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
  CentreSieve sieve_;
  std::span<const double> heights_;
};

/// What each chunk of the rim passes. An untrimmed mesh has its rim listed already.
std::vector<std::vector<RimCell>> trace_rim(const detail::Job& job, const Painter& painter,
                                            const Submesh& mesh, Points2 points, double rounding) {
  const auto triangles = mesh.triangles();
  const auto neighbors = mesh.neighbors();
  const auto hull = mesh.whole().boundary();
  const bool is_whole = !triangles.empty() && triangles.size() == mesh.whole().triangles().size();
  const std::size_t size = is_whole ? hull.size() : triangles.size();
  std::vector<std::vector<RimCell>> parts(detail::Job::chunk_count(size));
  job.for_indices(size, [&](std::size_t i) {
    const auto trace = [&](std::uint32_t from, std::uint32_t to) {
      painter.trace(from, to, points, rounding, parts[i / detail::Job::chunk]);
    };
    if (is_whole) return trace(hull[i], hull[(i + 1) % size]);
    if (!detail::is_on_rim(neighbors[i])) return;
    for (std::size_t k = 0; k < 3; ++k) {
      if (neighbors[i][k] == none) trace(triangles[i][(k + 1) % 3], triangles[i][(k + 2) % 3]);
    }
  });
  return parts;
}

/// Of several edges near a centre, the nearest counts. The height's bits settle a tie.
void paint_rim(const std::vector<std::vector<RimCell>>& parts, std::span<double> cells) {
  std::vector<RimCell> all;
  for (const auto& part : parts) all.insert(all.end(), part.begin(), part.end());
  std::ranges::sort(all, [](const RimCell& a, const RimCell& b) {
    return a.distance != b.distance
               ? a.distance > b.distance
               : std::bit_cast<std::uint64_t>(a.height) > std::bit_cast<std::uint64_t>(b.height);
  });
  for (const RimCell& rim : all) cells[rim.cell] = rim.height;
}

/// Each task offers its centres to an interpolator of its own, from make_interpolator(job).
template <class Make>
void paint_through(const Submesh& mesh, Points2 points, std::span<const double> heights,
                   const GridFrame& frame, double rounding, std::span<double> cells,
                   const Options& options, const Make& make_interpolator) {
  const auto triangles = mesh.triangles();
  detail::run_query(
      options, points.size() + cells.size() / 8, triangles.size(), [&](const detail::Job& job) {
        if (cells.empty()) return true;
        const Painter painter(frame, heights);
        // First, so that a triangle which holds the centre has the last word.
        paint_rim(trace_rim(job, painter, mesh, points, rounding), cells);
        // Fewer where they are large, so that a task stays short.
        const std::size_t per_task =
            std::clamp<std::size_t>(triangles.size() * 16384 / cells.size(), 1, detail::Job::chunk);
        job.for_each((triangles.size() + per_task - 1) / per_task, [&](std::size_t task) {
          auto interpolator = make_interpolator(job);
          const std::size_t begin = task * per_task;
          const std::size_t end = std::min(triangles.size(), begin + per_task);
          painter.paint(job.isa(), triangles, begin, end, points, interpolator);
          job.control().advance(end - begin);
        });
        return true;
      });
}

std::vector<double> rasterize_by(decltype(detail::paint)& paint, const Submesh& mesh,
                                 Points2 points, std::span<const double> heights, const Grid& grid,
                                 double outside, const Options& options) {
  detail::require_points_of(mesh.whole(), points);
  detail::require_one_per_row(mesh.whole(), heights.size(), "heights");
  require_argument(detail::is_finite<2>({grid.west, grid.north}),
                   "the grid's corner is not finite");
  return detail::run_query({}, 0, 0, [&](const detail::Job& /*job*/) {
    detail::check_grid(static_cast<double>(grid.columns), static_cast<double>(grid.rows),
                       std::max(std::abs(grid.west), std::abs(grid.north)), grid.cell,
                       max_grid_cells);
    const Bounds box = mesh.whole().dimension() < 0 ? Bounds{} : bounds_of(mesh.whole(), points);
    const std::size_t size = grid.columns * grid.rows;
    std::vector<double> cells = detail::run_query(
        {}, size / 8, 0, [&](const detail::Job& job) { return filled(job, size, outside); });
    paint(mesh, points, heights, GridFrame::of(grid), detail::rounding_in(box, grid.cell), cells,
          options);
    return cells;
  });
}

}  // namespace

void detail::paint(const Submesh& mesh, Points2 points, std::span<const double> heights,
                   const GridFrame& frame, double rounding, std::span<double> cells,
                   const Options& options) {
  paint_through(mesh, points, heights, frame, rounding, cells, options, [&](const Job& job) {
    return Interpolator(job.isa(), mesh.triangles(), heights, cells.data());
  });
}

void detail::paint_natural(const Submesh& mesh, Points2 points, std::span<const double> heights,
                           const GridFrame& frame, double rounding, std::span<double> cells,
                           const Options& options) {
  const NaturalMesh natural(mesh, points);
  paint_through(mesh, points, heights, frame, rounding, cells, options, [&](const Job& job) {
    return NaturalInterpolator(job, natural, {heights.data()}, cells.data());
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
  return rasterize_by(detail::paint, mesh, points, heights, grid, outside, options);
}

std::vector<double> rasterize_natural(const Submesh& mesh, Points2 points,
                                      std::span<const double> heights, const Grid& grid,
                                      double outside, const Options& options) {
  return rasterize_by(detail::paint_natural, mesh, points, heights, grid, outside, options);
}

}  // namespace naw
