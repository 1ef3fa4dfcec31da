// The merge of Preparata and Hong (1977): wrap a band of triangles around two solids, and free what
// it hides. It is the seam merge of the plane, but it goes all the way round.
//
//        lc          rc        The base l-r is an edge of the merged hull. Each candidate turns
//   kept  ^          /  kept   about its end of the base, past the facets that the other end sees.
//          \        v          Whichever then stands higher is the next corner of the band.
//           l ----> r
#include "hull/merge.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "hull/bridge.hpp"
#include "hull/sweep.hpp"

namespace naw::detail {
namespace {

class Wrapper {
 public:
  Wrapper(Facets mesh, const Euclidean& space, Solid& whole)
      : mesh_(mesh), space_(space), whole_(whole) {}

  void wrap(std::pair<Edge, Edge> bridge) {
    trace_band(bridge.first, bridge.second);
    free_hidden();
    build_band();
  }

 private:
  /// The facet (l, r, candidate) of the band, and the edge of a solid that it rests on.
  struct Step {
    Vertex l;
    Vertex r;
    Vertex candidate;
    bool on_left;
    Edge outer;   // away from the band; outside if that facet is hidden too
    Edge hidden;  // its twin, whose place the band takes
  };

  [[nodiscard]] bool sees(Vertex p, Edge e) const {
    const Facet f = facet_of(e);
    return space_.sees(p, mesh_.corner(f, 0), mesh_.corner(f, 1), mesh_.corner(f, 2));
  }

  void trace_band(Edge at_l, Edge at_r) {
    const std::pair start(mesh_.apex(at_l), mesh_.apex(at_r));
    auto [l, r] = start;
    while (!sees(r, at_l)) at_l = mesh_.around_apex(at_l);
    while (!sees(l, at_r)) at_r = mesh_.around_apex(at_r);
    doomed_ = {at_l, at_r};

    Edge left = previous(at_l);  // from l to lc
    Edge right = next(at_r);     // from rc to r
    do {
      while (sees(r, left)) left = mesh_.twin(previous(left));
      while (sees(l, right)) right = mesh_.twin(next(right));
      const Vertex lc = mesh_.head(left);
      const Vertex rc = mesh_.tail(right);
      if (space_.sees(rc, l, r, lc)) {
        band_.push_back({l, r, rc, false, right, mesh_.twin(right)});
        right = mesh_.twin(next(mesh_.twin(right)));
        r = rc;
      } else {
        band_.push_back({l, r, lc, true, left, mesh_.twin(left)});
        left = mesh_.twin(previous(mesh_.twin(left)));
        l = lc;
      }
    } while (std::pair(l, r) != start);
  }

  void free_hidden() {
    for (const Step& step : band_) {
      mesh_.set_twin(step.hidden, Edge::outside);
      doomed_.push_back(step.hidden);
    }
    while (!doomed_.empty()) {
      const Edge e = doomed_.back();
      doomed_.pop_back();
      if (e == Edge::outside || is_free(mesh_, e)) continue;
      for (std::size_t k = 0; k < 3; ++k) doomed_.push_back(mesh_.twin(facet_of(e), k));
      whole_.free.give(mesh_, facet_of(e));
    }
    for (Step& step : band_) {
      if (!is_free(mesh_, step.outer)) continue;
      step.hidden = std::min(step.hidden, step.outer);  // the same name from both sides
      step.outer = Edge::outside;
    }
  }

  void build_band() {
    // An edge that has lost both its facets is a ridge between two of the band's.
    std::vector<std::pair<Edge, Edge>> ridges;
    Edge base = Edge::outside;
    for (const Step& step : band_) {
      const Facet f = whole_.free.take(mesh_);
      mesh_.set_corners(f, step.l, step.r, step.candidate);
      base == Edge::outside ? void(whole_.handle = edge(f, 2)) : mesh_.link(f, 2, base);
      base = edge(f, step.on_left ? 0 : 1);
      const Edge resting = edge(f, step.on_left ? 1 : 0);
      step.outer == Edge::outside ? ridges.push_back({step.hidden, resting})
                                  : mesh_.link(resting, step.outer);
    }
    mesh_.link(whole_.handle, base);
    std::sort(ridges.begin(), ridges.end());
    for (std::size_t i = 0; i < ridges.size(); i += 2) {
      mesh_.link(ridges[i].second, ridges[i + 1].second);
    }
  }

  Facets mesh_;
  Euclidean space_;
  Solid& whole_;
  std::vector<Step> band_;
  std::vector<Edge> doomed_;
};

/// Sweeps `whole` on through the points of `few`, which lie beyond its `end`.
void sweep_in(Facets mesh, const Euclidean& space, Solid& whole, const Solid& few, Axis axis,
              End end) {
  if (whole.has_facets())
    whole.handle = extreme_vertex(mesh, space.points, whole.handle, axis, end);
  auto [a, b] = few.loose;
  if (b != Vertex::infinity &&
      precedes(space.points[index(a)], space.points[index(b)], axis) != (end == End::last)) {
    std::swap(a, b);
  }
  HullSweep front(mesh, space, whole);
  front.insert(a);
  if (b != Vertex::infinity) front.insert(b);
}

}  // namespace

Solid merge(Facets mesh, const Point3* points, const Solid& left, const Solid& right, Axis axis) {
  Solid whole = right.has_facets() ? right : left;
  whole.free = left.free;
  whole.free.absorb(mesh, right.free);
  whole.box = left.box.joined(right.box);
  const Euclidean space{points, SpaceFilter(whole.box)};
  if (!right.has_facets()) {
    sweep_in(mesh, space, whole, right, axis, End::last);
  } else if (!left.has_facets()) {
    sweep_in(mesh, space, whole, left, axis, End::first);
  } else {
    Wrapper(mesh, space, whole).wrap(find_bridge(mesh, points, left.handle, right.handle, axis));
  }
  return whole;
}

}  // namespace naw::detail
