#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include <naw/export.h>
#include <naw/options.hpp>
#include <naw/points.hpp>
#include <naw/stats.hpp>

namespace naw {

namespace detail {
struct HullData;
}

/// (a, b, c, d) with a unit normal (a, b, c) that points out: ax + by + cz + d is negative inside.
using Plane = std::array<double, 4>;

/// A finished convex hull. It is immutable, cheap to copy, and refers neither to the input's memory
/// nor to the engine that made it. Its spans last as long as any copy does.
class NAW_API Hull {
 public:
  /// The hull of no points.
  Hull() = default;
  explicit Hull(std::shared_ptr<const detail::HullData> data) noexcept;

  /// -1 for no points, 0 for one, 1 for a segment, 2 for a polygon, and 3 when there are triangles.
  [[nodiscard]] int dimension() const noexcept;

  /// Input rows, counter-clockwise as seen from outside.
  [[nodiscard]] std::span<const Triangle> triangles() const noexcept;
  /// neighbors()[t][k] is the triangle opposite corner k of triangle t.
  [[nodiscard]] std::span<const Triangle> neighbors() const noexcept;
  /// One for each triangle.
  [[nodiscard]] std::span<const Plane> planes() const noexcept;

  /// The rows of the true corners, ascending. A point inside an edge or a face is not one.
  [[nodiscard]] std::span<const std::uint32_t> vertices() const noexcept;
  /// Below three dimensions, the corners in order around the hull; otherwise empty. A polygon runs
  /// counter-clockwise as seen from above (from +x if it is upright, and failing that from +y).
  [[nodiscard]] std::span<const std::uint32_t> boundary() const noexcept;
  /// For each input row, the vertex with the same coordinates, or naw::none if there is none.
  [[nodiscard]] std::span<const std::uint32_t> representatives() const noexcept;
  /// The number of non-finite rows left out under Options::skip_invalid.
  [[nodiscard]] std::size_t skipped_count() const noexcept;

  /// The surface of a solid, or one side of a polygon.
  [[nodiscard]] double area() const noexcept;
  /// 0 below three dimensions.
  [[nodiscard]] double volume() const noexcept;
  /// The length once around boundary().
  [[nodiscard]] double perimeter() const noexcept;

  /// Under Options::merge_coplanar, the number of faces of a solid; otherwise 0.
  [[nodiscard]] std::size_t polygon_count() const noexcept;
  /// The rows of one face, from its least corner in (x, y, z) order, counter-clockwise as seen from
  /// outside. Throws if there is no such face.
  [[nodiscard]] std::span<const std::uint32_t> polygon(std::size_t index) const;
  /// For each triangle, the polygon that it is part of; empty if there are no polygons.
  [[nodiscard]] std::span<const std::uint32_t> triangle_polygons() const noexcept;

  [[nodiscard]] const Stats& stats() const noexcept;

 private:
  [[nodiscard]] const detail::HullData& data() const noexcept;

  std::shared_ptr<const detail::HullData> data_;
};

/// The exact convex hull, computed in the caller's TBB arena. Throws naw::Error.
[[nodiscard]] NAW_API Hull convex_hull(Points3 points, const Options& options = {});
/// The hull in the plane: a polygon at most.
[[nodiscard]] NAW_API Hull convex_hull(Points2 points, const Options& options = {});

}  // namespace naw
