#pragma once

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
struct TriangulationData;
}

/// A finished Delaunay triangulation. It is immutable, cheap to copy, and refers neither to the
/// input's memory nor to the engine that made it. Its spans last as long as any copy does.
class NAW_API Triangulation {
 public:
  /// The triangulation of no points.
  Triangulation() = default;
  explicit Triangulation(std::shared_ptr<const detail::TriangulationData> data) noexcept;

  /// Input rows, counter-clockwise.
  [[nodiscard]] std::span<const Triangle> triangles() const noexcept;
  /// neighbors()[t][k] is the triangle opposite corner k of triangle t, or naw::none outside.
  [[nodiscard]] std::span<const Triangle> neighbors() const noexcept;
  /// Every vertex on the convex hull, collinear ones too, counter-clockwise from the least in
  /// (x, y) order. Without triangles, it is all the vertices in (x, y) order.
  [[nodiscard]] std::span<const std::uint32_t> boundary() const noexcept;
  /// For each input row, the first row with the same coordinates, or naw::none if it was skipped.
  [[nodiscard]] std::span<const std::uint32_t> representatives() const noexcept;
  /// The number of distinct points.
  [[nodiscard]] std::size_t vertex_count() const noexcept;
  /// The number of non-finite rows left out under Options::skip_invalid.
  [[nodiscard]] std::size_t skipped_count() const noexcept;
  /// -1 for no points, 0 for one, 1 for collinear points, and 2 when there are triangles.
  [[nodiscard]] int dimension() const noexcept;

  /// Whether it is a ConstrainedTriangulation with segments, and so perhaps not Delaunay.
  [[nodiscard]] bool is_constrained() const noexcept;

  [[nodiscard]] const Stats& stats() const noexcept;

 protected:
  [[nodiscard]] const detail::TriangulationData& data() const noexcept;

 private:
  std::shared_ptr<const detail::TriangulationData> data_;
};

/// The exact Delaunay triangulation, computed in the caller's TBB arena. Throws naw::Error.
[[nodiscard]] NAW_API Triangulation delaunay(Points2 points, const Options& options = {});

}  // namespace naw
