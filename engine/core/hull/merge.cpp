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

#include "hull/bridge.hpp"
#include "hull/sweep.hpp"
#include "runtime/pooled_list.hpp"

namespace naw::detail {
namespace {

/// The facets in the band between two tiles, with some to spare.
constexpr std::size_t usual_band = 256;

// A long band gets its slots in order, so that the next merge finds it side by side in memory. That
// takes a pass over all the slots, so the band must be a fair share of them.
constexpr std::size_t least_sorted = 4096;
constexpr std::size_t slots_per_sorted = 8;

class Wrapper {
 public:
  Wrapper(const Job& job, Facets mesh, const Euclidean& space, Solid& whole)
      : mesh_(mesh),
        space_(space),
        whole_(whole),
        band_(job, usual_band),
        doomed_(job, 2 * usual_band) {}

  /// The apexes of the two half-edges must be the ends of an edge of the merged hull.
  void wrap(Edge at_l, Edge at_r) {
    const Vertex l = mesh_.apex(at_l);
    const Vertex r = mesh_.apex(at_r);
    while (!sees(r, at_l)) at_l = mesh_.around_apex(at_l);
    while (!sees(l, at_r)) at_r = mesh_.around_apex(at_r);
    trace_band(at_l, at_r);
    pair_ridges();
    free_hidden(at_l, at_r);
    if (band_.size() >= std::max(least_sorted, whole_.free.owned() / slots_per_sorted)) {
      whole_.free.sort(mesh_);
    }
    build_band(l, r);
  }

 private:
  /// The facet (l, r, candidate) of the band, and the edge of a solid that it rests on.
  struct Step {
    Vertex candidate;
    Edge outer;             // the half-edge that the facet joins, away from the band
    Edge hidden;            // its twin, whose place the band takes
    std::uint32_t partner;  // the step on the other side, if the edge is a ridge; or none
    bool on_left;
  };

  [[nodiscard]] bool sees(Vertex p, Edge e) const {
    const Facet f = facet_of(e);
    return space_.sees(p, mesh_.corner(f, 0), mesh_.corner(f, 1), mesh_.corner(f, 2));
  }

  /// Starts from a hidden facet at each end of the base.
  void trace_band(Edge at_l, Edge at_r) {
    const std::pair start(mesh_.apex(at_l), mesh_.apex(at_r));
    auto [l, r] = start;
    Edge left = previous(at_l);  // from l to lc
    Edge right = next(at_r);     // from rc to r
    do {
      while (sees(r, left)) left = mesh_.twin(previous(left));
      while (sees(l, right)) right = mesh_.twin(next(right));
      const Vertex lc = mesh_.head(left);
      const Vertex rc = mesh_.tail(right);
      if (space_.sees(rc, l, r, lc)) {
        band_.push_back({rc, right, mesh_.twin(right), none, false});
        right = mesh_.twin(next(mesh_.twin(right)));
        r = rc;
      } else {
        band_.push_back({lc, left, mesh_.twin(left), none, true});
        left = mesh_.twin(previous(mesh_.twin(left)));
        l = lc;
      }
    } while (std::pair(l, r) != start);
  }

  // An edge that loses both its facets is a ridge between two of the band's. Each hidden half-edge
  // is given the number of its step for a twin, so that the step on the other side finds it.
  void pair_ridges() {
    for (std::uint32_t i = 0; i < band_.size(); ++i) mesh_.set_twin(band_[i].hidden, Edge{i});
    for (Step& step : band_) {
      const std::uint32_t other = index(mesh_.twin(step.outer));
      if (other < band_.size() && band_[other].hidden == step.outer) step.partner = other;
    }
  }

  /// Floods the facets that the band hides, from its edges and from one facet of each solid.
  void free_hidden(Edge at_l, Edge at_r) {
    for (const Step& step : band_) mesh_.set_twin(step.hidden, Edge::outside);
    const auto free_facet = [&](Edge e) {
      if (is_free(mesh_, e)) return;
      for (std::size_t k = 0; k < 3; ++k) {
        const Edge behind = mesh_.twin(facet_of(e), k);
        if (behind != Edge::outside && !is_free(mesh_, behind)) doomed_.push_back(behind);
      }
      whole_.free.give(mesh_, facet_of(e));
    };
    free_facet(at_l);
    free_facet(at_r);
    for (const Step& step : band_) free_facet(step.hidden);
    // NOLINTNEXTLINE(modernize-loop-convert): the list grows
    for (std::size_t i = 0; i < doomed_.size(); ++i) free_facet(doomed_[i]);
  }

  void build_band(Vertex l, Vertex r) {
    Edge base = Edge::outside;
    for (std::uint32_t i = 0; i < band_.size(); ++i) {
      const Step& step = band_[i];
      const Facet f = whole_.free.take(mesh_);
      mesh_.set_corners(f, l, r, step.candidate);
      (step.on_left ? l : r) = step.candidate;
      if (i == 0) {
        whole_.handle = edge(f, 2);
      } else {
        mesh_.link(f, 2, base);
      }
      base = edge(f, step.on_left ? 0 : 1);
      const Edge resting = edge(f, step.on_left ? 1 : 0);
      if (step.partner != none && step.partner > i) {
        band_[step.partner].outer = resting;
      } else {
        mesh_.link(resting, step.outer);
      }
    }
    mesh_.link(whole_.handle, base);
  }

  Facets mesh_;
  Euclidean space_;
  Solid& whole_;
  PooledList<Step> band_;
  PooledList<Edge> doomed_;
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

Solid merge(const Job& job, Facets mesh, const Point3* points, const Solid& left,
            const Solid& right, Axis axis) {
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
    const auto [at_l, at_r] = find_bridge(mesh, points, left.handle, right.handle, axis);
    Wrapper(job, mesh, space, whole).wrap(at_l, at_r);
  }
  return whole;
}

}  // namespace naw::detail
