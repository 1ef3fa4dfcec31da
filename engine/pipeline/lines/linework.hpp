// Breaklines and shores, settled once: cut where they cross, given their heights, and rid of what
// lies under water or has no ground to be draped on. The pieces that are left never cross, so any
// set of points can be triangulated with them, and gets the same edges.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "pipeline/lines/arrangement.hpp"

namespace naw::io {

/// The unconstrained surface.
struct Ground {
  Triangulation mesh;
  Points2 points;
  std::vector<double> heights;
};

/// What is left of the lines.
struct SettledLines {
  /// Distinct in x and y.
  std::vector<Row> vertices;
  /// In the order of their precedence.
  std::vector<Segment> pieces;
  /// For each piece. A point that lies on a draped one keeps its own height.
  std::vector<bool> is_draped;
  /// For each piece, the ends of the segment that it is from. A rounded crossing bends it off that.
  std::vector<std::array<detail::Point2, 2>> origins;
  /// Of the files.
  std::size_t segment_count = 0;
  std::size_t crossing_count = 0;
  Warnings warnings;
};

class Linework {
 public:
  /// `ground` has triangles, and is needed only to drape. Throws Faults.
  Linework(const LineFiles& files, Crossings crossings, const std::optional<Ground>& ground,
           const Options& call);

  [[nodiscard]] const SettledLines& settled() const { return settled_; }
  [[nodiscard]] bool has_lakes() const { return has_lakes_; }
  /// For each place, 1 if it is in a lake or on its shore. Any thread may ask.
  [[nodiscard]] std::vector<std::uint8_t> floods(Points2 places, const Options& call) const {
    return arrangement_->covers(places, call);
  }

  /// Vertex v of the lines is points[places[v]], and comes after any other point at its x and y.
  [[nodiscard]] ConstrainedTriangulation triangulate(Points2 points,
                                                     std::span<const std::uint32_t> places,
                                                     const Options& call) const;
  /// For such a mesh, as vertex_heights(), but a vertex on a line has the line's height.
  [[nodiscard]] std::vector<double> heights(const ConstrainedTriangulation& mesh, Points3 points,
                                            HeightRule rule, const Options& call) const;
  /// As naw::trim(), but water is kept, however large its triangles are.
  [[nodiscard]] Submesh trim(const Triangulation& mesh, Points2 points, const TrimOptions& limits,
                             const Options& call) const;

 private:
  /// The ground's hull, as one more line, which cuts the draped ones.
  NamedLines rim_;
  std::optional<Arrangement> arrangement_;
  bool has_lakes_;
  SettledLines settled_;
};

}  // namespace naw::io
