#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "query/common.hpp"

namespace naw::detail {

/// Finds its way about a Delaunay triangulation: it jumps to a landmark near the place, by a k-d
/// tree of a sample of the triangles, and walks from there.
class PointLocator {
 public:
  PointLocator(const Job& job, Triangulation mesh, Points2 points);

  [[nodiscard]] const Triangulation& mesh() const { return mesh_; }
  [[nodiscard]] const Points2& points() const { return points_; }

  /// Where the last search ended. The next one may start there.
  struct Trail {
    std::uint32_t landmark = none;
    std::uint32_t triangle = none;
  };

  /// As Locator's, for one finite place. The trail changes the time taken, and never the answer.
  [[nodiscard]] std::uint32_t locate(const Point2& p, Trail& trail) const;
  [[nodiscard]] std::uint32_t nearest(const Point2& p, Trail& trail) const;

 private:
  struct Landmark {
    Point2 at;
    std::uint32_t triangle;
    Axis axis;  // of the cut through it
  };

  static void arrange(const Job& job, std::span<Landmark> landmarks);
  void jump(const Point2& p, Trail& trail) const;
  [[nodiscard]] std::uint32_t nearest_on_chain(const Point2& p) const;

  Triangulation mesh_;
  Points2 points_;
  std::span<const Triangle> triangles_;
  std::span<const Triangle> neighbors_;
  std::vector<Landmark> landmarks_;  // each range has its cut in its middle
};

}  // namespace naw::detail
