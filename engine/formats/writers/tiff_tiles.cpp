#include "formats/writers/tiff_tiles.hpp"

#include <zlib.h>
#include <algorithm>
#include <limits>
#include <utility>
#include <vector>

#include "formats/bytes.hpp"
#include "formats/fault.hpp"

namespace naw::io {
namespace {

std::size_t rounded_up(std::size_t size, std::size_t step) {
  return (size + step - 1) / step * step;
}

/// TIFF asks for a multiple of 16.
std::size_t tile_side(std::size_t cells) {
  return std::min<std::size_t>(rounded_up(cells, 16), 256);
}

float as_single(double height) {
  if (std::abs(height) > std::numeric_limits<float>::max()) {
    refuse_argument("a height of {} is too large for `type=float32`", height);
  }
  return static_cast<float>(height);
}

}  // namespace

TileEncoder::TileEncoder(const Grid& grid, RasterEncoding encoding)
    : encoding_(encoding),
      columns_(tile_side(grid.columns)),
      rows_(tile_side(grid.rows)),
      plain_bytes_(rounded_up(grid.columns, columns_) * rounded_up(grid.rows, rows_) *
                   encoding.cell_bytes()) {
  std::string empty;
  if (encoding.compress) encode({}, 1, 0, empty);
  empty_tile_ = std::move(empty);
}

void TileEncoder::encode(std::span<const double> cells, std::size_t width, std::size_t first_column,
                         std::string& bytes) const {
  bytes.resize(columns_ * rows_ * encoding_.cell_bytes());
  char* next = bytes.data();
  bool is_empty = true;
  const bool is_single = encoding_.type == CellType::float32;
  for (std::size_t row = 0; row < rows_; ++row) {
    const std::size_t held =
        row * width < cells.size() ? std::min(columns_, width - first_column) : 0;
    for (std::size_t column = 0; column < columns_; ++column) {
      const double height =
          column < held ? height_or_no_data(cells[row * width + first_column + column]) : no_data;
      is_empty &= height == no_data;
      next = is_single ? store(next, as_single(height)) : store(next, height);
    }
  }
  if (!encoding_.compress) return;
  if (is_empty && !empty_tile_.empty()) return void(bytes = empty_tile_);
  // The low bytes of heights are noise, on which more effort is wasted.
  compress(bytes, is_empty ? Z_BEST_COMPRESSION : Z_BEST_SPEED);
}

// The floating-point predictor of Adobe's TIFF Technical Note 3: a row's bytes are regrouped from
// the most significant to the least, and each is then told by its difference from the one before.
void TileEncoder::compress(std::string& bytes, int level) const {
  const std::size_t size = encoding_.cell_bytes();
  std::vector<Bytef> predicted(bytes.size());
  for (std::size_t row = 0, at = 0; row < rows_; ++row) {
    char before = 0;
    for (std::size_t byte = size; byte-- > 0;) {
      for (std::size_t column = 0; column < columns_; ++column) {
        const char here = bytes[(row * columns_ + column) * size + byte];
        predicted[at++] = static_cast<Bytef>(here - std::exchange(before, here));
      }
    }
  }
  uLongf packed = compressBound(predicted.size());
  bytes.resize(packed);
  if (compress2(reinterpret_cast<Bytef*>(bytes.data()), &packed, predicted.data(), predicted.size(),
                level) != Z_OK) {
    throw std::bad_alloc();
  }
  bytes.resize(packed);
}

}  // namespace naw::io
