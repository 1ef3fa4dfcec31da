// A clipped cell is the convex hull of the ends of its clipped edges and of the box's corners that
// it owns. Each such point is computed the same way for all its cells, so they leave no gaps.
#include <algorithm>
#include <atomic>
#include <cmath>
#include <numeric>

#include "hull/polygon.hpp"
#include "query/barycentric.hpp"
#include "query/clip.hpp"
#include "query/point_locator.hpp"

namespace naw {
namespace {

using detail::Clipper;
using detail::EdgeEnd;
using detail::Point2;

class CellBuilder {
 public:
  CellBuilder(const detail::Job& job, const Triangulation& mesh, Points2 points, const Bounds& box)
      : mesh_(mesh),
        points_(points),
        clipper_({{box.min_x, box.min_y}, {box.max_x, box.max_y}}),
        centres_(job.buffer<EdgeEnd>(mesh.triangles().size())),
        place_(points.size(), none) {
    const auto triangles = mesh.triangles();
    job.advance_over(triangles.size(), [&](std::size_t t) {
      for (const std::uint32_t row : triangles[t]) {
        detail::require_argument(detail::is_finite(points[row]), detail::other_points);
        std::atomic_ref(place_[row])
            .store(static_cast<std::uint32_t>(t), std::memory_order_relaxed);
      }
      const auto corners = detail::corners_of(triangles[t], points);
      detail::require_argument(detail::orient(corners[0], corners[1], corners[2]) > 0,
                               detail::other_points);
      centres_[t] = clipper_.centre_of(corners);
    });
    for (std::uint32_t i = 0; triangles.empty() && i < mesh.boundary().size(); ++i) {
      detail::require_argument(detail::is_finite(points[mesh.boundary()[i]]), detail::other_points);
      place_[mesh.boundary()[i]] = i;
    }
    const detail::PointLocator locator(job, mesh, points);
    detail::PointLocator::Trail trail;
    for (std::size_t k = 0; k < 4; ++k)
      corner_owners_[k] = locator.nearest(clipper_.corner(k), trail);
  }

  /// Appends a row's cell to `corners`, and returns its area.
  double build(std::uint32_t row, std::vector<Point2>& corners) const {
    std::vector<Point2> found = candidates(row);
    std::sort(found.begin(), found.end());
    found.erase(std::unique(found.begin(), found.end()), found.end());
    std::vector<std::uint32_t> ids(found.size());
    std::iota(ids.begin(), ids.end(), 0);
    ids = detail::corners_of_sorted(ids, [&](auto a, auto b, auto c) {
      return detail::orient(found[a], found[b], found[c]) > 0;
    });
    if (ids.size() < 3) return 0;

    double area = 0;
    for (std::size_t i = 2; i < ids.size(); ++i) {
      const auto part = detail::twice_area(found[ids[0]], found[ids[i - 1]], found[ids[i]]);
      area += std::ldexp(part.vector[2], part.exponent - 1);
    }
    for (const std::uint32_t id : ids) corners.push_back(found[id]);
    return area;
  }

 private:
  [[nodiscard]] std::vector<Point2> candidates(std::uint32_t row) const {
    std::vector<Point2> found;
    if (place_[row] == none) return found;
    for (std::size_t k = 0; k < 4; ++k) {
      if (corner_owners_[k] == row) found.push_back(clipper_.corner(k));
    }
    const auto triangles = mesh_.triangles();
    const auto neighbors = mesh_.neighbors();
    if (triangles.empty()) {
      const auto chain = mesh_.boundary();
      if (place_[row] > 0) add_edge(row, chain[place_[row] - 1], none, none, found);
      if (place_[row] + 1 < chain.size()) add_edge(row, chain[place_[row] + 1], none, none, found);
      return found;
    }
    detail::for_each_around(triangles, neighbors, place_[row], row, [&](auto t, std::size_t k) {
      add_edge(row, triangles[t][(k + 1) % 3], t, neighbors[t][(k + 2) % 3], found);
      if (neighbors[t][(k + 1) % 3] == none)
        add_edge(row, triangles[t][(k + 2) % 3], none, t, found);
    });
    return found;
  }

  /// The Voronoi edge across a-b runs between the centres of the triangles on its left and right.
  void add_edge(std::uint32_t a, std::uint32_t b, std::uint32_t left, std::uint32_t right,
                std::vector<Point2>& found) const {
    const Point2 p = points_[a];
    const Point2 q = points_[b];
    clipper_.clip(p, q, right == none ? Clipper::far_left_of(q, p) : centres_[right],
                  left == none ? Clipper::far_left_of(p, q) : centres_[left], found);
  }

  const Triangulation& mesh_;
  Points2 points_;
  Clipper clipper_;
  detail::Buffer<EdgeEnd> centres_;
  std::vector<std::uint32_t> place_;  // a triangle at each row; without any, its place in the chain
  std::array<std::uint32_t, 4> corner_owners_{};
};

}  // namespace

Voronoi voronoi(const Triangulation& mesh, Points2 points, const Bounds& box,
                const Options& options) {
  detail::require_points_of(mesh, points);
  detail::require_argument(detail::is_finite<2>({box.max_x - box.min_x, box.max_y - box.min_y}) &&
                               box.min_x < box.max_x && box.min_y < box.max_y,
                           "the box must have a finite, positive width and height");
  const std::size_t rows = points.size();
  return detail::run_query(
      options, rows, mesh.triangles().size() + rows, [&](const detail::Job& job) {
        const CellBuilder builder(job, mesh, points, box);
        Voronoi result{{std::vector<std::size_t>(rows + 1), {}}, std::vector<double>(rows)};
        auto& starts = result.cells.starts;
        std::vector<std::vector<Point2>> parts(detail::Job::chunk_count(rows));
        job.advance_over(rows, [&](std::size_t row) {
          std::vector<Point2>& corners = parts[row / detail::Job::chunk];
          const std::size_t before = corners.size();
          result.areas[row] = builder.build(static_cast<std::uint32_t>(row), corners);
          starts[row + 1] = corners.size() - before;
        });
        std::partial_sum(starts.begin(), starts.end(), starts.begin());
        result.cells.items.reserve(starts.back());
        for (const auto& part : parts)
          result.cells.items.insert(result.cells.items.end(), part.begin(), part.end());
        return result;
      });
}

}  // namespace naw
