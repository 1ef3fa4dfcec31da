// GeoTIFF, with one band, in tiles that are encoded side by side and written as they come.
#include <tiffio.h>
#include <algorithm>
#include <cstdarg>
#include <cstdio>
#include <exception>
#include <memory>

#include "formats/fault.hpp"
#include "formats/writers/geo_keys.hpp"
#include "formats/writers/raster.hpp"
#include "formats/writers/tiff_tiles.hpp"
#include "runtime/job.hpp"

namespace naw::io {
namespace {

constexpr ttag_t pixel_scale_tag = 33550;
constexpr ttag_t tie_points_tag = 33922;
constexpr ttag_t gdal_no_data_tag = 42113;
/// Classic TIFF ends at 4 GiB. This leaves room for the tags, and for tiles that deflate enlarges.
constexpr std::size_t most_classic_bytes = std::size_t{4000} << 20;
/// 8 MB of cells.
constexpr std::size_t tiles_at_once = 16;

/// What libtiff writes to. No exception may pass through it.
struct TiffTarget {
  Output& out;
  std::uint64_t place = 0;
  std::uint64_t end = 0;
  std::exception_ptr failure{};
  std::array<char, 200> error{};

  static TiffTarget& of(thandle_t handle) { return *static_cast<TiffTarget*>(handle); }

  static tmsize_t write(thandle_t handle, void* data, tmsize_t size) noexcept {
    TiffTarget& file = of(handle);
    if (file.failure) return -1;
    try {
      file.out.write_at(file.place,
                        {static_cast<const char*>(data), static_cast<std::size_t>(size)});
    } catch (...) {
      file.failure = std::current_exception();
      return -1;
    }
    file.end = std::max(file.end, file.place += size);
    return size;
  }

  static toff_t size(thandle_t handle) { return of(handle).end; }

  static toff_t seek(thandle_t handle, toff_t offset, int from) {
    std::uint64_t& place = of(handle).place;
    return place = offset + (from == SEEK_SET ? 0 : from == SEEK_CUR ? place : size(handle));
  }

  static int keep_error(TIFF*, void* handle, const char*, const char* pattern, va_list values) {
    std::vsnprintf(of(handle).error.data(), of(handle).error.size(), pattern, values);
    return 1;
  }

  void require(bool done) const {
    if (failure) std::rethrow_exception(failure);
    if (!done) refuse("cannot make the GeoTIFF: {}", error.data());
  }
};

using Tiff = std::unique_ptr<TIFF, void (*)(TIFF*)>;

Tiff open_tiff(TiffTarget& target, bool big) {
  const std::unique_ptr<TIFFOpenOptions, void (*)(TIFFOpenOptions*)> options(TIFFOpenOptionsAlloc(),
                                                                             TIFFOpenOptionsFree);
  if (!options) throw std::bad_alloc();
  TIFFOpenOptionsSetErrorHandlerExtR(options.get(), TiffTarget::keep_error, &target);
  const auto read_nothing = [](thandle_t, void*, tmsize_t) { return tmsize_t{0}; };
  const auto stay_open = [](thandle_t) { return 0; };
  Tiff tiff(TIFFClientOpenExt("raster", big ? "w8l" : "wl", &target, read_nothing,
                              TiffTarget::write, TiffTarget::seek, stay_open, TiffTarget::size,
                              nullptr, nullptr, options.get()),
            TIFFClose);
  target.require(tiff != nullptr);
  return tiff;
}

/// libtiff knows none of the geographic tags, so each is declared for this file alone.
bool declare(TIFF* tiff, ttag_t tag, TIFFDataType type) {
  static char name[] = "geographic tag";
  const TIFFFieldInfo field = {tag, TIFF_VARIABLE,      TIFF_VARIABLE, type, FIELD_CUSTOM,
                               1,   type != TIFF_ASCII, name};
  return TIFFMergeFieldInfo(tiff, &field, 1) == 0;
}

template <class Values>
bool put_list(TIFF* tiff, ttag_t tag, TIFFDataType type, const Values& values) {
  return values.empty() ||
         (declare(tiff, tag, type) &&
          TIFFSetField(tiff, tag, static_cast<int>(values.size()), values.data()) != 0);
}

bool put_text(TIFF* tiff, ttag_t tag, const std::string& text) {
  return text.empty() ||
         (declare(tiff, tag, TIFF_ASCII) && TIFFSetField(tiff, tag, text.c_str()) != 0);
}

bool describe_system(TIFF* tiff, const CoordinateSystem& system) {
  return put_list(tiff, geo_directory_tag, TIFF_SHORT, system.geo_keys) &&
         put_list(tiff, geo_doubles_tag, TIFF_DOUBLE, system.geo_doubles) &&
         put_text(tiff, geo_ascii_tag, system.geo_ascii);
}

bool describe_grid(TIFF* tiff, const Grid& grid, const TileEncoder& tiles,
                   const RasterEncoding& encoding) {
  const std::array<double, 3> scale = {grid.cell, grid.cell, 0};
  const std::array<double, 6> tie_point = {0, 0, 0, grid.west, grid.north, 0};
  const auto set = [&](ttag_t tag, std::size_t value) {
    return TIFFSetField(tiff, tag, static_cast<std::uint32_t>(value)) != 0;
  };
  return set(TIFFTAG_IMAGEWIDTH, grid.columns) && set(TIFFTAG_IMAGELENGTH, grid.rows) &&
         set(TIFFTAG_TILEWIDTH, tiles.columns()) && set(TIFFTAG_TILELENGTH, tiles.rows()) &&
         set(TIFFTAG_SAMPLESPERPIXEL, 1) && set(TIFFTAG_BITSPERSAMPLE, 8 * encoding.cell_bytes()) &&
         set(TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_IEEEFP) &&
         set(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK) &&
         set(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG) &&
         (!encoding.compress || (set(TIFFTAG_COMPRESSION, COMPRESSION_ADOBE_DEFLATE) &&
                                 set(TIFFTAG_PREDICTOR, PREDICTOR_FLOATINGPOINT))) &&
         put_list(tiff, pixel_scale_tag, TIFF_DOUBLE, scale) &&
         put_list(tiff, tie_points_tag, TIFF_DOUBLE, tie_point) &&
         put_text(tiff, gdal_no_data_tag, fmt::format("{}", no_data));
}

/// Calls take(bytes) for each tile, row by row.
void for_each_tile(const RasterFeed& raster, const TileEncoder& encoder,
                   detail::FunctionRef<void(std::string&)> take) {
  const Grid& grid = raster.grid;
  std::vector<double> room;
  std::vector<std::string> tiles;
  for (std::size_t row = 0; row < grid.rows; row += encoder.rows()) {
    for (std::size_t column = 0; column < grid.columns;
         column += tiles_at_once * encoder.columns()) {
      const Window window = {column, row,
                             std::min(tiles_at_once * encoder.columns(), grid.columns - column),
                             std::min(encoder.rows(), grid.rows - row)};
      const std::span<const double> cells = raster.cells(window, room);
      const std::size_t count = (window.columns + encoder.columns() - 1) / encoder.columns();
      tiles.resize(std::max(tiles.size(), count));
      detail::run_job(detail::resources_here(), {}, window.size() / 16,
                      [&](const detail::Job& job) {
                        job.for_each(count, [&](std::size_t t) {
                          encoder.encode(cells, window.columns, t * encoder.columns(), tiles[t]);
                        });
                      });
      std::for_each_n(tiles.begin(), count, take);
    }
  }
}

}  // namespace

void write_geotiff(Output& out, const RasterFeed& raster) {
  const Grid& grid = raster.grid;
  const TileEncoder encoder(grid, raster.encoding);
  TiffTarget target{out};
  const Tiff tiff = open_tiff(target, encoder.plain_bytes() > most_classic_bytes);
  target.require(describe_grid(tiff.get(), grid, encoder, raster.encoding));
  target.require(
      describe_system(tiff.get(), as_geo_keys(raster.coordinate_system, raster.grid, out)));
  std::uint32_t tile = 0;
  for_each_tile(raster, encoder, [&](std::string& bytes) {
    target.require(TIFFWriteRawTile(tiff.get(), tile++, bytes.data(),
                                    static_cast<tmsize_t>(bytes.size())) >= 0);
    out.advance(encoder.columns() * encoder.rows());
  });
  target.require(TIFFFlush(tiff.get()) == 1);
}

}  // namespace naw::io
