// The NAW sweep (Sinclair 2016, arXiv 1602.04707) for points lifted to a paraboloid. A point sees
// a triangle when it is inside its circle, and a ghost when it is strictly beyond its edge.
//
// Whether a triangle is visible is a coin toss, and a branch on it would cost more than the test.
// So the flood goes breadth first, through several tiles at once: the results only decide what
// joins the next level, and the tests of one level do not wait for each other.
#include "delaunay/sweep.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

#include "delaunay/sides.hpp"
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

/// How far the sweep of a tile has come.
struct Front {
  Vertex next;
  Facet arriving;  ///< The slot for the next point's.
  HullSide after;
  HullSide before;

  /// From the seed, of two points.
  void start(PlaneMesh mesh, const Tile<2>& tile) {
    const Facet there = arriving_ghost(tile, 1);
    const Facet back = slot_after(there);
    next = Vertex{tile.begin + 2};
    arriving = slot_after(back);
    after.start(mesh.point(mesh.start(there)));
    before.start(mesh.point(mesh.start(there)));
    after.push(HullSide::bottom, mesh.point(mesh.end(there)), back, there);
    before.push(HullSide::bottom, mesh.point(mesh.end(there)), there, back);
  }
};

/// Whether corner 0 of `f` sees the facet behind it, where the filter is unsure.
[[gnu::noinline]] unsigned exactly_sees_behind(PlaneMesh mesh, Facet f) {
  const auto corner = [&](std::size_t k) -> auto& { return mesh.point(mesh.corner(f, k)); };
  const Point2& behind = mesh.point(mesh.apex(mesh.twin(f, 0)));
  return PlaneFilter::exactly_in_circle(corner(1), corner(2), corner(0), behind) ? 1 : 0;
}

/// A new point v is joined by a fan of facets (v, a, b). The flood pushes each edge a-b outward
/// until it is on the horizon.
class PlaneSweep {
 public:
  PlaneSweep(PlaneMesh mesh, const Box<2>& box, std::span<std::uint32_t> scratch)
      : mesh_(mesh),
        filter_(box),
        tested_(scratch.data()),
        level_(tested_ + scratch.size() / 3),
        verdicts_(level_ + scratch.size() / 3) {}

  /// Fans from the next point to the hull edges that it sees. They are one run that touches the
  /// previous point, so the first visible facet needs no search.
  void fan(Front& front) {
    const Vertex v = front.next;
    const Facet arriving = front.arriving;
    const Facet leaving = slot_after(arriving);
    front.next = Vertex{index(v) + 1};
    front.arriving = slot_after(leaving);
    // The tiles make more streams than the hardware can follow.
    mesh_.prefetch_after(arriving);
    __builtin_prefetch(&mesh_.point(v) + 8);

    const Point2 p = mesh_.point(v);
    const Facet last = take_visible<true>(front.after, v, p, leaving, arriving);
    const Facet first = take_visible<false>(front.before, v, p, arriving, leaving);
    const Edge before = mesh_.twin(first, 2);
    const Edge after = mesh_.twin(last, 1);
    mesh_.make_ghost(arriving, mesh_.start(first), v);
    mesh_.make_ghost(leaving, v, mesh_.end(last));
    mesh_.link(arriving, 2, before);
    mesh_.chain(arriving, leaving);
    mesh_.link(leaving, 1, after);
    if (before == edge(last, 1)) [[unlikely]] {
      mesh_.link(arriving, 0, edge(leaving, 0));  // nothing was visible: all are collinear so far
    } else {
      mesh_.link(arriving, 0, edge(first, 2));
      mesh_.link(leaving, 0, edge(last, 1));
    }
  }

  /// Floods from all the fans, and returns the triangles replaced.
  std::size_t flood() {
    std::size_t replaced = 0;
    for (std::size_t size = join_fans(); size != 0; size = advance_level(size)) replaced += size;
    return replaced;
  }

 private:
  /// Notes the ghosts on one side that p sees, and puts its `own` in their place. Returns the
  /// furthest of them, or if there is none the first ghost of the other side. It copies a whole
  /// window of them, as their number is another coin toss.
  template <bool After>
  Facet take_visible(HullSide& side, Vertex v, const Point2& p, Facet own, Facet other) {
    const FourPoints newer(&side.x[side.top], &side.y[side.top]);
    const FourPoints older(&side.x[side.top + 1], &side.y[side.top + 1]);
    const auto [visible, unsure] =
        filter_.are_left(After ? newer : older, After ? older : newer, p);
    const auto count = static_cast<std::size_t>(std::countr_one(visible));
    std::size_t kept = side.top + count;
    std::memcpy(tested_ + taken_, &side.ghosts[side.top], HullSide::window * sizeof(Facet));
    std::fill_n(level_ + taken_, HullSide::window, index(v));
    taken_ += count;
    const unsigned open = unsure & ~(1U << (side.end - side.top));
    if ((open >> count & 1) != 0 || kept < HullSide::room) [[unlikely]] {
      kept = take_from_ring<After>(side, kept, v);
    }
    const Facet furthest = side.ghosts[kept - 1];
    side.push(kept, p, own, other);
    return furthest;
  }

  /// Goes on from `place` one ghost at a time. Returns the place of the point to keep.
  template <bool After>
  std::size_t take_from_ring(HullSide& side, std::size_t place, Vertex v) {
    const auto beyond = [&](Facet f) { return After ? mesh_.after(f) : mesh_.before(f); };
    const auto is_visible = [&](Facet f) {
      return filter_.is_left(mesh_.point(mesh_.start(f)), mesh_.point(mesh_.end(f)),
                             mesh_.point(v));
    };
    Facet furthest = side.ghosts[place - 1];
    for (; is_visible(beyond(furthest)); ++place) {
      furthest = beyond(furthest);
      tested_[taken_] = index(furthest);
      level_[taken_++] = index(v);
    }
    if (place < HullSide::room || place > HullSide::bottom) {
      place = HullSide::bottom;
      side.forget_beyond(mesh_.point(After ? mesh_.end(furthest) : mesh_.start(furthest)));
    }
    side.ghosts[place - 1] = furthest;
    return place;
  }

  /// Returns the size of the first level.
  std::size_t join_fans() {
    const std::size_t taken = std::exchange(taken_, 0);
    if (taken == 0) return 0;
    // An odd one out is its own partner.
    tested_[taken] = tested_[taken - 1];
    level_[taken] = level_[taken - 1];
    for (std::size_t i = 0; i < taken; i += 2) {
      verdicts_[i / 2] =
          join(Facet{tested_[i]}, Vertex{level_[i]}, Facet{tested_[i + 1]}, Vertex{level_[i + 1]});
    }
    verdicts_[taken / 2] &= 1;
    return gather_level((taken + 1) / 2);
  }

  /// Returns the size of the next level.
  std::size_t advance_level(std::size_t size) {
    for (std::size_t i = 0; i < size; ++i) {
      const Facet f{level_[i]};
      tested_[2 * i] = index(f);
      tested_[2 * i + 1] = index(facet_of(mesh_.twin(f, 0)));
      verdicts_[i] = advance(f);
    }
    return gather_level(size);
  }

  // This is a loop of its own. If a verdict chose where to write at once, the processor would hold
  // back the loads of the next test until it was known.
  std::size_t gather_level(std::size_t pairs) {
    std::size_t size = 0;
    for (std::size_t i = 0; i < pairs; ++i) {
      const std::uint32_t visible = verdicts_[i];
      level_[size] = tested_[2 * i];
      size += visible & 1;
      level_[size] = tested_[2 * i + 1];
      size += visible >> 1;
    }
    return size;
  }

  // Neighbours in the ring of ghosts are neighbours in the fan, so only the corner has to change.
  unsigned join(Facet f, Vertex v, Facet g, Vertex w) {
    mesh_.set_corner(f, 0, v);
    mesh_.set_corner(g, 0, w);
    const auto corners = [&](std::size_t k) {
      return points(mesh_.corner(f, k), mesh_.corner(g, k), mesh_.corner(f, k), mesh_.corner(g, k));
    };
    const auto viewers = points(v, w, mesh_.apex(mesh_.twin(f, 0)), mesh_.apex(mesh_.twin(g, 0)));
    return settled(filter_.in_circles(corners(1), corners(2), viewers), f, g);
  }

  //        v                 v
  //      /   \             / | \      The fan takes in the visible triangle behind f,
  //     a--f--b    ==>    a f|g b     and tests the two beyond that, both on the chord
  //      \ g /             \ | /      from v to d.
  //        d                 d
  unsigned advance(Facet f) {
    const Edge behind = mesh_.twin(f, 0);
    const Facet g = facet_of(behind);
    const Edge beyond_f = mesh_.twin(next(behind));
    const Edge beyond_g = mesh_.twin(previous(behind));
    const Vertex v = mesh_.corner(f, 0);
    const Vertex a = mesh_.corner(f, 1);
    const Vertex b = mesh_.corner(f, 2);
    const Vertex d = mesh_.apex(behind);
    const auto verdicts =
        filter_.in_circles(FourPoints(mesh_.point(v)), FourPoints(mesh_.point(d)),
                           points(mesh_.apex(beyond_f), b, a, mesh_.apex(beyond_g)));
    mesh_.set_corner(f, 2, d);
    mesh_.set_corners(g, v, d, b);
    mesh_.link(g, 1, mesh_.twin(f, 1));
    mesh_.link(f, 1, edge(g, 2));
    mesh_.link(f, 0, beyond_f);
    mesh_.link(g, 0, beyond_g);
    return settled(verdicts, f, g);
  }

  /// Whether there is a visible triangle behind f, in bit 0, and behind g, in bit 1.
  [[nodiscard]] unsigned settled(PlaneFilter::Verdicts verdicts, Facet f, Facet g) const {
    auto [visible, unsure] = verdicts;
    if (unsure != 0) [[unlikely]] {
      if ((unsure & 1) != 0) visible = (visible & 2) | exactly_sees_behind(mesh_, f);
      if ((unsure & 2) != 0) visible = (visible & 1) | exactly_sees_behind(mesh_, g) << 1;
    }
    return visible;
  }

  [[nodiscard]] FourPoints points(Vertex a, Vertex b, Vertex c, Vertex d) const {
    return {mesh_.point(a), mesh_.point(b), mesh_.point(c), mesh_.point(d)};
  }

  PlaneMesh mesh_;
  PlaneFilter filter_;
  std::uint32_t* tested_;    // facets in pairs; at first the visible ghosts
  std::uint32_t* level_;     // those with a visible triangle behind; at first who sees each ghost
  std::uint32_t* verdicts_;  // two bits for each pair
  std::size_t taken_ = 0;    // the visible ghosts
};

}  // namespace

std::uint32_t sweep(Isa isa, PlaneMesh mesh, std::span<const Tile<2>> tiles, std::int64_t budget,
                    std::span<std::uint32_t> scratch) {
  Box<2> box{};  // each test is within one tile, so only their sizes count
  // Longest first, so that those still going are always the first few.
  std::array<const Tile<2>*, most_tiles_abreast> order;
  std::size_t count = 0;
  for (const Tile<2>& tile : tiles) {
    seed(mesh, tile);
    box = box.joined({{}, tile.box.size()});
    if (tile.size <= 2) continue;
    std::size_t place = count++;
    for (; place > 0 && order[place - 1]->size < tile.size; --place)
      order[place] = order[place - 1];
    order[place] = &tile;
  }
  std::array<Front, most_tiles_abreast> fronts;
  for (std::size_t k = 0; k < count; ++k) fronts[k].start(mesh, *order[k]);

  return run_with(isa, [=, &fronts, &order] {
    PlaneSweep sweep(mesh, box, scratch);
    std::uint32_t round = 2;
    std::int64_t credit = 0;
    for (std::span going(fronts.data(), count); !going.empty() && credit >= 0;) {
      for (Front& front : going) sweep.fan(front);
      credit += std::ssize(going) * budget - static_cast<std::int64_t>(sweep.flood());
      ++round;
      while (!going.empty() && order[going.size() - 1]->size == round) {
        going = going.first(going.size() - 1);
      }
    }
    return round;
  });
}

Piece swept_piece(const Tile<2>& tile, std::uint32_t points) {
  const Facet spare = arriving_ghost(tile, 0);
  return {arriving_ghost(tile, points - 1), {spare, slot_after(spare)}, tile.box};
}

std::vector<std::int64_t> count_visible(PlaneMesh mesh, const Tile<2>& tile) {
  std::vector<std::uint32_t> scratch(sweep_scratch(tile.size));
  PlaneSweep sweep(mesh, tile.box, scratch);
  Front front;
  std::vector<std::int64_t> counts;
  seed(mesh, tile);
  if (tile.size > 2) front.start(mesh, tile);
  for (std::uint32_t i = 2; i < tile.size; ++i) {
    sweep.fan(front);
    sweep.flood();
    // The point has one facet for each that it saw, and its two ghosts.
    const Edge first = edge(arriving_ghost(tile, i), 2);
    counts.push_back(-1);
    for (Edge e = mesh.around_apex(first); e != first; e = mesh.around_apex(e)) ++counts.back();
  }
  return counts;
}

}  // namespace naw::detail
