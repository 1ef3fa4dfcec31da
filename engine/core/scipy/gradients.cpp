// The minimum norm network of Nielson (1983) and of Renka and Cline (1984).
//
// Take an edge e of length L from vertex v to w, along which the values rise by r, and let
// a = g(v) . e - r and b = g(w) . e - r. The cubic with those gradients at its ends has
//
//     the integral of f''^2 = 4 (a^2 + a b + b^2) / L^3.
//
// With its neighbours held, the sum over all edges is least when g(v) is the network's weighted fit
// to the rises (3 r - g(w) . e) / 2. A sweep sets each vertex so. It is Gauss-Seidel within a
// block, and reads other blocks as the sweep before left them, so blocks can run in any order.
// Since |a b| <= (a^2 + b^2) / 2, even a sweep that read only old gradients would halve the error.
#include "scipy/gradients.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <limits>
#include <utility>

#include "query/filled.hpp"
#include "scipy/edge_network.hpp"

namespace naw::detail {
namespace {

/// The greater side of the box around the hull, in the network's units.
double extent_in_network(const Triangulation& mesh, Points2 points) {
  double extent = 0;
  for (Axis k = 0; k < 2; ++k) {
    const auto coordinate = [&](std::uint32_t row) { return points[row][k] * EdgeNetwork::scale; };
    const auto [low, high] = std::ranges::minmax(mesh.boundary(), {}, coordinate);
    extent = std::max(extent, coordinate(high) - coordinate(low));
  }
  return extent;
}

/// The gradients of one column of values, in the network's order and units.
class GradientSweeper {
 public:
  using Block = EdgeNetwork::Block;

  GradientSweeper(const Job& job, const EdgeNetwork& network, std::span<const double> heights)
      : job_(job),
        network_(network),
        fits_(job.buffer<Point2>(heights.size())),
        latest_(job.buffer<Point2>(heights.size())),
        next_(job.buffer<Point2>(heights.size())) {
    job.for_each(network.blocks.size(), [&](std::size_t b) { fit(network.blocks[b], heights); });
  }

  /// Returns whether every change was within `tolerance` of its gradient, or of `least_slope`.
  bool sweep(double tolerance, double least_slope) {
    std::atomic<bool> settled = true;
    job_.for_each(network_.blocks.size(), [&](std::size_t b) {
      if (!sweep_block(network_.blocks[b], tolerance, least_slope)) settled = false;
    });
    std::swap(latest_, next_);
    return settled;
  }

  [[nodiscard]] std::span<const Point2> gradients() const { return latest_.span(); }

 private:
  /// The fit to the plain rises is the first guess, and is already right for a plane.
  void fit(const Block& block, std::span<const double> heights) const {
    for (std::uint32_t v = block.begin; v < block.end; ++v) {
      Point2 sum = {0, 0};
      const std::uint32_t last = block.starts[v - block.begin + 1];
      for (std::uint32_t i = block.starts[v - block.begin]; i < last; ++i) {
        const double rise = heights[block.neighbors[i]] - heights[v];
        sum = {sum[0] + block.weights[i][0] * rise, sum[1] + block.weights[i][1] * rise};
      }
      fits_[v] = sum;
      latest_[v] = sum;
    }
  }

  [[nodiscard]] bool sweep_block(const Block& block, double tolerance, double least_slope) const {
    const Point2* const points = network_.points.data();
    const std::array<const Point2*, 2> sources = {latest_.data(), next_.data()};
    bool moved = false;
    for (std::uint32_t v = block.begin; v < block.end; ++v) {
      Point2 pull = {0, 0};
      const std::uint32_t last = block.starts[v - block.begin + 1];
      for (std::uint32_t i = block.starts[v - block.begin]; i < last; ++i) {
        const std::uint32_t w = block.neighbors[i];
        const bool is_swept = w - block.begin < v - block.begin;  // an earlier block wraps around
        const Point2& g = sources[is_swept][w];
        const double rise =
            g[0] * (points[w][0] - points[v][0]) + g[1] * (points[w][1] - points[v][1]);
        pull = {pull[0] + block.weights[i][0] * rise, pull[1] + block.weights[i][1] * rise};
      }
      const Point2 g = {1.5 * fits_[v][0] - 0.5 * pull[0], 1.5 * fits_[v][1] - 0.5 * pull[1]};
      next_[v] = g;
      const double change =
          std::max(std::abs(g[0] - latest_[v][0]), std::abs(g[1] - latest_[v][1]));
      const double size = std::max(std::max(std::abs(g[0]), std::abs(g[1])), least_slope);
      moved |= change > tolerance * size;  // a gradient that has overflowed is not waited for
    }
    return !moved;
  }

  const Job& job_;
  const EdgeNetwork& network_;
  Buffer<Point2> fits_;
  Buffer<Point2> latest_;
  Buffer<Point2> next_;
};

/// Half of the range, which cannot overflow, or NaN unless all the heights are finite.
double half_range_of_heights(std::span<const double> heights) {
  double low = heights[0];
  double high = heights[0];
  for (const double height : heights) {
    if (!std::isfinite(height)) return std::numeric_limits<double>::quiet_NaN();
    low = std::min(low, height);
    high = std::max(high, height);
  }
  return high / 2 - low / 2;
}

/// What the columns of one table share.
struct GradientProblem {
  EdgeNetwork network;
  double extent;
  std::span<const double> values;
  std::size_t width;
  SweepLimits limits;

  /// Sets one column of the derivatives, and returns whether it has converged.
  [[nodiscard]] bool solve(const Job& job, std::size_t column,
                           std::span<double> derivatives) const {
    const auto heights = job.buffer<double>(network.rows.size());
    job.for_indices(heights.size(),
                    [&](std::size_t v) { heights[v] = values[network.rows[v] * width + column]; });
    const double half_range = half_range_of_heights(heights.span());
    if (std::isnan(half_range)) return true;  // every gradient depends on every value

    const double least_slope = std::min(1 / EdgeNetwork::scale, half_range / extent * 2);
    GradientSweeper sweeper(job, network, heights.span());
    bool converged = false;
    for (std::size_t sweeps = 0; sweeps < limits.most_sweeps && !converged; ++sweeps) {
      converged = sweeper.sweep(limits.tolerance, least_slope);
    }

    job.for_indices(heights.size(), [&, gradients = sweeper.gradients()](std::size_t v) {
      const std::size_t by_x = 2 * width * network.rows[v] + column;
      derivatives[by_x] = gradients[v][0] * EdgeNetwork::scale;
      derivatives[by_x + width] = gradients[v][1] * EdgeNetwork::scale;
    });
    return converged;
  }
};

}  // namespace

EstimatedGradients estimate_gradients(const Triangulation& mesh, Points2 points,
                                      std::span<const double> values, std::size_t width,
                                      const SweepLimits& limits, const Options& options) {
  require_points_of(mesh, points);
  require_argument(values.size() == points.size() * width,
                   "the values must have one line for each point");
  return run_query(options, values.size(), 0, [&](const Job& job) {
    auto derivatives = filled(job, 2 * values.size(), std::numeric_limits<double>::quiet_NaN());
    std::atomic<bool> converged = true;
    if (!mesh.triangles().empty()) {
      const GradientProblem problem{EdgeNetwork(job, mesh, points), extent_in_network(mesh, points),
                                    values, width, limits};
      job.for_each(width, [&](std::size_t column) {
        if (!problem.solve(job, column, derivatives)) converged = false;
      });
    }
    return EstimatedGradients{std::move(derivatives), converged};
  });
}

}  // namespace naw::detail
