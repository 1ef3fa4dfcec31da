// GeoTIFF, with one band of doubles: floats lose millimetres above 16 km. libtiff seeks as it
// writes, which a pipe cannot do, so the file is made in memory.
#include <tiffio.h>
#include <algorithm>
#include <cstdarg>
#include <cstdio>
#include <memory>

#include "io/fault.hpp"
#include "io/writers/geo_keys.hpp"
#include "io/writers/raster.hpp"

namespace naw::io {
namespace {

constexpr ttag_t pixel_scale_tag = 33550;
constexpr ttag_t tie_points_tag = 33922;
constexpr ttag_t gdal_no_data_tag = 42113;
/// Classic TIFF ends at 4 GiB. This leaves room for the tags and the table of strips.
constexpr std::size_t most_classic_bytes = std::size_t{4000} << 20;

/// What libtiff writes to. No exception may pass through it.
struct TiffMemory {
  std::string bytes;
  std::size_t place = 0;
  std::array<char, 200> error{};

  static TiffMemory& of(thandle_t handle) { return *static_cast<TiffMemory*>(handle); }

  static tmsize_t write(thandle_t handle, void* data, tmsize_t size) noexcept {
    TiffMemory& file = of(handle);
    try {
      file.bytes.resize(std::max(file.bytes.size(), file.place + size));
    } catch (const std::bad_alloc&) {
      return -1;
    }
    std::copy_n(static_cast<const char*>(data), size, file.bytes.data() + file.place);
    file.place += size;
    return size;
  }

  static toff_t size(thandle_t handle) { return of(handle).bytes.size(); }

  static toff_t seek(thandle_t handle, toff_t offset, int from) {
    std::size_t& place = of(handle).place;
    return place = offset + (from == SEEK_SET ? 0 : from == SEEK_CUR ? place : size(handle));
  }

  static int keep_error(TIFF*, void* handle, const char*, const char* pattern, va_list values) {
    std::vsnprintf(of(handle).error.data(), of(handle).error.size(), pattern, values);
    return 1;
  }

  void require(bool done) const {
    if (!done) refuse("cannot make the GeoTIFF: {}", error.data());
  }
};

using Tiff = std::unique_ptr<TIFF, void (*)(TIFF*)>;

Tiff open_tiff(TiffMemory& memory, bool big) {
  const std::unique_ptr<TIFFOpenOptions, void (*)(TIFFOpenOptions*)> options(TIFFOpenOptionsAlloc(),
                                                                             TIFFOpenOptionsFree);
  if (!options) throw std::bad_alloc();
  TIFFOpenOptionsSetErrorHandlerExtR(options.get(), TiffMemory::keep_error, &memory);
  const auto read_nothing = [](thandle_t, void*, tmsize_t) { return tmsize_t{0}; };
  const auto stay_open = [](thandle_t) { return 0; };
  Tiff tiff(TIFFClientOpenExt("raster", big ? "w8l" : "wl", &memory, read_nothing,
                              TiffMemory::write, TiffMemory::seek, stay_open, TiffMemory::size,
                              nullptr, nullptr, options.get()),
            TIFFClose);
  memory.require(tiff != nullptr);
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

bool describe_grid(TIFF* tiff, const Grid& grid) {
  const std::array<double, 3> scale = {grid.cell, grid.cell, 0};
  const std::array<double, 6> tie_point = {0, 0, 0, grid.west, grid.north, 0};
  const auto set = [&](ttag_t tag, auto... values) {
    return TIFFSetField(tiff, tag, values...) != 0;
  };
  return set(TIFFTAG_IMAGEWIDTH, static_cast<std::uint32_t>(grid.columns)) &&
         set(TIFFTAG_IMAGELENGTH, static_cast<std::uint32_t>(grid.rows)) &&
         set(TIFFTAG_SAMPLESPERPIXEL, 1) && set(TIFFTAG_BITSPERSAMPLE, 64) &&
         set(TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_IEEEFP) &&
         set(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK) &&
         set(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG) &&
         set(TIFFTAG_ROWSPERSTRIP, TIFFDefaultStripSize(tiff, 0)) &&
         put_list(tiff, pixel_scale_tag, TIFF_DOUBLE, scale) &&
         put_list(tiff, tie_points_tag, TIFF_DOUBLE, tie_point) &&
         put_text(tiff, gdal_no_data_tag, fmt::format("{}", no_data));
}

}  // namespace

void write_geotiff(Output& out, const RasterFeed& raster) {
  const Grid& grid = raster.grid;
  const std::size_t cell_bytes = grid.columns * grid.rows * sizeof(double);
  TiffMemory memory;
  memory.bytes.reserve(cell_bytes + cell_bytes / 128);
  const Tiff tiff = open_tiff(memory, cell_bytes > most_classic_bytes);
  memory.require(describe_grid(tiff.get(), grid));
  memory.require(describe_system(tiff.get(), as_geo_keys(raster.coordinate_system, out)));
  std::vector<double> line(grid.columns);
  std::uint32_t row = 0;
  for_each_band(raster, [&](std::span<const double> cells) {
    for (; !cells.empty(); cells = cells.subspan(grid.columns)) {
      std::ranges::transform(cells.first(grid.columns), line.begin(), height_or_no_data);
      memory.require(TIFFWriteScanline(tiff.get(), line.data(), row++, 0) == 1);
    }
  });
  memory.require(TIFFFlush(tiff.get()) == 1);
  put_encoded(out, memory.bytes);
}

}  // namespace naw::io
