// A clipped cell is the convex hull of the ends of its clipped edges and of the box's corners that
// it owns. Each such point is computed the same way for all its cells, so they leave no gaps.
// Cells are built in the order of the triangles, which are then in cache, and moved to their rows.
#include <algorithm>
#include <atomic>
#include <cmath>
#include <numeric>

#include "hull/polygon.hpp"
#include "query/barycentric.hpp"
#include "query/clip.hpp"
#include "query/filled.hpp"
#include "query/point_locator.hpp"

namespace naw {
namespace {

using detail::Clipper;
using detail::EdgeEnd;
using detail::Point2;

[[gnu::always_inline]] inline bool turns_left(const Point2& a, const Point2& b, const Point2& c) {
  const Point2 u = detail::operator-(a, c);
  const Point2 v = detail::operator-(b, c);
  return detail::cross(u, v) > detail::cross_error(detail::cross_permanent(u, v)) ||
         detail::orient(a, b, c) > 0;
}

/// Whether the ring is its own convex hull: it turns left throughout, and goes round once. If so,
/// it is appended to `corners`, from its least point.
bool append_if_convex(std::span<const Point2> ring, std::vector<Point2>& corners) {
  if (ring.size() < 3) return false;
  const auto rises = [](const Point2& a, const Point2& b) {
    return (a[0] != b[0] ? b[0] - a[0] : b[1] - a[1]) > 0;
  };
  std::size_t troughs = 0;
  std::size_t least = 0;
  for (std::size_t a = ring.size() - 2, b = a + 1, c = 0; c < ring.size(); a = b, b = c++) {
    if (!turns_left(ring[a], ring[b], ring[c])) return false;
    const std::size_t is_trough = rises(ring[b], ring[c]) > rises(ring[a], ring[b]);
    troughs += is_trough;
    least += is_trough * b;
  }
  if (troughs != 1) return false;
  for (std::size_t i = least; i < least + ring.size(); ++i) {
    corners.push_back(
        ring[std::min(i, i - ring.size())]);  // the difference wraps if it is negative
  }
  return true;
}

void append_hull(std::vector<Point2>& found, std::vector<Point2>& corners) {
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

/// A vertex, a place that has it, and the number of its cell's corners.
struct CellHeader {
  std::uint32_t row;
  std::uint32_t place;
  std::uint32_t size = 0;
};

/// Some rows' cells, end to end.
struct CellBatch {
  std::vector<CellHeader> cells;
  detail::Buffer<Point2> corners;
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
        place_(job.buffer<std::uint32_t>(points.size())) {
    job.for_chunks(triangles_.size(), [&](std::size_t begin, std::size_t end) {
      detail::for_each_with_corners(triangles_, begin, end, points,
                                    [&](std::size_t t, const auto& corners) { note(t, corners); });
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
    CellBatch batch{cells_placed(begin, end), {}};
    std::vector<Point2> corners;
    corners.reserve(batch.cells.size() * 7);  // six on average
    std::vector<Point2> found;
    for (CellHeader& cell : batch.cells) {
      const std::size_t before = corners.size();
      if (!find_inner_ring(cell.row, cell.place, found) || !append_if_convex(found, corners)) {
        find_candidates(cell.row, cell.place, found);
        append_hull(found, corners);
      }
      cell.size = static_cast<std::uint32_t>(corners.size() - before);
    }
    batch.corners = job.buffer<Point2>(corners.size());
    std::ranges::copy(corners, batch.corners.begin());
    return batch;
  }

 private:
  void note(std::size_t t, const std::array<Point2, 3>& corners) {
    detail::require_finite(corners);
    detail::require_argument(turns_left(corners[0], corners[1], corners[2]), detail::other_points);
    centres_[t] = clipper_.centre_of(corners);
    for (const std::uint32_t row : triangles_[t]) {
      std::atomic_ref(place_[row]).store(static_cast<std::uint32_t>(t), std::memory_order_relaxed);
    }
  }

  [[nodiscard]] std::vector<CellHeader> cells_placed(std::size_t begin, std::size_t end) const {
    std::vector<CellHeader> cells(3 * (end - begin));
    CellHeader* next = cells.data();
    for (auto place = static_cast<std::uint32_t>(begin); place < end; ++place) {
      if (triangles_.empty()) {
        *next++ = {chain_[place], place};
        continue;
      }
      for (const std::uint32_t row : triangles_[place]) {
        *next = {row, place};
        next += place_[row] == place;
      }
    }
    return {cells.data(), next};
  }

  /// The centres around a row, without repeats. Fails if the box has any part in its cell's edge.
  bool find_inner_ring(std::uint32_t row, std::uint32_t start, std::vector<Point2>& ring) const {
    if (triangles_.empty() || std::ranges::count(corner_owners_, row) != 0) return false;
    ring.clear();
    std::uint32_t t = start;
    do {
      if (t == none || centres_[t].beyond != 0) return false;
      if (ring.empty() || ring.back() != centres_[t].at) ring.push_back(centres_[t].at);
      // The neighbour opposite the corner after the row's, without a branch to guess at.
      const Triangle& rows = triangles_[t];
      t = neighbors_[t][std::size_t{rows[0] == row} + 2 * std::size_t{rows[1] == row}];
    } while (t != start);
    if (ring.back() == ring.front()) ring.pop_back();
    return true;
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
  detail::Buffer<std::uint32_t> place_;  // for each vertex, any one of its triangles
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

/// Sets the corners and areas of a result that has its starts.
void move_to_rows(const CellBatch& batch, Voronoi& result) {
  const std::size_t* const starts = result.cells.starts.data();
  Point2* const items = result.cells.items.data();
  const auto row_at = [&](std::size_t i) {
    return batch.cells[std::min(i, batch.cells.size() - 1)].row;
  };
  const Point2* next = batch.corners.data();
  for (std::size_t i = 0; i < batch.cells.size(); ++i) {
    constexpr std::size_t ahead = 8;  // rows are scattered in memory
    __builtin_prefetch(starts + row_at(i + 2 * ahead));
    __builtin_prefetch(&result.areas[row_at(i + ahead)], 1);
    __builtin_prefetch(items + starts[row_at(i + ahead)], 1);
    __builtin_prefetch(items + starts[row_at(i + ahead) + 1], 1);
    const CellHeader& cell = batch.cells[i];
    // Of equal corners any one was kept, so a zero's sign must not show.
    std::transform(next, next + cell.size, items + starts[cell.row],
                   [](const Point2& p) { return Point2{p[0] + 0.0, p[1] + 0.0}; });
    result.areas[cell.row] = area_of_cell({next, cell.size});
    next += cell.size;
  }
}

Voronoi arrange_by_row(const detail::Job& job, const std::vector<CellBatch>& batches,
                       std::size_t rows) {
  Voronoi result{{detail::filled<std::size_t>(job, rows + 1), {}},
                 detail::filled<double>(job, rows)};
  std::vector<std::size_t>& starts = result.cells.starts;
  job.for_each(batches.size(), [&](std::size_t b) {
    for (const CellHeader& cell : batches[b].cells) starts[cell.row + 1] = cell.size;
  });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  result.cells.items = detail::filled<Point2>(job, starts.back());
  job.for_each(batches.size(), [&](std::size_t b) { move_to_rows(batches[b], result); });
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
        return arrange_by_row(job, batches, rows);
      });
}

}  // namespace naw
