// How a raster reaches a format, a window at a time, and each raster format's entry point.
#pragma once

#include <cmath>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include <naw/pipeline.hpp>

#include "formats/output.hpp"
#include "query/frame.hpp"

namespace naw::io {

struct Format;

using detail::Window;

/// Only "tif" has a choice.
struct RasterEncoding {
  CellType type = CellType::float64;
  bool compress = false;

  [[nodiscard]] std::size_t cell_bytes() const {
    return type == CellType::float32 ? sizeof(float) : sizeof(double);
  }
};

/// A raster that need not be in memory at once.
struct RasterFeed {
  Grid grid;
  const CoordinateSystem& coordinate_system;
  /// The cells of a window, row by row. They may be put in `room`.
  std::function<std::span<const double>(const Window& window, std::vector<double>& room)> cells;
  RasterEncoding encoding{};
};

/// Checks a raster that is in memory, and writes it.
void put_raster(Output& out, const Format& format, const Raster& raster,
                RasterEncoding encoding = {});
void put_raster(Output& out, const Format& format, const RasterFeed& raster);

void write_ascii_grid(Output& out, const RasterFeed& raster);
void write_geotiff(Output& out, const RasterFeed& raster);
void write_hillshade(Output& out, const RasterFeed& raster);

/// Gives all the cells, some whole rows at a time.
void for_each_band(const RasterFeed& raster,
                   detail::FunctionRef<void(std::span<const double>)> take);

inline double height_or_no_data(double cell) { return std::isfinite(cell) ? cell : no_data; }

}  // namespace naw::io
