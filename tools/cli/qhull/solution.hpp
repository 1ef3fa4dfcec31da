// A result in Qhull's terms.
#pragma once

#include <stdexcept>

#include <naw/naw.hpp>

#include "qhull/facets.hpp"
#include "qhull/request.hpp"

namespace naw::cli::qhull {

/// Enough points for a hull, but all in one plane or line. Qhull exits with 2 for it.
struct FlatInput : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct Solution {
  /// Empty for qconvex.
  Triangulation mesh{};
  /// For qdelaunay, empty unless the request measures.
  Hull hull{};
  /// May refer to either of those.
  Facets facets{};
  /// The rows on the hull; counter-clockwise in 2D.
  io::Polygon extremes{};
  /// Known only where the output depends on it.
  bool has_ties = false;
  /// For a 2D hull, these are its perimeter and its area.
  double area = 0;
  double volume = 0;
  double cpu_seconds = 0;
};

/// Throws if the points have no facets.
Solution solve(const Request& request, const io::Cloud& cloud);

}  // namespace naw::cli::qhull
