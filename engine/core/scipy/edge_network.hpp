#pragma once

#include <span>
#include <vector>

#include "query/common.hpp"

namespace naw::detail {

/// The vertices and edges of a mesh, laid out for repeated passes. Vertices are numbered by their
/// first triangles, so neighbours are near in memory, and nothing depends on the threads.
struct EdgeNetwork {
  /// A run of consecutive vertices, which is one task of a pass.
  struct Block {
    std::uint32_t begin = 0;
    std::uint32_t end = 0;
    /// The neighbours of vertex `begin + i` are those from starts[i] up to starts[i + 1].
    std::vector<std::uint32_t> starts;
    std::vector<std::uint32_t> neighbors;
    /// Each edge has a weight. Given a rise along each edge of a vertex, the sum of weight * rise
    /// is the gradient g with the least sum of (g . edge - rise)^2 / length^3.
    std::span<Point2> weights;
  };

  EdgeNetwork(const Job& job, const Triangulation& mesh, Points2 given);

  /// The factor from the mesh's coordinates to `points`, whose differences then cannot overflow.
  static constexpr double scale = 0.5;

  Buffer<std::uint32_t> rows;
  Buffer<Point2> points;
  std::vector<Block> blocks;
  Buffer<Point2> weights;  // the memory of all the blocks' weights
};

}  // namespace naw::detail
