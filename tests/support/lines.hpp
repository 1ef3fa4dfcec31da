// GeoJSON for tests.
#pragma once

#include <string>
#include <vector>

#include <fmt/ranges.h>

namespace naw::test {

/// Each position has two coordinates, or three.
using Positions = std::vector<std::vector<double>>;

inline std::string line_feature(const Positions& line) {
  return fmt::format(R"({{"type":"Feature","geometry":{{"type":"LineString","coordinates":{}}}}})",
                     line);
}

/// It closes the rings.
inline std::string polygon_feature(std::vector<Positions> rings) {
  for (Positions& ring : rings) ring.push_back(ring.front());
  return fmt::format(R"({{"type":"Feature","geometry":{{"type":"Polygon","coordinates":{}}}}})",
                     rings);
}

inline std::string collection(const std::vector<std::string>& features) {
  return fmt::format(R"({{"type":"FeatureCollection","features":[{}]}})", fmt::join(features, ","));
}

}  // namespace naw::test
