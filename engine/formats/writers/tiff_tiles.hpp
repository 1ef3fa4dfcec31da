#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "formats/writers/raster.hpp"

namespace naw::io {

/// Makes the bytes of a TIFF's tiles. libtiff could, but only on one thread.
class TileEncoder {
 public:
  TileEncoder(const Grid& grid, RasterEncoding encoding);

  /// Of a tile.
  [[nodiscard]] std::size_t columns() const { return columns_; }
  [[nodiscard]] std::size_t rows() const { return rows_; }
  /// Of all the tiles, uncompressed.
  [[nodiscard]] std::uint64_t plain_bytes() const { return plain_bytes_; }

  /// The tile that starts at `first_column` of some rows of `width` cells. What they lack has no
  /// data.
  void encode(std::span<const double> cells, std::size_t width, std::size_t first_column,
              std::string& bytes) const;

 private:
  void compress(std::string& bytes, int level) const;

  RasterEncoding encoding_;
  std::size_t columns_;
  std::size_t rows_;
  std::uint64_t plain_bytes_;
  /// Encoded once, since much of a survey's box may be empty.
  std::string empty_tile_;
};

}  // namespace naw::io
