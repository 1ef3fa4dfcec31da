// The NAW sweep (Sinclair 2016, arXiv 1602.04707) for points lifted to a paraboloid. A point sees
// a triangle when it is inside its circle, and a ghost when it is strictly beyond its edge.
//
// Whether a triangle is visible is a coin toss, and a branch on it would cost more than the test.
// So the flood goes breadth first, through several tiles at once: the results only decide what
// joins the next level, and the tests of one level do not wait for each other.
#include "delaunay/sweep.hpp"

#include <algorithm>
#include <utility>

#include "predicates/box_filter.hpp"

namespace naw::detail {
namespace {

/// Point i of a tile brings two slots: for the ghost that arrives at it, and the one that leaves.
/// The first point's are the piece's spare ones.
Facet arriving_ghost(const Tile<2>& tile, std::uint32_t i) {
  return facet_in_slot(2 * std::size_t{tile.rank + i});
}
Facet slot_after(Facet f) { return Facet{index(f) + 3}; }

/// One edge seen from both sides, or the stand-in for a lone point.
void seed(PlaneMesh mesh, const Tile<2>& tile) {
  const Vertex a{tile.begin};
  const Vertex b{tile.begin + 1};
  if (tile.size == 1) {
    mesh.make_ghost(arriving_ghost(tile, 0), a, a);
    return mesh.chain(arriving_ghost(tile, 0), arriving_ghost(tile, 0));
  }
  const Facet there = arriving_ghost(tile, 1);
  const Facet back = slot_after(there);
  mesh.make_ghost(there, a, b);
  mesh.make_ghost(back, b, a);
  mesh.link(there, 0, edge(back, 0));
  mesh.chain(there, back);
  mesh.chain(back, there);
}

/// A new point v is joined by a fan of facets (v, a, b). The flood pushes each edge a-b outward
/// until it is on the horizon.
class PlaneSweep {
 public:
  PlaneSweep(PlaneMesh mesh, const Box<2>& box, std::span<Facet> scratch)
      : mesh_(mesh),
        filter_(box),
        level_(scratch.data()),
        end_(level_),
        spare_(level_ + scratch.size() / 2) {}

  /// Fans from point i of the tile to the hull edges that it sees. They are one run that touches
  /// the previous point, so the first visible facet needs no search.
  void fan(const Tile<2>& tile, std::uint32_t i) {
    const Vertex v{tile.begin + i};
    const Point2& p = mesh_.point(v);
    Facet before = arriving_ghost(tile, i - 1);
    Facet after = slot_after(before);
    const Facet arriving = slot_after(after);
    const Facet leaving = slot_after(arriving);
    // The tiles make more streams than the hardware can follow.
    mesh_.prefetch_after(leaving);
    __builtin_prefetch(&p + 8);

    while (take_if_visible(after, v, p)) after = mesh_.after(after);
    while (take_if_visible(before, v, p)) before = mesh_.before(before);

    const Vertex first = mesh_.end(before);
    const Vertex last = mesh_.start(after);
    mesh_.make_ghost(arriving, first, v);
    mesh_.make_ghost(leaving, v, last);
    if (index(mesh_.twin(before, 1)) == index(edge(after, 2))) [[unlikely]] {
      mesh_.link(arriving, 0, edge(leaving, 0));  // nothing was visible: all are collinear so far
    } else {
      mesh_.link(arriving, 0, mesh_.twin(before, 1));
      mesh_.link(leaving, 0, mesh_.twin(after, 2));
    }
    mesh_.chain(before, arriving);
    mesh_.chain(arriving, leaving);
    mesh_.chain(leaving, after);
  }

  /// Floods from all the fans, and returns the triangles replaced.
  std::int64_t flood() {
    std::int64_t replaced = 0;
    while (end_ != level_) {
      const std::span<const Facet> level(level_, end_);
      std::swap(level_, spare_);
      end_ = level_;
      for (const Facet f : level) advance(f);
      replaced += std::ssize(level);
    }
    return replaced;
  }

 private:
  void enqueue_if(unsigned visible, Facet f) {
    *end_ = f;
    end_ += visible;
  }

  // Neighbours in the ring of ghosts are neighbours in the fan, so only the corner has to change.
  bool take_if_visible(Facet ghost, Vertex v, const Point2& p) {
    const Point2& a = mesh_.point(mesh_.start(ghost));
    const Point2& b = mesh_.point(mesh_.end(ghost));
    const auto front = PlaneFilter::view(a, b, p);
    if (!filter_.is_left(a, b, front)) return false;
    const auto back = PlaneFilter::view(a, b, mesh_.point(mesh_.apex(mesh_.twin(ghost, 0))));
    enqueue_if(filter_.in_circle(a, b, front, back), ghost);
    mesh_.set_corner(ghost, 0, v);
    return true;
  }

  //        v                 v
  //      /   \             / | \      The fan takes in the visible triangle behind f,
  //     a--f--b    ==>    a f|g b     and tests the two beyond that.
  //      \ g /             \ | /
  //        d                 d
  void advance(Facet f) {
    const Edge behind = mesh_.twin(f, 0);
    const Facet g = facet_of(behind);
    const Edge beyond_f = mesh_.twin(next(behind));
    const Edge beyond_g = mesh_.twin(previous(behind));
    const Vertex v = mesh_.corner(f, 0);
    const Vertex b = mesh_.corner(f, 2);
    const Vertex d = mesh_.apex(behind);
    mesh_.link(g, 1, mesh_.twin(f, 1));
    mesh_.link(f, 1, edge(g, 2));
    mesh_.link(f, 0, beyond_f);
    mesh_.link(g, 0, beyond_g);
    mesh_.set_corner(f, 2, d);
    mesh_.set_corners(g, v, d, b);

    const unsigned visible = filter_.in_circles(
        {&mesh_.point(d), &mesh_.point(mesh_.corner(f, 1)), &mesh_.point(mesh_.apex(beyond_f))},
        {&mesh_.point(b), &mesh_.point(d), &mesh_.point(mesh_.apex(beyond_g))}, mesh_.point(v));
    enqueue_if(visible & 1, f);
    enqueue_if(visible >> 1, g);
  }

  PlaneMesh mesh_;
  PlaneFilter filter_;
  Facet* level_;  // fan facets with a visible triangle behind them
  Facet* end_;
  Facet* spare_;
};

}  // namespace

std::uint32_t sweep(Isa isa, PlaneMesh mesh, std::span<const Tile<2>> tiles, std::int64_t budget,
                    std::span<Facet> scratch) {
  Box<2> box = Box<2>::empty();
  std::uint32_t longest = 0;
  for (const Tile<2>& tile : tiles) {
    seed(mesh, tile);
    box = box.joined(tile.box);
    longest = std::max(longest, tile.size);
  }
  return run_with(isa, [=] {
    PlaneSweep front(mesh, box, scratch);
    std::uint32_t round = 2;
    for (std::int64_t credit = 0; round < longest && credit >= 0; ++round) {
      for (const Tile<2>& tile : tiles) {
        if (round >= tile.size) continue;
        front.fan(tile, round);
        credit += budget;
      }
      credit -= front.flood();
    }
    return round;
  });
}

Piece swept_piece(const Tile<2>& tile, std::uint32_t points) {
  const Facet spare = arriving_ghost(tile, 0);
  return {arriving_ghost(tile, points - 1), {spare, slot_after(spare)}, tile.box};
}

std::vector<std::int64_t> count_visible(PlaneMesh mesh, const Tile<2>& tile) {
  std::vector<Facet> scratch(sweep_scratch(tile.size));
  PlaneSweep front(mesh, tile.box, scratch);
  std::vector<std::int64_t> counts;
  seed(mesh, tile);
  for (std::uint32_t i = 2; i < tile.size; ++i) {
    front.fan(tile, i);
    front.flood();
    // The point has one facet for each that it saw, and its two ghosts.
    const Edge first = edge(arriving_ghost(tile, i), 2);
    counts.push_back(-1);
    for (Edge e = mesh.around_apex(first); e != first; e = mesh.around_apex(e)) ++counts.back();
  }
  return counts;
}

}  // namespace naw::detail
