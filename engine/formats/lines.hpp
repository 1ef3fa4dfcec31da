// Lines and polygons, as GeoJSON and shapefiles hold them.
#pragma once

#include <array>
#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

#include <naw/io.hpp>
#include <naw/options.hpp>

namespace naw::io {

/// One line, or one ring of a polygon.
struct Line {
  /// At least two, with finite x and y. A ring's last repeats its first. Without z, z is NaN; else
  /// it is finite in all.
  std::vector<std::array<double, 3>> points;
  bool has_z = false;
  /// The zero-based feature or record that it came from, for messages.
  std::size_t feature = 0;
  /// Rings with the same number are one region, by the even-odd rule: a GeoJSON polygon with its
  /// holes, a shapefile's record, or a closed line. Numbers rise through the file.
  std::size_t region = 0;

  [[nodiscard]] bool is_ring() const {
    return points.front()[0] == points.back()[0] && points.front()[1] == points.back()[1];
  }
};

struct LineFile {
  /// In the file's order.
  std::vector<Line> lines;
  /// From a .prj beside it, or GeoJSON's "crs" member. Empty if there is neither.
  CoordinateSystem coordinate_system;
  /// Causes, without the file's name. A file with no lines has one.
  std::vector<std::string> warnings;
};

/// Reads GeoJSON or a shapefile. Of `call`, it heeds stop_token, deadline and memory_limit. Its
/// errors name the file and the feature.
LineFile read_lines(const std::filesystem::path& path, const Options& call = {});

}  // namespace naw::io
