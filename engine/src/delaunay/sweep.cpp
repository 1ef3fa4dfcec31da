// The NAW sweep (Sinclair 2016, arXiv 1602.04707) for points lifted to a paraboloid. A point sees
// a triangle when it is inside its circle, and a ghost when it is strictly beyond its edge.
#include "delaunay/sweep.hpp"

#include "predicates/box_filter.hpp"

namespace naw::detail {
namespace {

class PlaneSweep {
 public:
  /// Seeds with one edge, seen from both sides.
  PlaneSweep(PlaneMesh mesh, const Box<2>& box, Vertex a, Vertex b, std::size_t slot)
      : mesh_(mesh), filter_(box), arriving_(facet_in_slot(slot)) {
    mesh.make_ghost(arriving_, a, b);
    mesh.make_ghost(leaving(), b, a);
    mesh.link(arriving_, 0, edge(leaving(), 0));
    mesh.chain(arriving_, leaving());
    mesh.chain(leaving(), arriving_);
  }

  [[nodiscard]] Facet ghost() const { return arriving_; }

  /// Adds a point that follows all the others in the sweep's order. Returns the facets it saw.
  std::int64_t insert(Vertex v) {
    const Point2 p = mesh_.point(v);
    // Any visible ghosts form one run that touches the previous point: no search is needed.
    Facet kept_before = arriving_;
    Facet kept_after = leaving();
    Facet first_visible = kept_after;
    while (sees(kept_after, p)) kept_after = mesh_.after(kept_after);
    while (sees(kept_before, p)) {
      first_visible = kept_before;
      kept_before = mesh_.before(kept_before);
    }

    arriving_ = Facet{index(arriving_) + 6};
    mesh_.make_ghost(arriving_, mesh_.end(kept_before), v);
    mesh_.make_ghost(leaving(), v, mesh_.start(kept_after));
    const std::int64_t replaced = flood_and_fan(v, first_visible, kept_after);
    mesh_.chain(kept_before, arriving_);
    mesh_.chain(arriving_, leaving());
    mesh_.chain(leaving(), kept_after);
    return replaced;
  }

 private:
  [[nodiscard]] Facet leaving() const { return Facet{index(arriving_) + 3}; }

  [[nodiscard]] bool sees(Facet ghost, const Point2& p) const {
    return filter_.is_left(mesh_.point(mesh_.start(ghost)), mesh_.point(mesh_.end(ghost)), p);
  }

  // Floods depth first from the visible ghosts, which meets the horizon in order, and fans from
  // each horizon edge to v. The edges still to be crossed are a list threaded through the dead
  // facets, like the ring of ghosts that it starts as; each becomes the fan's facet on that edge.
  //
  //          v
  //     a ------> b      If the triangle behind a-b is visible, a-d is crossed next
  //       \     /        and d-b waits, in that triangle's slot.
  //         \ /
  //          d
  std::int64_t flood_and_fan(Vertex v, Facet pending, Facet stop) {
    const Point2 p = mesh_.point(v);
    std::int64_t replaced = 0;
    Edge spoke = edge(arriving_, 0);
    Vertex a = mesh_.start(arriving_);
    for (; pending != stop; ++replaced) {
      const Facet slot = pending;
      Vertex b = mesh_.end(slot);
      Edge behind = mesh_.twin(slot, 0);
      pending = mesh_.after(slot);
      for (;;) {
        const Vertex d = mesh_.apex(behind);
        if (!filter_.in_circle(mesh_.point(b), mesh_.point(a), mesh_.point(d), p,
                               d != Vertex::infinity)) {
          break;
        }
        const Facet dead = facet_of(behind);
        const Edge waiting = mesh_.twin(previous(behind));
        behind = mesh_.twin(next(behind));
        mesh_.set_twin(dead, 0, waiting);
        mesh_.set_corner(dead, 2, b);
        mesh_.set_after(dead, pending);
        pending = dead;
        b = d;
      }
      mesh_.set_corners(slot, v, a, b);
      mesh_.link(slot, 0, behind);
      mesh_.link(slot, 2, spoke);
      spoke = edge(slot, 1);
      a = b;
    }
    // With nothing visible, all points are still collinear, and this joins the new edge's sides.
    mesh_.link(leaving(), 0, spoke);
    return replaced;
  }

  PlaneMesh mesh_;
  PlaneFilter filter_;
  Facet arriving_;  // the ghost that ends at the previous point; the next slot's starts there
};

}  // namespace

[[gnu::flatten]] Piece sweep(PlaneMesh mesh, const Tile<2>& tile, std::int64_t budget,
                             std::uint32_t& swept) {
  const std::size_t slot = 2 * std::size_t{tile.rank};
  const std::array spare = {facet_in_slot(slot), facet_in_slot(slot + 1)};
  const Vertex first{tile.begin};
  if (tile.size == 1) {
    mesh.make_ghost(spare[0], first, first);
    mesh.chain(spare[0], spare[0]);
    swept = 1;
    return {spare[0], spare, tile.box};
  }

  PlaneSweep front(mesh, tile.box, first, Vertex{tile.begin + 1}, slot + 2);
  std::uint32_t count = 2;
  for (std::int64_t credit = 0; count < tile.size && credit >= 0; ++count) {
    credit += budget - front.insert(Vertex{tile.begin + count});
  }
  swept = count;
  return {front.ghost(), spare, tile.box};
}

std::vector<std::int64_t> count_visible(PlaneMesh mesh, const Tile<2>& tile) {
  std::vector<std::int64_t> counts;
  if (tile.size < 3) return counts;
  PlaneSweep front(mesh, tile.box, Vertex{tile.begin}, Vertex{tile.begin + 1}, 2 * tile.rank + 2);
  for (std::uint32_t i = 2; i < tile.size; ++i)
    counts.push_back(front.insert(Vertex{tile.begin + i}));
  return counts;
}

}  // namespace naw::detail
