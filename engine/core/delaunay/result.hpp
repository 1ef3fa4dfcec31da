#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include <naw/constrained.hpp>

#include "delaunay/plane_mesh.hpp"
#include "mesh/paths.hpp"
#include "mesh/store.hpp"
#include "order/tiling.hpp"
#include "runtime/function_ref.hpp"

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

  // Of a constrained one.
  Buffer<std::uint8_t> constrained_edges;
  Paths paths;
  std::vector<AddedPoint> added;
  std::size_t crossing_count = 0;

  TriangulationData() = default;
  /// Starts with each of the `rows` representing itself.
  TriangulationData(const Job& job, std::size_t rows);
};

/// A whole mesh with its ghosts, in the store of the result to be. With no points it has no piece.
struct SweptMesh {
  std::shared_ptr<TriangulationData> result{};
  Tiling<2> tiling{};
  Piece whole{};

  [[nodiscard]] PlaneMesh mesh() const {
    return {result->store.facets(), tiling.storage.sites().points};
  }
};

/// Turns the mesh into the result where it stands: ghosts go, vertices become input rows, and twins
/// become triangle indices. It tells `moved` of each triangle that takes a ghost's slot.
void finish(const Job& job, const SweptMesh& swept, FunctionRef<void(Facet from, Facet to)> moved);

/// Ends the job, and hands its result over.
Triangulation seal(const Job& job, std::shared_ptr<TriangulationData> result);

}  // namespace naw::detail
