// A clipped cell is the convex hull of the ends of its clipped edges and of the box's corners that
// it owns. Each such point is computed the same way for all its cells, so they leave no gaps.
// Cells are built in the order of the triangles, which are then in cache, and moved to their rows.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "hull/polygon.hpp"
#include "query/barycentric.hpp"
#include "query/clip.hpp"
#include "query/filled.hpp"
#include "query/point_locator.hpp"
#include "runtime/pooled_list.hpp"

namespace naw {
namespace {

using detail::Clipper;
using detail::EdgeEnd;
using detail::Point2;
using detail::PooledList;
using detail::TriangleBurst;

[[gnu::always_inline]] inline bool turns_left(const Point2& a, const Point2& b, const Point2& c) {
  const Point2 u = {a[0] - c[0], a[1] - c[1]};
  const Point2 v = {b[0] - c[0], b[1] - c[1]};
  return detail::cross(u, v) > detail::cross_error(detail::cross_permanent(u, v)) ||
         detail::orient(a, b, c) > 0;
}

/// Whether a comes before b in (x, y) order, with no branch to guess.
bool is_before(const Point2& a, const Point2& b) {
  return (a[0] != b[0] ? b[0] - a[0] : b[1] - a[1]) > 0;
}

/// The triangles around a vertex, counter-clockwise.
struct Ring {
  /// A cell with more corners is rare, and is built as a clipped one is.
  static constexpr std::uint32_t capacity = 23;

  std::uint32_t size;  ///< 0 if it does not close within the capacity.
  std::array<std::uint32_t, capacity> triangles;
};

/// The rings that are walked abreast.
constexpr std::size_t ring_burst = 64;

/// Whether the loop is its own convex hull: it turns left throughout, and goes round once. If so,
/// it is appended to `corners`, from its least point.
bool append_if_convex(std::span<const Point2> loop, PooledList<Point2>& corners) {
  const std::size_t size = loop.size();
  if (size < 3) return false;
  std::size_t troughs = 0;
  std::size_t least = 0;
  bool was_rising = is_before(loop[size - 2], loop[size - 1]);
  for (std::size_t a = size - 2, b = a + 1, c = 0; c < size; a = b, b = c++) {
    if (!turns_left(loop[a], loop[b], loop[c])) return false;
    const bool rises = is_before(loop[b], loop[c]);
    const std::size_t is_trough = rises > std::exchange(was_rising, rises);
    troughs += is_trough;
    least += is_trough * b;
  }
  if (troughs != 1) return false;
  Point2* next = corners.extend(size);
  for (std::size_t i = least; i < least + size; ++i) {
    *next++ = loop[std::min(i, i - size)];  // the difference wraps if it is negative
  }
  return true;
}

/// Drops each point that equals the one before it, as the centres of cocircular points do.
std::span<const Point2> without_repeats(std::span<Point2> loop) {
  const auto size = std::unique(loop.begin(), loop.end()) - loop.begin();
  return loop.first(loop[size - 1] == loop[0] ? size - 1 : size);
}

void append_hull(std::vector<Point2>& found, PooledList<Point2>& corners) {
  std::sort(found.begin(), found.end());
  found.erase(std::unique(found.begin(), found.end()), found.end());
  std::vector<std::uint32_t> ids(found.size());
  std::iota(ids.begin(), ids.end(), 0);
  ids = detail::corners_of_sorted(
      ids, [&](auto a, auto b, auto c) { return turns_left(found[a], found[b], found[c]); });
  if (ids.size() < 3) return;
  for (const std::uint32_t id : ids) corners.push_back(found[id]);
}

double area_of_cell(std::span<const Point2> corners) {
  double area = 0;
  for (std::size_t i = 2; i < corners.size(); ++i) {
    const auto part = detail::twice_area(corners[0], corners[i - 1], corners[i]);
    area += part.exponent == 0 ? part.vector[2] / 2 : std::ldexp(part.vector[2], part.exponent - 1);
  }
  return area;
}

constexpr std::uint8_t no_corner = 3;

/// Going round an inner vertex, its neighbours pass just once from before it to after it in (x, y)
/// order. The triangle in which they do is its home. Finds the corner whose home each triangle is.
void find_homes(detail::Isa isa, const TriangleBurst& burst, std::uint8_t* __restrict homes) {
  detail::run_with(isa, [&burst, homes, size = burst.size] {
    for (std::size_t i = 0; i < size; ++i) {
      const auto falls = [&](std::size_t from, std::size_t to) {
        return int{is_before(burst.at(i, to), burst.at(i, from))};
      };
      const std::array edges = {falls(0, 1), falls(1, 2), falls(2, 0)};
      // The edges into and out of that corner both fall.
      homes[i] = static_cast<std::uint8_t>(no_corner - 3 * (edges[2] & edges[0]) -
                                           2 * (edges[0] & edges[1]) - (edges[1] & edges[2]));
    }
  });
}

/// A vertex, a place that has it, and the number of its cell's corners.
struct CellHeader {
  std::uint32_t row;
  std::uint32_t place;
  std::uint32_t size = 0;
};

/// Some rows' cells, end to end.
struct CellBatch {
  PooledList<CellHeader> cells;
  PooledList<Point2> corners;
};

class CellBuilder {
 public:
  CellBuilder(const detail::Job& job, const Triangulation& mesh, Points2 points, const Bounds& box)
      : triangles_(mesh.triangles()),
        neighbors_(mesh.neighbors()),
        chain_(mesh.boundary()),
        points_(points),
        clipper_({{box.min_x, box.min_y}, {box.max_x, box.max_y}}),
        centres_(job.buffer<EdgeEnd>(triangles_.size())),
        homes_(job.buffer<std::uint8_t>(triangles_.size())),
        is_on_boundary_(points.size()) {
    for (const std::uint32_t row : chain_) is_on_boundary_[row] = true;
    job.for_chunks(triangles_.size(), [&](std::size_t begin, std::size_t end) {
      for (std::size_t first = begin; first < end; first += TriangleBurst::capacity) {
        const TriangleBurst burst = gather(first, std::min(end, first + TriangleBurst::capacity));
        clipper_.find_centres(job.isa(), burst, &centres_[first]);
        find_homes(job.isa(), burst, &homes_[first]);
        evict_boundary(first, first + burst.size);
      }
      job.control().advance(end - begin);
    });
    for (std::uint32_t i = 0; triangles_.empty() && i < chain_.size(); ++i) {
      detail::require_argument(detail::is_finite(points[chain_[i]]), detail::other_points);
    }
    const detail::PointLocator locator(job, mesh, points);
    detail::PointLocator::Trail trail;
    for (std::size_t k = 0; k < 4; ++k)
      corner_owners_[k] = locator.nearest(clipper_.corner(k), trail);
  }

  /// The triangles; without any, the points of the chain.
  [[nodiscard]] std::size_t places() const {
    return triangles_.empty() ? chain_.size() : triangles_.size();
  }

  /// The cells of the rows whose places are from `begin` up to `end`.
  [[nodiscard]] CellBatch build(const detail::Job& job, std::size_t begin, std::size_t end) const {
    CellBatch batch{cells_placed(job, begin, end), {}};
    auto& corners = batch.corners = {job, batch.cells.size() * 25 / 4};  // six on average
    std::vector<Point2> found;
    std::array<Ring, ring_burst> rings;
    for (std::size_t first = 0; first < batch.cells.size(); first += ring_burst) {
      const std::span cells(&batch.cells[first], std::min(ring_burst, batch.cells.size() - first));
      walk_rings(cells, rings.data());
      for (std::size_t i = 0; i < cells.size(); ++i) {
        const std::size_t before = corners.size();
        if (!append_if_inner(cells[i].row, rings[i], corners)) {
          find_candidates(cells[i].row, cells[i].place, found);
          append_hull(found, corners);
        }
        cells[i].size = static_cast<std::uint32_t>(corners.size() - before);
      }
    }
    return batch;
  }

 private:
  /// Also asks for the corners of the next burst: their rows are scattered in memory.
  [[nodiscard]] TriangleBurst gather(std::size_t begin, std::size_t end) const {
    const Points2 points = points_;
    for (std::size_t t = end; t < std::min(end + TriangleBurst::capacity, triangles_.size()); ++t) {
      detail::expect_corners(triangles_[t], points);
    }
    TriangleBurst burst;
    burst.size = end - begin;
    for (std::size_t i = 0; i < end - begin; ++i) {
      for (std::size_t k = 0; k < 3; ++k) {
        const Point2 corner = points[triangles_[begin + i][k]];
        burst.x[k][i] = corner[0];
        burst.y[k][i] = corner[1];
      }
    }
    return burst;
  }

  /// A vertex on the boundary may have no home, so none of them is given one.
  void evict_boundary(std::size_t begin, std::size_t end) const {
    for (std::size_t t = begin; t < end; ++t) {
      if (is_on_boundary_[triangles_[t][homes_[t] % no_corner]]) homes_[t] = no_corner;
    }
  }

  /// An inner vertex is placed at its home, and one on the boundary at the edge that leaves it.
  [[nodiscard]] PooledList<CellHeader> cells_placed(const detail::Job& job, std::size_t begin,
                                                    std::size_t end) const {
    PooledList<CellHeader> cells(job, (end - begin) * 9 / 16);  // a half on average
    for (auto place = static_cast<std::uint32_t>(begin); place < end; ++place) {
      if (triangles_.empty()) {
        cells.push_back({chain_[place], place});
        continue;
      }
      const std::uint32_t row = triangles_[place][homes_[place] % no_corner];
      cells.push_back_if({row, place}, homes_[place] != no_corner);
      if (!detail::is_on_rim(neighbors_[place])) continue;
      for (std::size_t k = 0; k < 3; ++k) {
        if (neighbors_[place][k] == none) cells.push_back({triangles_[place][(k + 1) % 3], place});
      }
    }
    return cells;
  }

  // In plain form, each cell goes from neighbour to neighbour around its row until it is back at
  // its place. Here they all take a step at a time, so that their loads overlap.
  void walk_rings(std::span<const CellHeader> cells, Ring* rings) const {
    struct Walker {
      std::uint32_t cell;
      std::uint32_t triangle;
    };
    std::array<Walker, ring_burst> walkers;
    for (std::uint32_t i = 0; i < cells.size(); ++i) {
      walkers[i] = {i, cells[i].place};
      rings[i].size = 0;
    }
    std::size_t count = triangles_.empty() ? 0 : cells.size();
    for (std::uint32_t step = 0; step < Ring::capacity; ++step) {
      const std::span walking(walkers.data(), count);
      for (auto& [i, t] : walking) {
        __builtin_prefetch(&centres_[t]);
        const std::uint32_t row = cells[i].row;
        rings[i].triangles[step] = t;
        // The neighbour opposite the corner after the row's, without a branch to guess at.
        const Triangle& rows = triangles_[t];
        t = neighbors_[t][std::size_t{rows[0] == row} + 2 * std::size_t{rows[1] == row}];
      }
      count = 0;
      for (const auto [i, t] : walking) {
        const std::uint32_t closes = t == cells[i].place;
        rings[i].size = closes * (step + 1);
        walkers[count] = {i, t};
        count += std::uint32_t{t != none} - closes;
      }
    }
  }

  /// Appends the centres of a ring as its row's cell, unless the box has any part in the cell's
  /// edge, or rounding has dented it.
  bool append_if_inner(std::uint32_t row, const Ring& ring, PooledList<Point2>& corners) const {
    if (ring.size == 0 || std::ranges::count(corner_owners_, row) != 0) return false;
    std::array<Point2, Ring::capacity> centres;
    for (std::size_t i = 0; i < ring.size; ++i) {
      const EdgeEnd& end = centres_[ring.triangles[i]];
      if (end.beyond != 0) return false;
      centres[i] = end.at;
    }
    const std::span loop(centres.data(), ring.size);
    return append_if_convex(loop, corners) || append_if_convex(without_repeats(loop), corners);
  }

  void find_candidates(std::uint32_t row, std::uint32_t place, std::vector<Point2>& found) const {
    found.clear();
    for (std::size_t k = 0; k < 4; ++k) {
      if (corner_owners_[k] == row) found.push_back(clipper_.corner(k));
    }
    if (triangles_.empty()) {
      if (place > 0) add_edge(row, chain_[place - 1], none, none, found);
      if (place + 1 < chain_.size()) add_edge(row, chain_[place + 1], none, none, found);
      return;
    }
    detail::for_each_around(triangles_, neighbors_, place, row, [&](auto t, std::size_t k) {
      add_edge(row, triangles_[t][(k + 1) % 3], t, neighbors_[t][(k + 2) % 3], found);
      if (neighbors_[t][(k + 1) % 3] == none)
        add_edge(row, triangles_[t][(k + 2) % 3], none, t, found);
    });
  }

  /// The Voronoi edge across a-b runs between the centres of the triangles on its left and right.
  void add_edge(std::uint32_t a, std::uint32_t b, std::uint32_t left, std::uint32_t right,
                std::vector<Point2>& found) const {
    const Point2 p = points_[a];
    const Point2 q = points_[b];
    clipper_.clip(p, q, right == none ? Clipper::far_left_of(q, p) : centres_[right],
                  left == none ? Clipper::far_left_of(p, q) : centres_[left], found);
  }

  std::span<const Triangle> triangles_;
  std::span<const Triangle> neighbors_;
  std::span<const std::uint32_t> chain_;
  Points2 points_;
  Clipper clipper_;
  detail::Buffer<EdgeEnd> centres_;
  detail::Buffer<std::uint8_t> homes_;  // for each triangle, the corner whose home it is
  std::vector<bool> is_on_boundary_;    // by row
  std::array<std::uint32_t, 4> corner_owners_{};
};

std::vector<CellBatch> build_cells(const detail::Job& job, const CellBuilder& builder) {
  std::vector<CellBatch> batches(detail::Job::chunk_count(builder.places()));
  job.for_chunks(builder.places(), [&](std::size_t begin, std::size_t end) {
    CellBatch& batch = batches[begin / detail::Job::chunk] = builder.build(job, begin, end);
    job.control().advance(batch.cells.size());
  });
  return batches;
}

/// Other points than the mesh's can wind twice around a vertex, which then has two homes. Two tasks
/// would write its row at once.
void require_one_cell_each(const std::vector<CellBatch>& batches, std::size_t vertices) {
  std::size_t cells = 0;
  for (const CellBatch& batch : batches) cells += batch.cells.size();
  detail::require_argument(cells == vertices, detail::other_points);
}

/// Sets the corners and areas of some rows of a result that has its starts.
void copy_cells(std::span<const Point2* const> built, std::size_t begin, std::size_t end,
                Voronoi& result) {
  const std::size_t* const starts = result.cells.starts.data();
  const auto cell_of = [&](std::size_t row) {
    return std::span(built[row], starts[row + 1] - starts[row]);
  };
  for (std::size_t row = begin; row < end; ++row) {
    constexpr std::size_t ahead = 16;  // the cells are scattered in memory
    if (const auto later = cell_of(std::min(row + ahead, end - 1)); !later.empty()) {
      __builtin_prefetch(&later.front());
      __builtin_prefetch(&later[later.size() / 2]);
      __builtin_prefetch(&later.back());
    }
    // Of equal corners any one was kept, so a zero's sign must not show.
    std::ranges::transform(cell_of(row), result.cells.items.data() + starts[row],
                           [](const Point2& p) { return Point2{p[0] + 0.0, p[1] + 0.0}; });
    result.areas[row] = area_of_cell(cell_of(row));
  }
}

Voronoi arrange_by_row(const detail::Job& job, const std::vector<CellBatch>& batches,
                       std::size_t rows) {
  Voronoi result{{detail::filled<std::size_t>(job, rows + 1), {}},
                 detail::filled<double>(job, rows)};
  std::vector<std::size_t>& starts = result.cells.starts;
  const auto built = job.buffer<const Point2*>(rows);  // where each row's corners are
  job.for_indices(rows, [&](std::size_t row) { built[row] = nullptr; });
  job.for_each(batches.size(), [&](std::size_t b) {
    const Point2* next = batches[b].corners.begin();
    for (const CellHeader& cell : batches[b].cells) {
      starts[cell.row + 1] = cell.size;
      built[cell.row] = std::exchange(next, next + cell.size);
    }
  });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  result.cells.items = detail::filled<Point2>(job, starts.back());
  job.for_chunks(rows, [&](std::size_t begin, std::size_t end) {
    copy_cells(built.span(), begin, end, result);
  });
  return result;
}

}  // namespace

Voronoi voronoi(const Triangulation& mesh, Points2 points, const Bounds& box,
                const Options& options) {
  detail::require_argument(!mesh.is_constrained(), "a constrained mesh has no Voronoi diagram");
  detail::require_points_of(mesh, points);
  detail::require_argument(detail::is_finite<2>({box.max_x - box.min_x, box.max_y - box.min_y}) &&
                               box.min_x < box.max_x && box.min_y < box.max_y,
                           "the box must have a finite, positive width and height");
  const std::size_t rows = points.size();
  return detail::run_query(
      options, rows, mesh.triangles().size() + mesh.vertex_count(), [&](const detail::Job& job) {
        const auto batches = build_cells(job, CellBuilder(job, mesh, points, box));
        require_one_cell_each(batches, mesh.vertex_count());
        return arrange_by_row(job, batches, rows);
      });
}

}  // namespace naw
