#include <algorithm>
#include <bit>

#include "pipeline/products/parts.hpp"
#include "pipeline/products/summary.hpp"
#include "query/raster.hpp"

namespace naw::io {
namespace {

/// A part's window, row by row, as toggled().
constexpr ScratchKind<double> cells_file = {"cells"};
constexpr ScratchKind<std::uint64_t> filled_file = {"filled"};

/// Turns no_data into zero bits, and back. So where nothing was written, which takes no room on
/// disk, there is no data.
void toggle(std::span<double> cells) {
  for (double& cell : cells) {
    cell = std::bit_cast<double>(std::bit_cast<std::uint64_t>(cell) ^
                                 std::bit_cast<std::uint64_t>(no_data));
  }
}

/// How many of the first `count` indices come before the first for which is_past() holds.
template <class IsPast>
std::size_t count_until(std::size_t count, const IsPast& is_past) {
  std::size_t low = 0;
  while (low < count) {
    const std::size_t middle = low + (count - low) / 2;
    if (is_past(middle)) {
      count = middle;
    } else {
      low = middle + 1;
    }
  }
  return low;
}

/// Returns how many of them have data.
std::uint64_t save_cells(const ScratchFile& file, std::uint64_t first, std::span<double> cells) {
  constexpr std::size_t stretch = 1 << 13;
  std::uint64_t filled = 0;
  for (std::size_t at = 0; at < cells.size(); at += stretch) {
    const std::span some = cells.subspan(at, std::min(stretch, cells.size() - at));
    const std::size_t count = some.size() - std::ranges::count(some, no_data);
    if (count == 0) continue;
    filled += count;
    toggle(some);
    file.write(first + at, some);
  }
  return filled;
}

Window overlap(const Window& a, const Window& b) {
  const std::size_t column = std::max(a.column, b.column);
  const std::size_t row = std::max(a.row, b.row);
  return {column, row,
          std::max(column, std::min(a.column + a.columns, b.column + b.columns)) - column,
          std::max(row, std::min(a.row + a.rows, b.row + b.rows)) - row};
}

struct PartWindow {
  std::size_t part;
  Window window;
};

std::span<const double> read_window(const Scratch& scratch, std::span<const PartWindow> parts,
                                    const Window& wanted, std::vector<double>& room) {
  room.assign(wanted.size(), 0);
  for (const auto& [part, window] : parts) {
    const Window both = overlap(window, wanted);
    if (both.size() == 0) continue;
    const ScratchFile file = scratch.open(cells_file, part);
    for (std::size_t row = both.row; row < both.row + both.rows; ++row) {
      file.read(
          (row - window.row) * window.columns + both.column - window.column,
          std::span(room).subspan((row - wanted.row) * wanted.columns + both.column - wanted.column,
                                  both.columns));
    }
  }
  toggle(room);
  return room;
}

}  // namespace

Window window_of(const Plan& plan, const detail::GridFrame& frame, std::size_t part) {
  const Rectangle& area = plan.zones[part].area;
  const auto columns_before = [&](double x) {
    return count_until(frame.columns, [&](std::size_t c) { return frame.centre_x(c) >= x; });
  };
  const auto rows_down_to = [&](double y) {
    return count_until(frame.rows, [&](std::size_t r) { return frame.centre_y(r) < y; });
  };
  const std::size_t column = columns_before(area.low[0]);
  const std::size_t row = rows_down_to(area.high[1]);
  return {column, row, columns_before(area.high[0]) - column, rows_down_to(area.low[1]) - row};
}

void finish_raster(const Plan& plan, std::size_t part, const PartSurface& surface,
                   const Options& call) {
  const detail::GridFrame whole = raster_frame(plan.recipe, plan.format, plan.bounds(), plan.clip);
  const detail::GridFrame frame = whole.window(window_of(plan, whole, part));
  // Each band goes over all the triangles, so they are few: an eighth of the memory each.
  // One is some whole rows, or a piece of one.
  const std::size_t band_cells =
      std::clamp<std::uint64_t>(plan.budget.limit() / 8 / sizeof(double), 1 << 12, 1 << 26);
  const std::size_t band_columns = std::clamp<std::size_t>(frame.columns, 1, band_cells);
  const std::size_t band_rows = band_cells / band_columns;
  const Window all = {0, 0, frame.columns, surface.mesh.triangles().empty() ? 0 : frame.rows};
  const detail::Buffer<double> room(nullptr, std::min(band_cells, all.size()));
  ScratchFile file = plan.scratch.open(cells_file, part, ScratchFile::writing);
  std::uint64_t filled = 0;
  for (std::size_t row = 0; row < all.rows; row += band_rows) {
    for (std::size_t column = 0; column < all.columns; column += band_columns) {
      const Window band = overlap(all, {column, row, band_columns, band_rows});
      const std::span cells = room.span().first(band.size());
      std::ranges::fill(cells, no_data);
      paint(surface.mesh, surface.points.view<2>(), surface.heights, frame.window(band),
            detail::rounding_in(plan.bounds(), frame.cell), cells, call);
      if (plan.clip) plan.clip->mask(frame.window(band), cells, call);
      filled += save_cells(file, row * frame.columns + column, cells);
    }
  }
  file.publish(frame.rows * frame.columns * sizeof(double));
  plan.scratch.save(filled_file, part, {&filled, 1});
}

Draft gather_raster(const Plan& plan, Worksheet& sheet) {
  const detail::GridFrame frame = raster_frame(plan.recipe, plan.format, plan.bounds(), plan.clip);
  std::vector<PartWindow> parts;
  std::uint64_t filled = 0;
  for (const std::size_t part : plan.parts()) {
    const Window window = window_of(plan, frame, part);
    if (window.size() == 0) continue;
    parts.push_back({part, window});
    filled += plan.scratch.load_one(filled_file, part);
  }
  sheet.report.summary += cells_summary(frame.grid(), frame.columns * frame.rows - filled);
  return [&plan, &sheet, frame, parts](Output& out) {
    const auto cells = [&](const Window& window, std::vector<double>& room) {
      return read_window(plan.scratch, parts, window, room);
    };
    put_raster(
        out, plan.format,
        RasterFeed{frame.grid(), sheet.input.coordinate_system, cells, encoding_of(plan.recipe)});
  };
}

}  // namespace naw::io
