// What the map formats draw: an area that may have holes, with values attached.
#pragma once

#include <span>
#include <string_view>

#include <naw/io.hpp>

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

}  // namespace naw::io
