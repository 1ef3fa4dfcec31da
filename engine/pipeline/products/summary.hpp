// The summary line, for people.
#pragma once

#include <cstdint>
#include <string>

#include <naw/hull.hpp>
#include <naw/pipeline.hpp>

namespace naw::io {

/// "9 points (1 duplicate), 8 triangles", with the reason if there are none, and how many were kept
/// if not all. Of the report it takes the counts and the dimension.
std::string surface_summary(const Report& report, std::uint64_t vertices,
                            std::uint64_t all_triangles);

/// ", simplified to 5 vertices and 4 triangles (greatest error 0.0998)".
std::string simplified_summary(const Report& report);

/// "9 points (1 skipped), heights from 0 to 31.2".
std::string heights_summary(const Report& report, double lowest, double highest);

/// "9 points, 8 corners, 12 triangles, area 6, volume 1". Of the report it takes the points.
std::string hull_summary(const Report& report, const Hull& hull);

}  // namespace naw::io
