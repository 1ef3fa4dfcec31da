#pragma once

#include <vector>

#include "formats/lines/collector.hpp"

namespace naw::io {

/// Adds the polygons that a heap of rings makes, as a shapefile's record has them. A ring inside
/// another is its hole, whichever way it turns. Rings that turn the same way and only overlap are
/// polygons of their own, and so are united.
void add_polygons(std::vector<std::vector<Row>> rings, FeatureCollector& features);

}  // namespace naw::io
