// A grey PNG of the terrain, lit from the north-west at 45 degrees. No-data cells are transparent.
#include <png.h>
#include <numbers>
#include <string>
#include <vector>

#include "io/fault.hpp"
#include "io/writers/raster.hpp"

namespace naw::io {
namespace {

/// A unit vector: east, north, up.
constexpr std::array<double, 3> towards_sun = {-0.5, 0.5, std::numbers::sqrt2 / 2};
constexpr png_byte brightest = 255;

/// A row or column of -1 has wrapped around, and so is beyond the grid too.
double height_in(const Raster& raster, std::size_t row, std::size_t column) {
  if (row >= raster.grid.rows || column >= raster.grid.columns) return no_data;
  return height_or_no_data(raster.cells[row * raster.grid.columns + column]);
}

/// The rise over one cell, from whichever of its two neighbours have data.
double rise_across(double before, double here, double after) {
  if (before == no_data) return after == no_data ? 0 : after - here;
  return after == no_data ? here - before : (after - before) / 2;
}

png_byte shade_of(const Raster& raster, std::size_t row, std::size_t column) {
  const auto at = [&](std::size_t r, std::size_t c) { return height_in(raster, r, c); };
  const double east = rise_across(at(row, column - 1), at(row, column), at(row, column + 1));
  const double north = rise_across(at(row + 1, column), at(row, column), at(row - 1, column));
  const double cell = raster.grid.cell;
  const double light = (cell * towards_sun[2] - east * towards_sun[0] - north * towards_sun[1]) /
                       std::hypot(east, north, cell);
  return light > 0 ? static_cast<png_byte>(std::lround(light * brightest)) : png_byte{0};
}

/// Grey and alpha.
std::vector<std::array<png_byte, 2>> shaded_pixels(const Raster& raster) {
  std::vector<std::array<png_byte, 2>> pixels(raster.cells.size());
  for (std::size_t row = 0; row < raster.grid.rows; ++row) {
    for (std::size_t column = 0; column < raster.grid.columns; ++column) {
      if (height_in(raster, row, column) == no_data) continue;
      pixels[row * raster.grid.columns + column] = {shade_of(raster, row, column), brightest};
    }
  }
  return pixels;
}

}  // namespace

void write_hillshade(Output& out, const RasterFeed& raster) {
  const Grid& grid = raster.grid;
  if (grid.columns > PNG_USER_WIDTH_MAX || grid.rows > PNG_USER_HEIGHT_MAX) {
    throw Fault{ErrorCode::invalid_argument,
                fmt::format("the PNG would be {} by {} pixels, and the limit is {} by {}",
                            grid.columns, grid.rows, PNG_USER_WIDTH_MAX, PNG_USER_HEIGHT_MAX)};
  }
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = static_cast<png_uint_32>(grid.columns);
  image.height = static_cast<png_uint_32>(grid.rows);
  image.format = PNG_FORMAT_GA;
  std::vector<double> room;
  const auto pixels = shaded_pixels({grid, raster.cells({0, 0, grid.columns, grid.rows}, room)});
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  std::string bytes(size, '\0');
  if (png_image_write_to_memory(&image, bytes.data(), &size, 0, pixels.data(), 0, nullptr) == 0) {
    refuse("cannot make the PNG: {}", image.message);
  }
  put_encoded(out, {bytes.data(), size});
}

}  // namespace naw::io
