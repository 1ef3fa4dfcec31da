#pragma once

namespace naw {

/// Both give the same triangles.
enum class Algorithm {
  tiled,  ///< Sweeps many tiles at once and merges them. O(n log n) on any input.
  paper,  ///< Sinclair's: one serial sweep in z(x(y)) order. Quadratic on some inputs.
};

/// Settings for one call. Name the fields that you set: later releases add more at the end.
struct Options {
  /// Leave out rows with a NaN or infinite coordinate, instead of failing on the first.
  bool skip_invalid = false;
  Algorithm algorithm = Algorithm::tiled;
  /// For hulls: also list the faces, each a polygon of exactly coplanar triangles.
  bool merge_coplanar = false;
};

}  // namespace naw
