// A grey PNG of the terrain, lit from the north-west at 45 degrees. No-data cells are transparent.
// It is shaded and written a row at a time.
#include <png.h>
#include <algorithm>
#include <csetjmp>
#include <cstdio>
#include <numbers>
#include <vector>

#include "formats/crs/definition.hpp"
#include "formats/fault.hpp"
#include "formats/writers/raster.hpp"

namespace naw::io {
namespace {

/// A unit vector: east, north, up.
constexpr std::array<double, 3> towards_sun = {-0.5, 0.5, std::numbers::sqrt2 / 2};
constexpr png_byte brightest = 255;
/// Grey and alpha.
constexpr std::size_t bytes_per_pixel = 2;

/// Grey rows into an Output. libpng reports an error by a long jump, so neither an exception nor a
/// destructor may lie between guarded() and the library.
class PngEncoder {
 public:
  explicit PngEncoder(Output& out) : out_(out) {
    png_ = png_create_write_struct(PNG_LIBPNG_VER_STRING, this, fail,
                                   [](png_structp, png_const_charp) {});
    info_ = png_create_info_struct(png_);
  }
  PngEncoder(const PngEncoder&) = delete;
  PngEncoder& operator=(const PngEncoder&) = delete;
  ~PngEncoder() { png_destroy_write_struct(&png_, &info_); }

  void begin(png_uint_32 width, png_uint_32 height) {
    if (!info_) throw std::bad_alloc();
    guarded([&] {
      png_set_write_fn(png_, this, write, [](png_structp) {});
      png_set_IHDR(png_, info_, width, height, 8, PNG_COLOR_TYPE_GRAY_ALPHA, PNG_INTERLACE_NONE,
                   PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
      png_set_sRGB(png_, info_, PNG_sRGB_INTENT_PERCEPTUAL);
      png_write_info(png_, info_);
    });
  }
  void add(std::span<const png_byte> row) {
    guarded([&] { png_write_row(png_, row.data()); });
  }
  void end() {
    guarded([&] { png_write_end(png_, info_); });
  }

 private:
  template <class Call>
  void guarded(const Call& call) {
    if (setjmp(png_jmpbuf(png_)) != 0) refuse("cannot make the PNG: {}", error_.data());
    call();
  }

  static void fail(png_structp png, png_const_charp cause) {
    auto& error = static_cast<PngEncoder*>(png_get_error_ptr(png))->error_;
    std::snprintf(error.data(), error.size(), "%s", cause);
    png_longjmp(png, 1);
  }

  static void write(png_structp png, png_bytep bytes, std::size_t size) {
    bool is_kept = true;
    try {
      Output& out = static_cast<PngEncoder*>(png_get_io_ptr(png))->out_;
      out.append({reinterpret_cast<const char*>(bytes), size});
    } catch (const std::bad_alloc&) {
      is_kept = false;
    }
    if (!is_kept) png_error(png, "out of memory");
  }

  Output& out_;
  png_structp png_ = nullptr;
  png_infop info_ = nullptr;
  std::array<char, 200> error_{};
};

/// How long a unit of x or y is on the ground, in the unit of z.
class GroundScale {
 public:
  GroundScale(const RasterFeed& raster, Output& out)
      : grid_(raster.grid), system_(checked_meaning_of(raster.coordinate_system)) {
    if (system_.kind != SystemKind::geographic) return;
    const double farthest =
        std::max(std::abs(latitude_of(0)), std::abs(latitude_of(grid_.rows - 1)));
    if (farthest <= std::numbers::pi / 2 + grid_.cell * system_.unit) return;
    out.warn("y is no latitude, though the coordinate system says so; it is shaded as a length");
    system_ = {.kind = SystemKind::other};
  }

  [[nodiscard]] bool is_guess() const { return system_.kind == SystemKind::none; }

  /// Eastwards and northwards.
  [[nodiscard]] std::array<double, 2> at(std::size_t row) const {
    if (system_.kind == SystemKind::geographic) return on_the_earth(latitude_of(row));
    const bool has_both = system_.unit > 0 && system_.z_unit > 0;
    const double ratio = has_both ? system_.unit / system_.z_unit : 1;
    return {ratio, ratio};
  }

 private:
  [[nodiscard]] double latitude_of(std::size_t row) const {
    return (grid_.north - (static_cast<double>(row) + 0.5) * grid_.cell) * system_.unit;
  }

  /// By the two radii of curvature of WGS 84, from which no other ellipsoid visibly differs.
  [[nodiscard]] std::array<double, 2> on_the_earth(double latitude) const {
    constexpr double equator_radius = 6'378'137, eccentricity_squared = 0.00669438;
    const double w = 1 - eccentricity_squared * std::sin(latitude) * std::sin(latitude);
    const double across =
        equator_radius / std::sqrt(w) * system_.unit / (system_.z_unit > 0 ? system_.z_unit : 1);
    return {across * std::abs(std::cos(latitude)), across * (1 - eccentricity_squared) / w};
  }

  Grid grid_;
  SystemMeaning system_;
};

/// The rise over one cell, from whichever of its two neighbours have data.
double rise_across(double before, double here, double after) {
  if (before == no_data) return after == no_data ? 0 : after - here;
  return after == no_data ? here - before : (after - before) / 2;
}

/// Keeps three rows, each with a cell of no data at either end.
class RowShader {
 public:
  explicit RowShader(const Grid& grid) : cell_(grid.cell), pixels_(grid.columns * bytes_per_pixel) {
    rows_.fill(std::vector(grid.columns + 2, no_data));
  }

  /// Moves south. Beyond the grid, the cells are empty.
  void push(std::span<const double> cells) {
    std::rotate(rows_.begin(), rows_.begin() + 1, rows_.end());
    if (cells.empty()) std::ranges::fill(rows_[2], no_data);
    std::ranges::transform(cells, rows_[2].begin() + 1, height_or_no_data);
  }

  /// The pixels of the row before the one last pushed.
  std::span<const png_byte> shade(std::array<double, 2> scale) {
    const auto& [above, here, below] = rows_;
    std::ranges::fill(pixels_, png_byte{0});
    for (std::size_t c = 1; c + 1 < here.size(); ++c) {
      if (here[c] == no_data) continue;
      png_byte* const pixel = &pixels_[(c - 1) * bytes_per_pixel];
      pixel[0] = grey(rise_across(here[c - 1], here[c], here[c + 1]) / scale[0],
                      rise_across(below[c], here[c], above[c]) / scale[1]);
      pixel[1] = brightest;
    }
    return pixels_;
  }

  [[nodiscard]] bool is_mostly_cliffs() const { return 2 * cliffs_ > shaded_; }

 private:
  png_byte grey(double east, double north) {
    // Steeper than any land, and what a slope of 1 in 1,000 becomes when degrees pass for metres.
    constexpr double cliff_slope = 100;
    const double length = std::hypot(east, north, cell_);
    ++shaded_;
    cliffs_ += length > cliff_slope * cell_;
    const double light =
        (cell_ * towards_sun[2] - east * towards_sun[0] - north * towards_sun[1]) / length;
    return light > 0 ? static_cast<png_byte>(std::lround(light * brightest)) : png_byte{0};
  }

  double cell_;
  std::array<std::vector<double>, 3> rows_;
  std::vector<png_byte> pixels_;
  std::uint64_t shaded_ = 0;
  std::uint64_t cliffs_ = 0;
};

bool may_be_degrees(const Grid& grid) {
  return std::abs(grid.west) <= 360 && std::abs(grid.north) <= 90 + grid.cell;
}

}  // namespace

void write_hillshade(Output& out, const RasterFeed& raster) {
  const Grid& grid = raster.grid;
  if (grid.columns > PNG_USER_WIDTH_MAX || grid.rows > PNG_USER_HEIGHT_MAX) {
    refuse_argument("the PNG would be {} by {} pixels, and the limit is {} by {}", grid.columns,
                    grid.rows, PNG_USER_WIDTH_MAX, PNG_USER_HEIGHT_MAX);
  }
  const GroundScale scale(raster, out);
  RowShader shader(grid);
  PngEncoder png(out);
  png.begin(static_cast<png_uint_32>(grid.columns), static_cast<png_uint_32>(grid.rows));
  std::size_t pushed = 0;
  const auto push = [&](std::span<const double> row) {
    shader.push(row);
    if (++pushed > 1) png.add(shader.shade(scale.at(pushed - 2)));
  };
  for_each_band(raster, [&](std::span<const double> cells) {
    for (std::size_t c = 0; c < cells.size(); c += grid.columns)
      push(cells.subspan(c, grid.columns));
    // Sends on what libpng has made, and counts these cells as done.
    out.each(cells.size(), [](Chunk&, std::size_t) {});
  });
  push({});
  png.end();
  if (scale.is_guess() && may_be_degrees(grid) && shader.is_mostly_cliffs()) {
    out.warn(
        "the shading is mostly cliffs; if x and y are longitude and latitude, project them first");
  }
}

}  // namespace naw::io
