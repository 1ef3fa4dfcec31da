// Breaklines and shores, settled once: cut where they cross, given their heights, and rid of what
// lies under water or has no ground to be draped on. The pieces that are left never cross, so any
// set of points can be triangulated with them, and gets the same edges.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "pipeline/cloud/depths.hpp"
#include "pipeline/lines/arrangement.hpp"

namespace naw::io {

/// The unconstrained surface.
struct Ground {
  Triangulation mesh;
  Points2 points;
  std::vector<double> heights;
  /// The least and the greatest height of the whole cloud.
  std::array<double, 2> range;
};

/// Ground that is at most this far from 0 may be a coast, where lines at 0 are at sea level.
inline constexpr double highest_coast = 5;

/// A feature of a file of lines, if `file` is not null.
struct FeatureOf {
  const NamedLines* file = nullptr;
  std::size_t feature = 0;
};

/// A file that is at 0 but far from the ground, and has been draped for that.
struct LiftedFile {
  const NamedLines* file;
  /// The least and the greatest height of the ground under it, or else of the whole cloud.
  std::array<double, 2> ground;
  bool is_over_ground;
};

/// What is left of the lines.
struct SettledLines {
  /// Distinct in x and y.
  std::vector<Row> vertices;
  /// For each vertex, the feature that has given it its height. None has, if it is draped.
  std::vector<FeatureOf> givers;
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
  std::vector<LiftedFile> lifted;
  /// The first draped lake that reaches beyond the hull.
  FeatureOf cut_lake;

  /// On the surface of the lines alone, which in a lake is its water. NaN beyond that surface.
  [[nodiscard]] std::vector<double> heights_at(Points2 places, const Options& call) const;
};

class Linework {
 public:
  /// Without `ground`, which has triangles, the lines without z are left out, and with
  /// `cut_lines` all are. Throws Faults.
  Linework(const LineFiles& files, const Ground* ground, const Context& context);

  [[nodiscard]] const SettledLines& settled() const { return settled_; }
  /// Wherever the ground's height may be needed: all the vertices and crossings.
  [[nodiscard]] Points2 places() const { return Points2(arrangement_->points()); }
  [[nodiscard]] bool has_lakes() const { return has_lakes_; }
  /// The places that are in a lake or on its shore. Any thread may ask.
  [[nodiscard]] Marks floods(Points2 places, const Options& call) const {
    return arrangement_->covers(places, call);
  }
  /// Adds the pieces as obstacles, and the edge of all that is flooded. A deep point's cells are
  /// then all on land, or all in a lake.
  void obstruct(Depths& depths) const;

 private:
  /// The ground's hull, as one more line, which cuts the draped ones.
  NamedLines rim_;
  std::optional<Arrangement> arrangement_;
  bool has_lakes_;
  SettledLines settled_;
};

}  // namespace naw::io
