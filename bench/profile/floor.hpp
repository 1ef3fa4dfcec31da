#pragma once

#include "peers/contender.hpp"

namespace naw::bench {

/// What a triangulation costs before any geometry: NAW's own ordering of the points, and one pass
/// that writes arrays as large as its result. Memory is fresh or reused as in NAW's main rows.
Contender floor_row(unsigned threads);

}  // namespace naw::bench
