// A part paints the cells whose centres it holds, a band at a time.
#include "query/raster.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <cmath>

#include "pipeline/products/products.hpp"
#include "pipeline/surface/layers.hpp"

namespace naw::io {
namespace {

/// Some cells of one part, of which at least one has data.
struct Band {
  std::uint64_t part;
  std::uint64_t piece;
  Window window;
  std::uint64_t filled;
};

constexpr Entry<Band> bands_entry = {"bands"};
/// A piece for each band, row by row, as toggled().
constexpr Entry<double> cells_entry = {"cells"};

/// Turns no_data into zero bits, which take no room on disk, and back.
double toggled(double cell) {
  return std::bit_cast<double>(std::bit_cast<std::uint64_t>(cell) ^
                               std::bit_cast<std::uint64_t>(no_data));
}

Bounds bounds_of(const Plan& plan) {
  const auto [low, high] = plan.box();
  return {low[0], low[1], high[0], high[1]};
}

detail::GridFrame frame_of(const Plan& plan) {
  // Half a terabyte of doubles: beyond that, a slip in the cell size is likelier than a wish.
  constexpr std::size_t most_tiled_cells = std::size_t{1} << 36;
  const Recipe& recipe = plan.recipe;
  const Bounds all = bounds_of(plan);
  const detail::GridFrame frame = detail::GridFrame::over(
      recipe.box.value_or(plan.clip ? plan.clip->narrowed(all) : all), recipe.cell, recipe.origin,
      plan.format.is_tiled ? most_tiled_cells : max_grid_cells);
  if (std::max(frame.columns, frame.rows) > INT32_MAX) {
    refuse_argument("the grid would be {} by {} cells, and the limit is {} a side", frame.columns,
                    frame.rows, INT32_MAX);
  }
  return frame;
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

/// The cells whose centres the part holds.
Window window_of(const Plan& plan, const detail::GridFrame& frame, std::size_t part) {
  const Rectangle& area = plan.parts.zones()[part].area;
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

Window overlap(const Window& a, const Window& b) {
  const std::size_t column = std::max(a.column, b.column);
  const std::size_t row = std::max(a.row, b.row);
  return {column, row,
          std::max(column, std::min(a.column + a.columns, b.column + b.columns)) - column,
          std::max(row, std::min(a.row + a.rows, b.row + b.rows)) - row};
}

/// The most cells of a band. Each band goes over all the triangles, so they should be few.
std::size_t band_size(std::size_t cells, std::size_t points, Context& context) {
  constexpr std::size_t small = 1 << 18, large = 1 << 24;
  if (context.store.make_room(cells * sizeof(double)))
    return std::clamp<std::size_t>(16 * points, large, max_grid_cells);
  // The band may have the memory that the engine no longer needs, or else some that is still free.
  const std::size_t freed = std::clamp<std::size_t>(4 * points, small, max_grid_cells);
  const std::size_t spare =
      std::min<std::size_t>(context.memory.limit() / 4 / sizeof(double), large);
  return spare > freed && context.memory.try_add(spare * sizeof(double)) ? spare : freed;
}

/// A band is some whole rows, or a piece of one.
std::vector<Window> cut_into_bands(const Window& all, std::size_t cells) {
  const std::size_t columns = std::clamp<std::size_t>(all.columns, 1, cells);
  std::vector<Window> bands;
  for (std::size_t row = 0; row < all.rows; row += cells / columns) {
    for (std::size_t column = 0; column < all.columns; column += columns)
      bands.push_back(overlap(all, {all.column + column, all.row + row, columns, cells / columns}));
  }
  return bands;
}

/// Toggles the cells, and returns how many have data.
std::uint64_t pack_cells(std::span<double> cells, const Context& context) {
  std::atomic<std::uint64_t> empty = 0;
  context.run_job(cells.size(), [&](const detail::Job& job) {
    job.for_chunks(cells.size(), [&](std::size_t begin, std::size_t end) {
      const std::span some = cells.subspan(begin, end - begin);
      empty += std::ranges::count(some, no_data);
      std::ranges::transform(some, some.begin(), toggled);
    });
  });
  return cells.size() - empty;
}

std::span<const double> read_window(const Store& store, std::span<const Band> bands,
                                    const Window& wanted, std::vector<double>& room) {
  room.assign(wanted.size(), 0);
  for (const Band& band : bands) {
    const Window both = overlap(band.window, wanted);
    if (both.size() == 0) continue;
    const Stored<double> cells = store.open(cells_entry, {band.part, band.piece});
    for (std::size_t row = both.row; row < both.row + both.rows; ++row) {
      const auto place_in = [&](const Window& window) {
        return (row - window.row) * window.columns + both.column - window.column;
      };
      cells.read(place_in(band.window), std::span(room).subspan(place_in(wanted), both.columns));
    }
  }
  std::ranges::transform(room, room.begin(), toggled);
  return room;
}

/// Sets the cells that the triangles cover, by the recipe's method, and the others to no_data.
void paint_band(const Submesh& mesh, const Part& part, std::span<const double> heights,
                const detail::GridFrame& band, std::span<double> cells, const Plan& plan,
                const Options& call) {
  const bool is_natural = plan.recipe.method == Interpolation::natural;
  const auto paint = is_natural ? detail::paint_natural : detail::paint;
  plan.for_indices(cells.size(), [&](std::size_t c) { cells[c] = no_data; });
  paint(mesh, part.view<2>(), heights, band, detail::rounding_in(bounds_of(plan), band.cell), cells,
        call);
}

/// Raises each cell to the highest of the trimmed upper layers. `full` has all the part's points.
void raise_to_layers(const Surface& full, const detail::GridFrame& band, std::span<double> cells,
                     const Plan& plan) {
  const Options call = plan.stages.quiet();
  const auto upper = Shared<double>::of_size(cells.size());
  for_each_layer(full, plan, [&](const Layer& layer) {
    const Surface& surface = layer.surface;
    const Submesh mesh = trim(surface.mesh.whole(), surface.part.view<2>(), plan.recipe.trim, call);
    if (mesh.triangles().empty()) return;
    paint_band(mesh, surface.part, surface.heights(plan), band, upper, plan, call);
    plan.for_indices(cells.size(), [&](std::size_t c) {
      if (upper[c] != no_data && cells[c] != no_data) cells[c] = std::max(cells[c], upper[c]);
    });
  });
}

struct RasterMaker final : Maker {
  [[nodiscard]] Needs needs(const Recipe& recipe, const Format& format) const override {
    if (!(recipe.cell > 0 && std::isfinite(recipe.cell)))
      refuse_argument("a raster needs `cell`, the side of a cell");
    const Bounds box = recipe.box.value_or(Bounds{0, 0, 1, 1});
    if (!(box.min_x < box.max_x && box.min_y < box.max_y) || !detail::is_finite(recipe.origin))
      refuse_argument("`box` must have some area, and `origin` must be finite");
    if (!format.is_tiled && (recipe.compress || recipe.type != CellType::float64))
      refuse_argument("`compress` and `type` are for tif, and not for {}", format.name);
    const bool has_layers = recipe.pit_free != 0;
    if (!(recipe.pit_free >= 0 && std::isfinite(recipe.pit_free)))
      refuse_argument("`pit_free` must be a height above 0");
    if (has_layers && !std::isfinite(recipe.trim.max_edge))
      refuse_argument("`pit_free` needs `max_edge`, which trims the upper layers");
    const bool is_natural = recipe.method == Interpolation::natural;
    // A layer is a trimmed copy of the points and their mesh, and may come of a second full one.
    constexpr std::uint64_t layer_bytes = 320;
    return {.bytes_per_point = bytes_with_surface(recipe, has_layers ? layer_bytes : 0),
            .stage = {"rasterise", has_layers || is_natural ? 12.0 : 2.0},
            .cuts_at_clip = false,
            .has_wide_halo = is_natural};
  }

  void check(const Plan& plan) const override {
    plan.inputs.require_heights(plan.parts.total().kept, "rasterise");
    frame_of(plan);
    layer_heights(plan);
  }

  /// A cell may take its height from an edge that is within rounding.
  [[nodiscard]] double margin(const Plan& plan) const override {
    return 4 * detail::rounding_in(bounds_of(plan), plan.recipe.cell);
  }

  [[nodiscard]] bool wants(const Plan& plan, std::size_t part) const override {
    return window_of(plan, frame_of(plan), part).size() > 0;
  }

  void finish(Plan& plan, std::size_t part, const Surface& surface) const override {
    plan.stages.enter("rasterise");
    const detail::GridFrame frame = frame_of(plan);
    const std::vector<double> heights = surface.heights(plan);
    const Window all = surface.mesh.triangles().empty() ? Window{} : window_of(plan, frame, part);
    const std::vector<Window> windows =
        cut_into_bands(all, band_size(all.size(), heights.size(), plan));
    std::optional<Surface> unsimplified;
    if (plan.recipe.pit_free != 0 && plan.recipe.tolerance && !windows.empty())
      unsimplified = triangulate_part(plan, part);
    std::vector<Band> bands;
    for (std::size_t w = 0; w < windows.size(); ++w) {
      const auto cells = Shared<double>::of_size(windows[w].size());
      const detail::GridFrame band = frame.window(windows[w]);
      paint_band(surface.mesh, surface.part, heights, band, cells, plan,
                 plan.stages.call_of(w, windows.size()));
      if (plan.recipe.pit_free != 0)
        raise_to_layers(unsimplified ? *unsimplified : surface, band, cells, plan);
      if (plan.clip) plan.clip->mask(band, cells, plan.stages.quiet());
      const std::uint64_t filled = pack_cells(cells, plan);
      if (filled == 0) continue;
      plan.store.save(cells_entry, {part, w}, cells);
      bands.push_back({part, w, windows[w], filled});
    }
    plan.store.save(bands_entry, part, std::move(bands));
  }

  [[nodiscard]] Draft gather(Plan& plan, Report& report) const override {
    const detail::GridFrame frame = frame_of(plan);
    std::vector<Band> bands;
    std::uint64_t empty = frame.columns * frame.rows;
    for (const std::size_t part : plan.parts.leaves()) {
      if (window_of(plan, frame, part).size() == 0) continue;
      for (const Band& band : plan.store.load(bands_entry, part))
        empty -= bands.emplace_back(band).filled;
    }
    report.summary +=
        fmt::format(", {} by {} cells ({} without data)", frame.columns, frame.rows, empty);
    return [&plan, grid = frame.grid(), bands](Output& out) {
      const auto cells = [&](const Window& window, std::vector<double>& room) {
        return read_window(plan.store, bands, window, room);
      };
      const CoordinateSystem system = plan.inputs.description().coordinate_system;
      put_raster(out, plan.format,
                 RasterFeed{grid, system, cells, {plan.recipe.type, plan.recipe.compress}});
    };
  }
};

}  // namespace

const Maker& raster_maker() {
  static const RasterMaker maker;
  return maker;
}

}  // namespace naw::io
