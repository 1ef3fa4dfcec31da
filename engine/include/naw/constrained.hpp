// Delaunay triangulations that must have given segments for edges.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include <naw/export.h>
#include <naw/options.hpp>
#include <naw/points.hpp>
#include <naw/query.hpp>
#include <naw/triangulation.hpp>

namespace naw {

/// Two input rows.
using Segment = std::array<std::uint32_t, 2>;

/// A vertex where segments cross, under Crossings::split.
struct AddedPoint {
  /// The exact crossing, rounded to the nearest doubles.
  std::array<double, 2> point;
  /// The indices of two segments that cross there, the lower first.
  std::array<std::uint32_t, 2> segments;
};

/// Every edge that is not along a segment is locally Delaunay. Its rows are the input's and then
/// the added points: queries take all_points(). Those that need a true Delaunay mesh, voronoi() and
/// Locator::nearest(), refuse it if it has any segment.
class NAW_API ConstrainedTriangulation : public Triangulation {
 public:
  using Triangulation::Triangulation;

  /// Bit k of constrained_edges()[t] is set if the edge opposite corner k of triangle t is along a
  /// segment.
  [[nodiscard]] std::span<const std::uint8_t> constrained_edges() const noexcept;
  [[nodiscard]] std::size_t segment_count() const noexcept;
  /// The vertices along a segment, from its first end to its second; just one if it has no length.
  [[nodiscard]] std::span<const std::uint32_t> path(std::size_t segment) const noexcept;

  /// In (x, y) order.
  [[nodiscard]] std::span<const AddedPoint> added_points() const noexcept;
  /// The places where crossings were split: the added points, and any input points that a crossing
  /// was rounded to.
  [[nodiscard]] std::size_t crossing_count() const noexcept;
  /// A copy of the input `points`, and then the added ones.
  [[nodiscard]] std::vector<std::array<double, 2>> all_points(Points2 points) const;
};

/// The exact constrained Delaunay triangulation, computed in the caller's TBB arena. A vertex that
/// is exactly on a segment cuts it, and segments may repeat or overlap. Options::crossings says
/// what to do if they cross, and Options::algorithm is not used. Throws naw::Error.
[[nodiscard]] NAW_API ConstrainedTriangulation constrained_delaunay(
    Points2 points, std::span<const Segment> segments, const Options& options = {});

/// As delaunay_memory(). Each added point counts as a point and two segments, and each vertex that
/// cuts a segment as one more segment: the call checks Options::memory_limit again as it finds
/// them.
[[nodiscard]] NAW_API std::size_t constrained_delaunay_memory(std::size_t points,
                                                              std::size_t segments,
                                                              const Options& options = {}) noexcept;

/// The triangles behind an odd number of segments. Refuses segments that do not form closed rings.
[[nodiscard]] NAW_API Submesh inside(const ConstrainedTriangulation& mesh,
                                     const Options& options = {});

}  // namespace naw
