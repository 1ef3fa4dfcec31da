#pragma once

#include <cstdint>
#include <vector>

#include "query/point_locator.hpp"
#include "scipy/box_tree.hpp"

namespace naw::detail {

/// Locator::locate, with a second chance for places outside the hull.
class TolerantLocator {
 public:
  /// Keep `points` alive.
  static TolerantLocator of(const Triangulation& mesh, Points2 points, const Options& options);

  /// A place that no triangle holds gets the one in which its least barycentric coordinate is
  /// greatest, if that is at least -tolerance.
  [[nodiscard]] std::vector<std::uint32_t> locate(Points2 places, double tolerance,
                                                  const Options& options) const;

 private:
  TolerantLocator(const Job& job, const Triangulation& mesh, Points2 points);

  [[nodiscard]] std::uint32_t least_missed(const Point2& p, double tolerance) const;

  PointLocator locator_;
  /// All of them: behind a sliver on the hull, an inner triangle reaches further out.
  BoxTree triangles_;
};

}  // namespace naw::detail
