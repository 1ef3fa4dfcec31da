#include "scipy/edge_network.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>

#include "predicates/determinants.hpp"
#include "runtime/compact.hpp"

namespace naw::detail {
namespace {

/// A block of this many vertices has few edges to other blocks, and fits in the L2 cache.
constexpr std::size_t network_block_size = 4096;

/// For each row, the first triangle that has it for a corner, or none.
Buffer<std::uint32_t> first_triangles_of_rows(const Job& job, const Triangulation& mesh) {
  const auto triangles = mesh.triangles();
  auto first = job.buffer<std::uint32_t>(mesh.representatives().size());
  job.for_indices(first.size(), [&](std::size_t row) { first[row] = none; });
  job.for_indices(triangles.size(), [&](std::size_t t) {
    for (const std::uint32_t row : triangles[t]) {
      const std::atomic_ref least(first[row]);
      std::uint32_t seen = least.load(std::memory_order_relaxed);
      while (t < seen && !least.compare_exchange_weak(seen, static_cast<std::uint32_t>(t),
                                                      std::memory_order_relaxed)) {
      }
    }
  });
  return first;
}

/// Corner c is corner c % 3 of triangle c / 3. Each vertex's first is listed, in ascending order.
Buffer<std::uint32_t> first_corners_of_vertices(const Job& job, const Triangulation& mesh) {
  const auto triangles = mesh.triangles();
  const auto first = first_triangles_of_rows(job, mesh);
  return indices_where(job, 3 * triangles.size(), [&](std::size_t corner) {
    return first[triangles[corner / 3][corner % 3]] == corner / 3;
  });
}

void link_network_block(EdgeNetwork::Block& block, const Triangulation& mesh,
                        std::span<const std::uint32_t> first_corners,
                        std::span<const std::uint32_t> vertex_of_row) {
  constexpr std::size_t ample_degree = 7;  // the mean is 6
  const auto triangles = mesh.triangles();
  const auto across = mesh.neighbors();
  block.starts.reserve(block.end - block.begin + 1);
  block.neighbors.reserve(ample_degree * (block.end - block.begin));
  block.starts.push_back(0);
  for (std::uint32_t v = block.begin; v < block.end; ++v) {
    const std::uint32_t start = first_corners[v] / 3;
    const std::uint32_t row = triangles[start][first_corners[v] % 3];
    for_each_around(triangles, across, start, row, [&](std::uint32_t t, std::size_t k) {
      block.neighbors.push_back(triangles[t][corner_after[k]]);
      const bool ends_the_fan = across[t][corner_after[k]] == none;
      if (ends_the_fan) block.neighbors.push_back(triangles[t][corner_before[k]]);
    });
    block.starts.push_back(static_cast<std::uint32_t>(block.neighbors.size()));
  }
  for (std::uint32_t& neighbor : block.neighbors) neighbor = vertex_of_row[neighbor];
}

/// Replaces the edges of one vertex with their weights, by the normal equations of the fit.
///
/// The equations are set up along and across the shortest edge. That edge has by far the largest
/// term if two points almost coincide, and in this frame it cannot cancel in the determinant.
void turn_edges_into_weights(std::span<Point2> edges) {
  // Edges that are parallel to within this say nothing but rounding about the slope across them.
  constexpr double least_sine = 0x1p-40;
  const auto size_of = [](const Point2& e) { return std::max(std::abs(e[0]), std::abs(e[1])); };
  const Point2 shortest = std::ranges::min(edges, {}, size_of);
  const double per_unit = 1 / size_of(shortest);
  const Point2 axis = {shortest[0] * per_unit, shortest[1] * per_unit};

  double along_along = 0;
  double along_across = 0;
  double across_across = 0;
  bool spans_the_plane = false;
  for (Point2& edge : edges) {
    const Point2 e = {edge[0] * per_unit, edge[1] * per_unit};
    const double along = axis[0] * e[0] + axis[1] * e[1];
    const double across = cross(axis, e);
    const double length_squared = e[0] * e[0] + e[1] * e[1];
    const double stiffness = 1 / (length_squared * std::sqrt(length_squared));
    spans_the_plane |= std::abs(across) > least_sine * cross_permanent(axis, e);
    edge = {stiffness * along, stiffness * across};
    along_along += edge[0] * along;
    along_across += edge[0] * across;
    across_across += edge[1] * across;
  }

  // These are the same three entries of the inverse. Without a second direction it fits one slope.
  std::array<double, 3> inverse = {1 / along_along, 0, 0};
  const double determinant = along_along * across_across - along_across * along_across;
  if (spans_the_plane && std::isnormal(determinant)) {
    inverse = {across_across / determinant, -along_across / determinant, along_along / determinant};
  }
  bool all_finite = true;
  for (Point2& edge : edges) {
    const double along = (inverse[0] * edge[0] + inverse[1] * edge[1]) * per_unit;
    const double across = (inverse[1] * edge[0] + inverse[2] * edge[1]) * per_unit;
    edge = {along * axis[0] - across * axis[1], along * axis[1] + across * axis[0]};
    all_finite &= is_finite(edge);
  }
  // An edge of subnormal length overflows. Its ends stay level, so that they spoil no others.
  if (!all_finite) std::ranges::fill(edges, Point2{});
}

void weigh_network_block(const EdgeNetwork::Block& block, std::span<const Point2> points) {
  for (std::uint32_t v = block.begin; v < block.end; ++v) {
    const std::uint32_t first = block.starts[v - block.begin];
    const std::uint32_t last = block.starts[v - block.begin + 1];
    for (std::uint32_t i = first; i < last; ++i) {
      const Point2& other = points[block.neighbors[i]];
      block.weights[i] = {other[0] - points[v][0], other[1] - points[v][1]};
    }
    turn_edges_into_weights(block.weights.subspan(first, last - first));
  }
}

}  // namespace

EdgeNetwork::EdgeNetwork(const Job& job, const Triangulation& mesh, Points2 given) {
  const auto triangles = mesh.triangles();
  const auto first_corners = first_corners_of_vertices(job, mesh);
  const std::size_t count = first_corners.size();
  const auto vertex_of_row = job.buffer<std::uint32_t>(given.size());
  rows = job.buffer<std::uint32_t>(count);
  points = job.buffer<Point2>(count);
  job.for_indices(count, [&](std::size_t v) {
    rows[v] = triangles[first_corners[v] / 3][first_corners[v] % 3];
    vertex_of_row[rows[v]] = static_cast<std::uint32_t>(v);
  });
  job.for_indices(count, [&](std::size_t v) {
    const Point2 p = given[rows[v]];
    points[v] = {p[0] * scale, p[1] * scale};
  });

  blocks.resize((count + network_block_size - 1) / network_block_size);
  job.for_each(blocks.size(), [&](std::size_t b) {
    blocks[b].begin = static_cast<std::uint32_t>(b * network_block_size);
    blocks[b].end = static_cast<std::uint32_t>(std::min((b + 1) * network_block_size, count));
    link_network_block(blocks[b], mesh, first_corners.span(), vertex_of_row.span());
  });

  std::size_t edge_count = 0;
  for (const Block& block : blocks) edge_count += block.neighbors.size();
  weights = job.buffer<Point2>(edge_count);
  job.touch(weights.span());
  std::span<Point2> unused = weights.span();
  for (Block& block : blocks) {
    block.weights = unused.first(block.neighbors.size());
    unused = unused.subspan(block.neighbors.size());
  }
  job.for_each(blocks.size(),
               [&](std::size_t b) { weigh_network_block(blocks[b], points.span()); });
}

}  // namespace naw::detail
