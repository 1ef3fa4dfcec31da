// The upper layers of a pit-free canopy (Khosravipour and others, 2014). Each is the triangulation
// of the points that are at least so high. A zone's frontier and halo are those of its surface and
// of all its layers together, so each layer is true over a part, as the surface is.
#pragma once

#include <span>
#include <vector>

#include "pipeline/surface/surface.hpp"

namespace naw::io {

/// The least heights of the upper layers, ascending. Fails if there would be too many.
std::vector<double> layer_heights(const Plan& plan);

struct Layer {
  /// It has all its triangles.
  Surface surface;
  /// For each of its points, the one of the full surface.
  std::vector<std::uint32_t> sources;
};

/// Visits the layers that have any points. Of points at one place, the winning height counts.
void for_each_layer(const Surface& full, const Plan& plan,
                    detail::FunctionRef<void(const Layer&)> visit);

}  // namespace naw::io
