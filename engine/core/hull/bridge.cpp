#include "hull/bridge.hpp"

#include "predicates/symbolic.hpp"

namespace naw::detail {
namespace {

/// The neighbour of a vertex that no other is `better` than.
template <class Better>
Edge best_neighbor(Facets mesh, Edge vertex, const Better& better) {
  Edge best = next(vertex);
  for (Edge e = mesh.around_apex(vertex); e != vertex; e = mesh.around_apex(e)) {
    if (better(next(e), best)) best = next(e);
  }
  return best;
}

}  // namespace

Edge extreme_vertex(Facets mesh, const Point3* points, Edge start, Axis axis, End end) {
  const auto further = [&](Edge a, Edge b) {
    if (end == End::last) std::swap(a, b);
    return precedes(points[index(mesh.apex(a))], points[index(mesh.apex(b))], axis);
  };
  for (Edge here = start;;) {
    const Edge there = best_neighbor(mesh, here, further);
    if (!further(there, here)) return here;
    here = there;
  }
}

std::pair<Edge, Edge> find_bridge(Facets mesh, const Point3* points, Edge left, Edge right,
                                  Axis axis) {
  const auto is_left = [&](Edge a, Edge b, Edge c) {
    const auto at = [&](Edge e) -> const Point3& { return points[index(mesh.apex(e))]; };
    return perturbed_orient(at(a), at(b), at(c), axis, (axis + 1) % 3) > 0;
  };
  Edge l = extreme_vertex(mesh, points, left, axis, End::last);
  Edge r = extreme_vertex(mesh, points, right, axis, End::first);
  const auto below_l = [&] {
    return best_neighbor(mesh, l, [&](Edge a, Edge b) { return is_left(l, b, a); });
  };
  const auto below_r = [&] {
    return best_neighbor(mesh, r, [&](Edge a, Edge b) { return is_left(b, r, a); });
  };
  for (Edge next_l = below_l(), next_r = below_r();;) {
    if (is_left(l, next_l, r)) {
      l = next_l;
      next_l = below_l();
    } else if (is_left(next_r, r, l)) {
      r = next_r;
      next_r = below_r();
    } else {
      return {l, r};
    }
  }
}

}  // namespace naw::detail
