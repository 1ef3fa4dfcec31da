// ESRI ASCII grid: a header, and then a line for each row of cells, from the north.
#include "formats/writers/raster.hpp"

namespace naw::io {

void write_ascii_grid(Output& out, const RasterFeed& raster) {
  const Grid& grid = raster.grid;
  out.print("ncols {}\nnrows {}\nxllcorner {}\nyllcorner {}\ncellsize {}\nNODATA_value {}\n",
            grid.columns, grid.rows, grid.west, detail::GridFrame::of(grid).south(), grid.cell,
            no_data);
  for_each_band(raster, [&](std::span<const double> cells) {
    out.each(cells.size(), [&](Chunk& chunk, std::size_t c) {
      chunk.print("{}{}", height_or_no_data(cells[c]), (c + 1) % grid.columns == 0 ? '\n' : ' ');
    });
  });
}

}  // namespace naw::io
