// What the map formats draw: an area that may have holes, with values attached.
#pragma once

#include <span>
#include <string_view>

#include <naw/io.hpp>

#include "formats/output.hpp"
#include "formats/writers/numbering.hpp"

namespace naw::io {

struct Format;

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
  /// May be null.
  const CoordinateSystem* coordinate_system = nullptr;
};

/// These two check what they are given, and hand it to the format as regions.
void put_outlines(Output& out, const Format& format, std::span<const std::array<double, 3>> points,
                  std::span<const Outline> outlines, const CoordinateSystem* system);
void put_voronoi(Output& out, const Format& format, const Voronoi& diagram,
                 const CoordinateSystem* system, Numbering numbering = {});

void write_geojson_regions(Output& out, const Regions& regions);
void write_svg_regions(Output& out, const Regions& regions);

}  // namespace naw::io
