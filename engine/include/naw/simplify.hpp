// A terrain with fewer vertices, and a guaranteed vertical error.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include <naw/export.h>
#include <naw/options.hpp>
#include <naw/points.hpp>
#include <naw/query.hpp>
#include <naw/triangulation.hpp>

namespace naw {

/// The result of simplify(). Later releases may add more fields.
struct Simplification {
  /// The input rows that were kept, ascending. Of rows with equal x and y, it is the first.
  std::vector<std::uint32_t> rows;
  /// The Delaunay triangulation of the kept points. Its indices are input rows, so queries take all
  /// the input points. Its representatives() are naw::none for the points that were dropped.
  Triangulation mesh;
  /// The greatest vertical distance of any point from the mesh. It is rounded, but never above the
  /// tolerance.
  double max_error = 0;
};

/// Keeps few of the points, such that every point is within `tolerance`, vertically, of their
/// Delaunay triangulation, and that has the same hull. The bound is exact. The same points are kept
/// for any order of the input and any number of threads. Collinear points are all kept.
///
/// Where points share an x and y, the bound is for the height that `rule` picks; without one, for
/// the first. The order of the input matters only where it changes that height. It runs in the
/// caller's TBB arena, and does not use Options::algorithm. Throws naw::Error, also for a tolerance
/// that is negative or NaN.
[[nodiscard]] NAW_API Simplification simplify(Points3 points, double tolerance,
                                              const Options& options = {});
[[nodiscard]] NAW_API Simplification simplify(Points3 points, double tolerance, HeightRule rule,
                                              const Options& options = {});

/// As delaunay_memory(), for simplify().
[[nodiscard]] NAW_API std::size_t simplify_memory(std::size_t points,
                                                  const Options& options = {}) noexcept;

}  // namespace naw
