// The .prj file, which gives the coordinate system of the ASCII grid beside it.
#pragma once

#include <filesystem>
#include <span>

#include <naw/io.hpp>

#include "formats/output.hpp"

namespace naw::io {

struct Format;

/// For a file that has just been written. It does nothing unless that is an ASCII grid in a regular
/// file. The grid stands by then, so any trouble is a warning.
void write_prj_beside(const Destination& grid, const Format& format, const CoordinateSystem& system,
                      std::span<const std::filesystem::path> inputs = {});

}  // namespace naw::io
