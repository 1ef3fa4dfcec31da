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
  /// Without `ground`, which has triangles, the lines without z are left out. Throws Faults.
  Linework(const LineFiles& files, const Ground* ground, const Context& context);

  [[nodiscard]] const SettledLines& settled() const { return settled_; }
  /// Wherever the ground's height may be needed: all the vertices and crossings.
  [[nodiscard]] Points2 places() const { return Points2(arrangement_->points()); }
  [[nodiscard]] bool has_lakes() const { return has_lakes_; }
  /// The places that are in a lake or on its shore. Any thread may ask.
  [[nodiscard]] Marks floods(Points2 places, const Options& call) const {
    return arrangement_->covers(places, call);
  }

 private:
  /// The ground's hull, as one more line, which cuts the draped ones.
  NamedLines rim_;
  std::optional<Arrangement> arrangement_;
  bool has_lakes_;
  SettledLines settled_;
};

}  // namespace naw::io
