#include "formats/writers/raster.hpp"

#include <algorithm>

#include "formats/fault.hpp"
#include "formats/formats.hpp"

namespace naw::io {
namespace {

void check_raster(const Raster& raster) {
  const auto& [west, north, cell, columns, rows] = raster.grid;
  const std::size_t size = raster.cells.size();
  if (size == 0 || size > max_grid_cells) {
    refuse_argument("a raster has from 1 to {} cells, not {}", max_grid_cells, size);
  }
  if (columns > size || rows > size || columns * rows != size) {
    refuse_argument("the grid is {} by {}, but there are {} cells", columns, rows, size);
  }
  if (!is_finite({west, north, cell}) || cell <= 0) {
    refuse_argument("the grid needs a finite corner and a positive cell size");
  }
}

std::span<const double> cells_in(const Raster& raster, const Window& window,
                                 std::vector<double>& room) {
  const std::size_t width = raster.grid.columns;
  if (window.columns == width) return raster.cells.subspan(window.row * width, window.rows * width);
  room.resize(window.columns * window.rows);
  for (std::size_t r = 0; r < window.rows; ++r) {
    std::copy_n(&raster.cells[(window.row + r) * width + window.column], window.columns,
                &room[r * window.columns]);
  }
  return room;
}

}  // namespace

void put_raster(Output& out, const Format& format, const Raster& raster, RasterEncoding encoding) {
  check_raster(raster);
  put_raster(out, format,
             RasterFeed{raster.grid, raster.coordinate_system,
                        std::bind_front(cells_in, std::cref(raster)), encoding});
}

void put_raster(Output& out, const Format& format, const RasterFeed& raster) {
  // GDAL keeps overviews and statistics in these, and would go on showing the old terrain.
  for (const std::string_view suffix : {".ovr", ".OVR", ".ovr.aux.xml", ".aux.xml"}) {
    out.outdate(suffix);
  }
  out.expect(raster.grid.columns * raster.grid.rows);
  format.write_raster(out, raster);
}

void for_each_band(const RasterFeed& raster,
                   detail::FunctionRef<void(std::span<const double>)> take) {
  constexpr std::size_t band_cells = 1 << 20;
  const Grid& grid = raster.grid;
  const std::size_t rows = std::max<std::size_t>(band_cells / grid.columns, 1);
  std::vector<double> room;
  for (std::size_t row = 0; row < grid.rows; row += rows) {
    take(raster.cells({0, row, grid.columns, std::min(rows, grid.rows - row)}, room));
  }
}

}  // namespace naw::io
