// A clipped cell is the convex hull of the ends of its clipped edges and of the box's corners that
// it owns. Each such point is computed the same way for all its cells, so they leave no gaps.
#include <algorithm>
#include <atomic>
#include <cmath>
#include <numeric>

#include "hull/polygon.hpp"
#include "query/guide.hpp"
#include "query/interpolate.hpp"

namespace naw {
namespace {

using detail::Axis;
using detail::Point2;

/// The places as far from a as from b: middle + t * across, with t rising to the left of a-b.
struct Bisector {
  Point2 a;
  Point2 b;
  Point2 middle = {std::midpoint(a[0], b[0]), std::midpoint(a[1], b[1])};
  Point2 across = {a[1] - middle[1] - (b[1] - middle[1]), b[0] - middle[0] - (a[0] - middle[0])};

  [[nodiscard]] Point2 at(double t) const {
    return {middle[0] + t * across[0], middle[1] + t * across[1]};
  }

  /// Where the centre of the circle through c is: half the cotangent of the angle at c.
  [[nodiscard]] double centre_with(const Point2& c) const {
    const detail::ScaledVector area = detail::twice_area(a, b, c);
    Point2 u = detail::operator-(a, c);
    Point2 v = detail::operator-(b, c);
    if (area.exponent != 0) {
      for (double& x : u) x = std::ldexp(x, -area.exponent / 2);
      for (double& x : v) x = std::ldexp(x, area.exponent / 2 - area.exponent);
    }
    return (u[0] * v[0] + u[1] * v[1]) / (2 * area.vector[2]);
  }
};

class CellBuilder {
 public:
  CellBuilder(const detail::Job& job, const Triangulation& mesh, Points2 points, const Bounds& box)
      : mesh_(mesh),
        points_(points),
        box_{{box.min_x, box.min_y}, {box.max_x, box.max_y}},
        place_(points.size(), none) {
    const auto triangles = mesh.triangles();
    job.for_indices(triangles.size(), [&](std::size_t t) {
      for (const std::uint32_t row : triangles[t]) {
        detail::require_argument(detail::is_finite(points[row]), detail::other_points);
        std::atomic_ref(place_[row])
            .store(static_cast<std::uint32_t>(t), std::memory_order_relaxed);
      }
    });
    for (std::uint32_t i = 0; triangles.empty() && i < mesh.boundary().size(); ++i) {
      place_[mesh.boundary()[i]] = i;
    }
    const detail::Guide guide(job, mesh, points);
    detail::Guide::Trail trail;
    for (std::size_t k = 0; k < 4; ++k) corner_owners_[k] = guide.nearest(box_corner(k), trail);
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
  [[nodiscard]] Point2 box_corner(std::size_t k) const {
    return {(k & 1 ? box_.high : box_.low)[0], (k & 2 ? box_.high : box_.low)[1]};
  }

  [[nodiscard]] std::vector<Point2> candidates(std::uint32_t row) const {
    std::vector<Point2> found;
    if (place_[row] == none) return found;
    for (std::size_t k = 0; k < 4; ++k) {
      if (corner_owners_[k] == row) found.push_back(box_corner(k));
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

  /// Adds the ends of what the box holds of the Voronoi edge across a-b, which runs between the
  /// centres of the triangles on its right and left.
  void add_edge(std::uint32_t a, std::uint32_t b, std::uint32_t left, std::uint32_t right,
                std::vector<Point2>& found) const {
    if (a > b) return add_edge(b, a, right, left, found);
    const Bisector line{points_[a], points_[b]};
    struct End {
      double t;
      Point2 at;
    };
    const auto end_in = [&](std::uint32_t t, double beyond) -> End {
      if (t == none) return {beyond, {}};
      const Triangle& rows = mesh_.triangles()[t];
      const double along = line.centre_with(points_[rows[0] ^ rows[1] ^ rows[2] ^ a ^ b]);
      const Point2 centre = circumcentre(detail::corners_of(rows, points_));
      return {along, detail::is_finite(centre) ? centre : line.at(along)};
    };
    End from = end_in(right, -detail::infinite);
    End to = end_in(left, detail::infinite);
    if (from.t > to.t) std::swap(from, to);  // by rounding, where the four points are cocircular

    for (Axis k = 0; k < 2; ++k) {
      if (line.across[k] == 0) {
        if (line.middle[k] < box_.low[k] || line.middle[k] > box_.high[k]) return;
        continue;
      }
      const auto meeting = [&](double side) {
        End end{(side - line.middle[k]) / line.across[k], {}};
        end.at = line.at(end.t);
        end.at[k] = side;
        return end;
      };
      const End enters = meeting((line.across[k] > 0 ? box_.low : box_.high)[k]);
      const End leaves = meeting((line.across[k] > 0 ? box_.high : box_.low)[k]);
      if (enters.t >= from.t) from = enters;
      if (leaves.t <= to.t) to = leaves;
    }
    if (!(from.t <= to.t)) return;
    for (const Point2& p : {from.at, to.at}) {
      if (!detail::is_finite(p)) continue;
      found.push_back({std::clamp(p[0], box_.low[0], box_.high[0]),
                       std::clamp(p[1], box_.low[1], box_.high[1])});
    }
  }

  static Point2 circumcentre(const std::array<Point2, 3>& corners) {
    const Bisector line{corners[0], corners[1]};
    return line.at(line.centre_with(corners[2]));
  }

  const Triangulation& mesh_;
  Points2 points_;
  detail::Box<2> box_;
  std::vector<std::uint32_t> place_;  // a triangle at each row; without any, its place in the chain
  std::array<std::uint32_t, 4> corner_owners_{};
};

}  // namespace

Voronoi voronoi(const Triangulation& mesh, Points2 points, const Bounds& box) {
  detail::require_points_of(mesh, points);
  detail::require_argument(detail::is_finite<2>({box.max_x - box.min_x, box.max_y - box.min_y}) &&
                               box.min_x < box.max_x && box.min_y < box.max_y,
                           "the box must have a finite, positive width and height");
  const std::size_t rows = points.size();
  return detail::run_query(rows, [&](const detail::Job& job) {
    const CellBuilder builder(job, mesh, points, box);
    Voronoi result{{std::vector<std::size_t>(rows + 1), {}}, std::vector<double>(rows)};
    auto& starts = result.cells.starts;
    std::vector<std::vector<Point2>> parts(detail::Job::chunk_count(rows));
    job.for_indices(rows, [&](std::size_t row) {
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
