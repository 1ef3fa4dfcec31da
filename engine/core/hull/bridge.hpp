// Walks over the vertices of a solid. A vertex is held as a half-edge that has it for its apex.
#pragma once

#include <utility>

#include "mesh/facets.hpp"
#include "predicates/point.hpp"

namespace naw::detail {

enum class End { first, last };

/// The first or last vertex in the order that starts with `axis`.
Edge extreme_vertex(Facets mesh, const Point3* points, Edge start, Axis axis, End end);

/// The ends of an edge of the hull of both solids, where `left` precedes `right` along `axis`: the
/// lower common tangent of their outlines. It takes linear time at worst.
std::pair<Edge, Edge> find_bridge(Facets mesh, const Point3* points, Edge left, Edge right,
                                  Axis axis);

}  // namespace naw::detail
