// What is derived from a finished triangulation. `points` are always those that it was made from.
// These calls run in the caller's TBB arena (see Engine::execute), give the same bytes on any
// number of threads, and throw naw::Error. Of their Options, they heed stop_token, deadline and
// progress.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <span>
#include <vector>

#include <naw/export.h>
#include <naw/options.hpp>
#include <naw/points.hpp>
#include <naw/triangulation.hpp>

namespace naw {

namespace detail {
struct SubmeshData;
class PointLocator;
}  // namespace detail

/// A list for each input row, end to end: row r has items[starts[r]] up to items[starts[r + 1]].
template <class T>
struct RowLists {
  std::vector<std::size_t> starts;
  std::vector<T> items;

  [[nodiscard]] std::span<const T> operator[](std::size_t row) const {
    return {items.data() + starts[row], items.data() + starts[row + 1]};
  }
};

/// Which of the rows that share an x and y gives the height there.
enum class HeightRule { first, last, lowest, highest };

/// For each row, the winning z at its x and y. A NaN never wins over a number; skipped rows get
/// NaN.
[[nodiscard]] NAW_API std::vector<double> vertex_heights(const Triangulation& mesh, Points3 points,
                                                         HeightRule rule = HeightRule::first,
                                                         const Options& options = {});

/// Some or all of a triangulation's triangles, in their order. Immutable, and cheap to copy.
class NAW_API Submesh {
 public:
  /// All of them.
  Submesh(Triangulation whole = {}, std::shared_ptr<const detail::SubmeshData> part = {}) noexcept;

  [[nodiscard]] const Triangulation& whole() const noexcept { return whole_; }
  [[nodiscard]] std::span<const Triangle> triangles() const noexcept;
  /// Indices into triangles(), with naw::none where a neighbour is outside or was dropped.
  [[nodiscard]] std::span<const Triangle> neighbors() const noexcept;
  /// The index that a triangle has in whole().
  [[nodiscard]] std::uint32_t source(std::uint32_t triangle) const noexcept;

 private:
  Triangulation whole_;
  std::shared_ptr<const detail::SubmeshData> part_;
};

/// A triangle is kept if it is within both limits. Later releases may add more fields.
struct TrimOptions {
  double max_edge = std::numeric_limits<double>::infinity();
  /// Of the circumcircle: what is left is the alpha shape.
  double max_radius = std::numeric_limits<double>::infinity();
};

[[nodiscard]] NAW_API Submesh trim(const Triangulation& mesh, Points2 points,
                                   const TrimOptions& limits, const Options& options = {});

/// A valid polygon: its rings of rows are simple, and meet each other at single points at most.
struct Outline {
  std::vector<std::uint32_t> shell;               ///< Counter-clockwise.
  std::vector<std::vector<std::uint32_t>> holes;  ///< Clockwise.
};

/// One for each set of triangles that hang together by their edges.
[[nodiscard]] NAW_API std::vector<Outline> outlines(const Submesh& mesh, Points2 points,
                                                    const Options& options = {});

/// Contour lines, sorted by level and then by their points. Higher ground is on a line's left. A
/// closed line starts at its least point and repeats it at its end; any other ends on the rim.
struct Contours {
  RowLists<std::array<double, 2>> lines;
  std::vector<double> levels;  ///< One for each line.
};

inline constexpr std::size_t max_contour_levels = 100'000;

/// Where the linear interpolation of `values`, which has one for each row, meets each level. A
/// vertex exactly on a level counts as above it. A triangle with a value that is not finite is a
/// hole. `levels` must be finite, and may be in any order and have repeats; more than
/// max_contour_levels distinct ones are refused.
[[nodiscard]] NAW_API Contours contours(const Submesh& mesh, Points2 points,
                                        std::span<const double> values,
                                        std::span<const double> levels,
                                        const Options& options = {});

/// For each row, the rows that share an edge with it, ascending. Collinear points form a chain.
[[nodiscard]] NAW_API RowLists<std::uint32_t> vertex_neighbors(const Submesh& mesh,
                                                               const Options& options = {});

/// Each edge once, with its lower row first, in ascending order.
[[nodiscard]] NAW_API std::vector<std::array<std::uint32_t, 2>> edges(const Submesh& mesh,
                                                                      const Options& options = {});

/// Answers questions about places, exactly. Any number of threads may ask at once. It keeps the
/// mesh alive, but you must keep `points` alive.
class NAW_API Locator {
 public:
  Locator(Triangulation mesh, Points2 points, const Options& options = {});

  /// For each query, the first triangle that holds it, edges and corners included; else naw::none.
  [[nodiscard]] std::vector<std::uint32_t> locate(Points2 queries,
                                                  const Options& options = {}) const;
  /// The row of the nearest vertex, the lowest if there is a tie; naw::none for a non-finite query.
  [[nodiscard]] std::vector<std::uint32_t> nearest(Points2 queries,
                                                   const Options& options = {}) const;
  /// The linear interpolation of `heights`, which has one for each row; NaN outside.
  [[nodiscard]] std::vector<double> interpolate(Points2 queries, std::span<const double> heights,
                                                const Options& options = {}) const;
  /// Sibson's natural-neighbour interpolation of `heights`; NaN outside. It does not reach across a
  /// constrained edge. On such an edge, and on the hull, it is linear.
  [[nodiscard]] std::vector<double> interpolate_natural(Points2 queries,
                                                        std::span<const double> heights,
                                                        const Options& options = {}) const;

 private:
  std::shared_ptr<const detail::PointLocator> locator_;
};

/// Square cells, row by row from the north-west. Lines and centres are where the decimal forms of
/// the corner and the cell size put them, rounded once: a cell of 0.1 is a tenth.
struct NAW_API Grid {
  double west = 0;
  double north = 0;
  double cell = 1;
  std::size_t columns = 0;
  std::size_t rows = 0;

  [[nodiscard]] double centre_x(std::size_t column) const noexcept;
  [[nodiscard]] double centre_y(std::size_t row) const noexcept;
};

inline constexpr std::size_t max_grid_cells = std::size_t{1} << 30;
inline constexpr double no_data = -9999;

/// The smallest grid that covers the points, to within rounding, and has its lines at multiples of
/// `cell`. Refuses one of more than max_grid_cells, and says how large it would have been.
[[nodiscard]] NAW_API Grid grid_over(const Triangulation& mesh, Points2 points, double cell);

/// What Locator::interpolate gives at the centre of each cell, with `outside` beyond the mesh. A
/// centre within rounding of the mesh's rim is on it.
[[nodiscard]] NAW_API std::vector<double> rasterize(const Submesh& mesh, Points2 points,
                                                    std::span<const double> heights,
                                                    const Grid& grid, double outside = no_data,
                                                    const Options& options = {});

/// As rasterize(), with the heights of Locator::interpolate_natural. They do not reach into
/// triangles that were dropped, and are linear on the rim.
[[nodiscard]] NAW_API std::vector<double> rasterize_natural(const Submesh& mesh, Points2 points,
                                                            std::span<const double> heights,
                                                            const Grid& grid,
                                                            double outside = no_data,
                                                            const Options& options = {});

struct Bounds {
  double min_x = 0;
  double min_y = 0;
  double max_x = 0;
  double max_y = 0;
};

/// The box around the points, of which there must be at least one.
[[nodiscard]] NAW_API Bounds bounds_of(const Triangulation& mesh, Points2 points);

/// One cell for each row. Duplicates, skipped rows, and cells that miss the box are empty.
struct Voronoi {
  RowLists<std::array<double, 2>> cells;  ///< Convex, and counter-clockwise.
  std::vector<double> areas;
};

[[nodiscard]] NAW_API Voronoi voronoi(const Triangulation& mesh, Points2 points, const Bounds& box,
                                      const Options& options = {});

}  // namespace naw
