// What the map formats draw: an area that may have holes, with values attached.
#pragma once

#include <span>
#include <string_view>

#include <naw/io.hpp>

#include "io/output.hpp"

namespace naw::io {

struct RegionProperty {
  /// Written as it is, so only letters, digits and underscores.
  std::string_view name;
  /// Finite.
  double value;
};

struct Region {
  /// What the rings' indices refer to.
  std::span<const std::array<double, 3>> points;
  /// The outside, and then the holes. A ring does not repeat its first corner.
  std::span<const Polygon> rings;
  std::span<const RegionProperty> properties{};
};

struct Regions {
  /// All that a picture must have room for.
  std::span<const std::array<double, 3>> points;
  std::span<const Region> list;
};

void write_geojson_regions(Output& out, const Regions& regions);
void write_svg_regions(Output& out, const Regions& regions);

}  // namespace naw::io
