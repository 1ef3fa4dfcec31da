// Triangles on one circle hang together by their edges, and each such set is one Voronoi vertex.
// Every other edge is crossed by a ridge.
#include "scipy/dual.hpp"

#include <atomic>
#include <numeric>

#include "query/barycentric.hpp"
#include "query/clip.hpp"
#include "query/components.hpp"
#include "query/filled.hpp"
#include "scipy/untangle.hpp"

namespace naw::detail {
namespace {

class DualBuilder {
 public:
  DualBuilder(const Job& job, const Triangulation& mesh, Points2 points)
      : job_(job),
        triangles_(mesh.triangles()),
        neighbors_(mesh.neighbors()),
        points_(points),
        vertex_of_(job.buffer<std::uint32_t>(triangles_.size())) {}

  Dual build() {
    Dual dual;
    add_vertices(dual);
    add_ridges(dual);
    add_regions(dual);
    return dual;
  }

 private:
  /// For each triangle, the neighbours that share its circle.
  [[nodiscard]] Buffer<Triangle> cocircular_neighbors() const {
    auto bonds = job_.buffer<Triangle>(triangles_.size());
    const auto bond = [&](std::size_t t, const std::array<Point2, 3>& corners) {
      require_finite(corners);
      for (std::size_t k = 0; k < 3; ++k) {
        const std::uint32_t other = bonds[t][k] = neighbors_[t][k];
        if (other == none) continue;
        const std::size_t back = corner_of(neighbors_[other], static_cast<std::uint32_t>(t));
        const Point2 apex = points_[triangles_[other][back]];
        require_argument(is_finite(apex), other_points);
        if (incircle(corners[0], corners[1], corners[2], apex) != 0) bonds[t][k] = none;
      }
    };
    job_.for_chunks(triangles_.size(), [&](std::size_t begin, std::size_t end) {
      for_each_with_corners(triangles_, begin, end, points_, bond);
    });
    return bonds;
  }

  void add_vertices(Dual& dual) {
    const Components circles(job_, cocircular_neighbors().span());
    std::uint32_t count = 0;
    job_.serial().for_indices(triangles_.size(), [&](std::size_t t) {
      const std::uint32_t first = circles.first_of(static_cast<std::uint32_t>(t));
      vertex_of_[t] = first == t ? count++ : vertex_of_[first];
    });
    dual.vertices = filled<Point2>(job_, count);
    job_.for_indices(triangles_.size(), [&](std::size_t t) {
      if (circles.first_of(static_cast<std::uint32_t>(t)) != t) return;
      const auto corners = corners_of(triangles_[t], points_);
      require_argument(orient(corners[0], corners[1], corners[2]) > 0, other_points);
      dual.vertices[vertex_of_[t]] = circle_centre(corners);
    });
  }

  [[nodiscard]] std::uint32_t vertex_across(std::size_t t, std::size_t k) const {
    return neighbors_[t][k] == none ? none : vertex_of_[neighbors_[t][k]];
  }

  void add_ridges(Dual& dual) const {
    // By Euler's formula, there are fewer ridges than vertices and regions together.
    dual.ridge_rows.reserve(dual.vertices.size() + points_.size());
    dual.ridge_ends.reserve(dual.vertices.size() + points_.size());
    job_.serial().for_indices(triangles_.size(), [&](std::size_t t) {
      for (std::size_t k = 0; k < 3; ++k) {
        const std::uint32_t other = vertex_across(t, k);
        if (other != none && other >= vertex_of_[t]) continue;
        dual.ridge_rows.push_back(
            {triangles_[t][corner_after[k]], triangles_[t][corner_before[k]]});
        dual.ridge_ends.push_back({other, vertex_of_[t]});
      }
    });
  }

  /// Of the triangles at a row, the lowest rank starts its region: that with nothing before it,
  /// counter-clockwise, or else the first.
  [[nodiscard]] std::uint32_t rank_of(std::size_t t, std::size_t k) const {
    return neighbors_[t][corner_before[k]] == none ? 0 : static_cast<std::uint32_t>(t + 1);
  }

  [[nodiscard]] std::vector<std::uint32_t> lowest_ranks() const {
    std::vector<std::uint32_t> ranks = filled(job_, points_.size(), none);
    job_.for_indices(triangles_.size(), [&](std::size_t t) {
      for (std::size_t k = 0; k < 3; ++k) {
        const std::atomic_ref lowest(ranks[triangles_[t][k]]);
        const std::uint32_t rank = rank_of(t, k);
        std::uint32_t seen = lowest.load(std::memory_order_relaxed);
        while (rank < seen &&
               !lowest.compare_exchange_weak(seen, rank, std::memory_order_relaxed)) {
        }
      }
    });
    return ranks;
  }

  /// Calls visit(row, i, vertex) for vertex i of each region.
  template <class Visit>
  void walk_regions(std::span<const std::uint32_t> ranks, const Visit& visit) const {
    job_.for_indices(triangles_.size(), [&](std::size_t start) {
      for (std::size_t k = 0; k < 3; ++k) {
        const std::uint32_t row = triangles_[start][k];
        if (rank_of(start, k) != ranks[row]) continue;
        std::size_t count = 0;
        if (ranks[row] == 0) visit(row, count++, none);
        std::size_t t = start;
        do {
          const std::size_t onward = corner_after[corner_of(triangles_[t], row)];
          if (vertex_across(t, onward) != vertex_of_[t]) visit(row, count++, vertex_of_[t]);
          t = neighbors_[t][onward];
        } while (t != start && t != none);
      }
    });
  }

  void add_regions(Dual& dual) const {
    const std::vector<std::uint32_t> ranks = lowest_ranks();
    std::vector<std::size_t>& starts = dual.regions.starts;
    starts = filled<std::size_t>(job_, points_.size() + 1);
    walk_regions(ranks, [&](std::size_t row, std::size_t i, std::uint32_t /*vertex*/) {
      starts[row + 1] = i + 1;
    });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    dual.regions.items = filled<std::uint32_t>(job_, starts.back());
    walk_regions(ranks, [&](std::size_t row, std::size_t i, std::uint32_t vertex) {
      dual.regions.items[starts[row] + i] = vertex;
    });
  }

  const Job& job_;
  std::span<const Triangle> triangles_;
  std::span<const Triangle> neighbors_;
  Points2 points_;
  Buffer<std::uint32_t> vertex_of_;  // for each triangle
};

/// Collinear points are parted by whole lines.
Dual dual_of_chain(std::span<const std::uint32_t> chain, std::size_t rows) {
  Dual dual;
  for (std::size_t i = 1; i < chain.size(); ++i)
    dual.ridge_rows.push_back({chain[i - 1], chain[i]});
  dual.ridge_ends.assign(dual.ridge_rows.size(), {none, none});
  std::vector<std::size_t>& starts = dual.regions.starts;
  starts.resize(rows + 1);
  for (const std::size_t row : chain) starts[row + 1] = 1;
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  dual.regions.items.assign(chain.size(), none);
  return dual;
}

}  // namespace

Dual dual_of(const Triangulation& mesh, Points2 points, const Options& options) {
  require_argument(!mesh.is_constrained(), "a constrained mesh has no Voronoi diagram");
  require_points_of(mesh, points);
  return run_query(options, points.size(), mesh.triangles().size(), [&](const Job& job) {
    if (mesh.triangles().empty()) return dual_of_chain(mesh.boundary(), points.size());
    Dual dual = DualBuilder(job, mesh, points).build();
    untangle(job, points, dual);
    return dual;
  });
}

}  // namespace naw::detail
