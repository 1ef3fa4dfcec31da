// Each raster format's entry point. write_map.cpp chooses among them, and checks the raster first.
#pragma once

#include <cmath>
#include <string_view>

#include <naw/io.hpp>

#include "io/output.hpp"

namespace naw::io {

void write_ascii_grid(Output& out, const Raster& raster);
void write_geotiff(Output& out, const Raster& raster);
void write_hillshade(Output& out, const Raster& raster);

inline double height_or_no_data(double cell) { return std::isfinite(cell) ? cell : no_data; }

/// Writes a file that a library has made in memory, without a second copy of it all.
inline void put_encoded(Output& out, std::string_view bytes) {
  constexpr std::size_t piece = 64;
  out.each((bytes.size() + piece - 1) / piece,
           [&](Chunk& chunk, std::size_t p) { chunk.append(bytes.substr(p * piece, piece)); });
}

}  // namespace naw::io
