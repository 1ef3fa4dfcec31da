// What follows a triangulation. This uses only the API of the first release, against which
// naw-driver is built too.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <variant>
#include <vector>

#include <naw/engine.hpp>
#include <naw/query.hpp>

#include "peers/contender.hpp"

namespace naw::bench {

/// All that the steps start from. There are about as many cells as points, and as many queries,
/// which are uniform in the points' box.
struct QueryScene {
  /// Throws if the points have no triangles.
  QueryScene(const Engine& engine, PointSet set, std::uint64_t seed);

  PointSet points;
  Triangulation mesh;
  Bounds box;
  Grid grid;
  std::vector<double> heights;
  std::vector<std::array<double, 2>> queries;
};

/// A raster, each query's triangle, the cells, or the outlines.
using QueryResult =
    std::variant<std::vector<double>, std::vector<std::uint32_t>, Voronoi, std::vector<Outline>>;

struct QueryStep {
  std::string_view name;
  QueryResult (*run)(const QueryScene&);
};

extern const std::array<QueryStep, 4> query_steps;

}  // namespace naw::bench
