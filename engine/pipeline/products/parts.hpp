// How each product is finished a part at a time, and put together again.
#pragma once

#include <vector>

#include "pipeline/cloud/plan.hpp"
#include "pipeline/products/products.hpp"
#include "query/frame.hpp"

namespace naw::io {

/// Right wherever it meets the part's area.
struct PartSurface {
  ZonePoints points;
  Submesh mesh;
  /// The winning one at each point.
  std::vector<double> heights;
};

/// Those of the trimmed triangles that are the part's, by their least corner. Ascending.
detail::Buffer<std::uint32_t> own_triangles(const detail::Job& job, const PartSurface& surface);

/// Of a part's own triangles.
inline constexpr ScratchKind<std::uint64_t> triangle_count_file = {"triangles"};

/// The cells whose centres the part holds.
Window window_of(const Plan& plan, const detail::GridFrame& frame, std::size_t part);
void finish_raster(const Plan& plan, std::size_t part, const PartSurface& surface,
                   const Options& call);
Draft gather_raster(const Plan& plan, Worksheet& sheet);

void finish_mesh(const Plan& plan, std::size_t part, const PartSurface& surface,
                 std::span<const std::uint32_t> triangles, const Options& call);
Draft gather_mesh(const Plan& plan, Worksheet& sheet);

/// A vertex for each row of the inputs, and then those of the lines. `parts` are those that have
/// left winning heights.
VertexList vertices_of_rows(const Plan& plan, std::vector<std::size_t> parts);

}  // namespace naw::io
