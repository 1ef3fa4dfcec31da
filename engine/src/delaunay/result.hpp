#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include <naw/triangulation.hpp>

#include "delaunay/plane_mesh.hpp"
#include "mesh/store.hpp"

namespace naw::detail {

/// What a naw::Triangulation shows.
struct TriangulationData {
  std::shared_ptr<Pool> pool;  // outlives the buffers
  FacetStore store;
  Buffer<std::uint32_t> boundary;
  Buffer<std::uint32_t> representatives;
  std::size_t triangle_count = 0;
  std::size_t vertex_count = 0;
  std::size_t skipped_count = 0;
  Stats stats;

  TriangulationData() = default;
  /// Starts with each of the `rows` representing itself.
  TriangulationData(const Job& job, std::size_t rows);
};

/// Turns the finished mesh, which lives in `result.store`, into the result where it stands: ghosts
/// go, vertices become input rows, and twins become triangle indices.
void finish(const Job& job, PlaneMesh mesh, const Piece& whole, const std::uint32_t* rows,
            TriangulationData& result);

/// Ends the job, and hands its result over.
Triangulation seal(const Job& job, std::shared_ptr<TriangulationData> result);

}  // namespace naw::detail
