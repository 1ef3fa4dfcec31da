// Keeps what is inside some polygons, and changes no height there.
#pragma once

#include <span>
#include <vector>

#include "pipeline/cloud/kept_points.hpp"
#include "pipeline/lines/arrangement.hpp"
#include "query/frame.hpp"

namespace naw::io {

/// Triangles whose corners are kept points.
struct Surface {
  Submesh mesh;
  /// The edges of the whole mesh that are along a line, in the order of their precedence.
  std::vector<Segment> lines{};
};

class Clip {
 public:
  /// Of the union of the files' regions. The files must outlive it.
  Clip(std::span<const NamedLines> files, const Options& call) : polygons_(files, {}, call) {}

  /// The part of `bounds` that is within the polygons' box.
  [[nodiscard]] Bounds narrowed(const Bounds& bounds) const;
  /// Clears the cells whose centres are outside.
  void mask(const detail::GridFrame& frame, std::span<double> cells, const Options& call) const;
  /// Cuts the triangles that the polygons' edges pass through, and adds the new corners to `kept`,
  /// whose z must be the surface's heights.
  [[nodiscard]] Surface cut(const Surface& surface, KeptPoints& kept, const Options& call) const;

 private:
  Arrangement polygons_;
};

}  // namespace naw::io
