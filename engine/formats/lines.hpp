// Lines and polygons, as GeoJSON, shapefiles and GDAL's containers hold them.
#pragma once

#include <array>
#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

#include <naw/io.hpp>
#include <naw/options.hpp>

#include "formats/fields.hpp"

namespace naw::io {

/// One line, or one ring of a polygon.
struct Line {
  /// At least two, with finite x and y. A ring's last repeats its first. A z that is missing is
  /// NaN.
  std::vector<std::array<double, 3>> points;
  /// Whether any of them has one.
  bool has_z = false;
  /// The zero-based feature or record that it came from, for messages.
  std::size_t feature = 0;
  /// Rings with the same number are one region, by the even-odd rule: a polygon with its
  /// holes, or a closed line. Numbers rise through the file.
  std::size_t region = 0;

  [[nodiscard]] bool is_ring() const {
    return points.front()[0] == points.back()[0] && points.front()[1] == points.back()[1];
  }
};

struct LineFile {
  /// In the file's order.
  std::vector<Line> lines;
  /// Empty if the file names none.
  CoordinateSystem coordinate_system;
  /// GeoJSON that names no system is in longitude and latitude, if it keeps to its standard.
  bool may_be_in_degrees = false;
  Fields fields;
  /// Causes, without the file's name. A file with no lines has one.
  std::vector<std::string> warnings;
};

/// Reads a file of features, or the layer of one that FILE:LAYER names. Features that have the
/// field `z_field` take its value as their height. Of `call`, it heeds stop_token, deadline and
/// memory_limit. Its faults name the file and the feature.
LineFile read_lines(const std::filesystem::path& path, const Options& call = {},
                    const std::string& z_field = {});

/// The same, for bytes that are in memory.
LineFile parse_lines(std::string_view bytes, const std::filesystem::path& path,
                     const Options& call = {}, const std::string& z_field = {});

}  // namespace naw::io
