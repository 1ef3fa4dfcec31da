// The summary line, for people.
#pragma once

#include <cstdint>
#include <string>

#include <naw/hull.hpp>
#include <naw/triangulation.hpp>

namespace naw::io {

/// "9 points (1 duplicate), 8 triangles", with the reason if there are none. `rows` counts those
/// too that were dropped before the mesh was made.
std::string summary_of(const Triangulation& mesh, std::uint64_t rows);

/// "9 points, 8 corners, 12 triangles, area 6, volume 1".
std::string summary_of(const Hull& hull, std::uint64_t rows);

}  // namespace naw::io
