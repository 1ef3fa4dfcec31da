#pragma once

#include <span>
#include <string>
#include <vector>

#include <naw/query.hpp>

namespace naw::bench {

/// A way from points to a raster of natural-neighbour heights, with no_data beyond their hull.
struct NaturalPeer {
  /// This gives its version and settings, or says why it is absent.
  std::string about;
  /// This is null if the peer is absent. Equal points must have equal heights.
  std::vector<double> (*rasterize)(Points2, std::span<const double> heights, const Grid&) = nullptr;
};

NaturalPeer cgal_natural();

}  // namespace naw::bench
