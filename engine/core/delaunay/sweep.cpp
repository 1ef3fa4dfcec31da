// The NAW sweep (Sinclair 2016, arXiv 1602.04707) for points lifted to a paraboloid. A point sees
// a triangle when it is inside its circle, and a ghost when it is strictly beyond its edge.
// In plain form, each point in turn:
//
//     1. goes both ways round the hull from the point before it, over the ghosts that it sees;
//     2. puts its own two ghosts in their place, and makes those that it saw its fan;
//     3. floods from the fan over the triangles that it sees.
//
// Each step is a loop over several tiles, and branches on a test only where that is unsure.
#include "delaunay/sweep.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

#include "delaunay/flood.hpp"
#include "delaunay/sides.hpp"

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
  Vertex first;
  Facet first_slot;
  std::uint32_t bit;  ///< For its place among the fronts.
  HullSide after;
  HullSide before;

  /// From the seed, of two points.
  void start(PlaneMesh mesh, const Tile<2>& tile, std::size_t place) {
    bit = std::uint32_t{1} << place;
    first = Vertex{tile.begin};
    first_slot = arriving_ghost(tile, 0);
    const Facet there = arriving(1);
    const Facet back = slot_after(there);
    after.start(mesh.point(vertex(0)));
    before.start(mesh.point(vertex(0)));
    after.push(mesh.point(vertex(1)), back, there);
    before.push(mesh.point(vertex(1)), there, back);
  }

  [[nodiscard]] Vertex vertex(std::uint32_t round) const { return Vertex{index(first) + round}; }
  [[nodiscard]] Facet arriving(std::uint32_t round) const {
    return Facet{index(first_slot) + 6 * round};
  }
};

/// The arrays of a sweep of so many points, in one block.
class SweepScratch {
 public:
  SweepScratch(Pool* pool, std::size_t points)
      : room_(points + 2 * HullSide::window), block_(pool, room_ * bytes_a_point) {}

  [[nodiscard]] Facet* ghosts() const { return at<Facet>(0); }
  [[nodiscard]] Vertex* viewers() const { return at<Vertex>(1); }
  [[nodiscard]] Facet* level() const { return at<Facet>(2); }
  [[nodiscard]] Flood::Pair* pairs() const { return at<Flood::Pair>(3); }

 private:
  static constexpr std::size_t bytes_an_id = sizeof(Facet);
  static constexpr std::size_t bytes_a_point = 3 * bytes_an_id + sizeof(Flood::Pair) / 2;

  template <class T>
  [[nodiscard]] T* at(std::size_t array) const {
    return reinterpret_cast<T*>(block_.data() + array * room_ * bytes_an_id);
  }

  std::size_t room_;
  Buffer<std::byte> block_;
};

class PlaneSweep {
 public:
  PlaneSweep(PlaneMesh mesh, const Box<2>& box, const SweepScratch& scratch)
      : mesh_(mesh),
        filter_(box),
        flood_(mesh, filter_, scratch.level(), scratch.pairs()),
        ghosts_(scratch.ghosts()),
        viewers_(scratch.viewers()) {}

  /// Adds one more point to each front, and returns the triangles replaced.
  std::size_t add_points(std::span<Front> fronts, std::uint32_t round) {
    take_visible(fronts, round);
    for (Front& front : fronts) fan(front, round);
    return flood_.run(ghosts_, viewers_, std::exchange(taken_, 0));
  }

 private:
  /// Drops the ghosts that each new point sees from its front, and lists them. They are one run
  /// that touches the previous point, so the first visible facet needs no search.
  void take_visible(std::span<Front> fronts, std::uint32_t round) {
    // The sides that need more than one window, or an exact test: a bit for each front.
    static_assert(most_tiles_abreast <= 32);
    std::uint32_t open_after = 0;
    std::uint32_t open_before = 0;
    for (Front& front : fronts) {
      const Vertex v = front.vertex(round);
      const Point2 p = mesh_.point(v);
      // The tiles make more streams than the hardware can follow.
      __builtin_prefetch(&mesh_.point(v) + 8);
      if (!take_from_window<true>(front.after, v, p)) [[unlikely]] {
        open_after |= front.bit;
      }
      if (!take_from_window<false>(front.before, v, p)) [[unlikely]] {
        open_before |= front.bit;
      }
    }
    for (; open_after != 0; open_after &= open_after - 1) {
      Front& front = fronts[std::countr_zero(open_after)];
      take_from_ring<true>(front.after, front.vertex(round));
    }
    for (; open_before != 0; open_before &= open_before - 1) {
      Front& front = fronts[std::countr_zero(open_before)];
      take_from_ring<false>(front.before, front.vertex(round));
    }
  }

  /// Copies a whole window of ghosts, since the number seen is a coin toss. Returns whether the
  /// side is surely ready for the point.
  template <bool After>
  bool take_from_window(HullSide& side, Vertex v, const Point2& p) {
    const std::size_t top = side.top;
    const FourPoints newer(&side.x[top], &side.y[top]);
    const FourPoints older(&side.x[top + 1], &side.y[top + 1]);
    const auto [visible, hidden] =
        filter_.are_left(After ? newer : older, After ? older : newer, p);
    const auto count = static_cast<std::size_t>(std::countr_one(visible));
    std::memcpy(ghosts_ + taken_, &side.ghosts[top], HullSide::window * sizeof(Facet));
    std::fill_n(viewers_ + taken_, HullSide::window, v);
    taken_ += count;
    side.top = top + count;
    return (hidden >> count & 1) != 0 && top + count >= HullSide::room;
  }

  /// Goes on one ghost at a time.
  template <bool After>
  void take_from_ring(HullSide& side, Vertex v) {
    const auto beyond = [&](Facet f) { return After ? mesh_.after(f) : mesh_.before(f); };
    const auto is_visible = [&](Facet f) {
      return filter_.is_left(mesh_.point(mesh_.start(f)), mesh_.point(mesh_.end(f)),
                             mesh_.point(v));
    };
    Facet furthest = side.furthest_seen();
    for (; is_visible(beyond(furthest)); ++side.top) {
      furthest = beyond(furthest);
      ghosts_[taken_] = furthest;
      viewers_[taken_++] = v;
    }
    if (side.top < HullSide::room || side.top > HullSide::bottom) {
      side.forget_beyond(mesh_.point(After ? mesh_.end(furthest) : mesh_.start(furthest)));
    }
    side.furthest_seen() = furthest;
  }

  /// Puts the point's two ghosts in the ring, in place of those that it sees.
  void fan(Front& front, std::uint32_t round) {
    const Vertex v = front.vertex(round);
    const Facet arriving = front.arriving(round);
    const Facet leaving = slot_after(arriving);
    mesh_.prefetch_after(arriving);
    const Point2 p = mesh_.point(v);
    const Facet last = front.after.furthest_seen();
    front.after.push(p, leaving, arriving);
    const Facet first = front.before.furthest_seen();
    front.before.push(p, arriving, leaving);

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
      mesh_.link(arriving, 0, first, 2);
      mesh_.link(leaving, 0, last, 1);
    }
  }

  PlaneMesh mesh_;
  PlaneFilter filter_;
  Flood flood_;
  Facet* ghosts_;    // those that this round's points see
  Vertex* viewers_;  // the point that sees each
  std::size_t taken_ = 0;
};

}  // namespace

std::uint32_t sweep(const Job& job, PlaneMesh mesh, std::span<const Tile<2>> tiles,
                    std::int64_t budget) {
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
  for (std::size_t k = 0; k < count; ++k) fronts[k].start(mesh, *order[k], k);

  const SweepScratch scratch(job.pool().get(), point_count(tiles));
  return run_with(job.isa(), [=, &fronts, &order, &scratch] {
    PlaneSweep sweep(mesh, box, scratch);
    std::uint32_t round = 2;
    std::int64_t credit = 0;
    for (std::span going(fronts.data(), count); !going.empty() && credit >= 0;) {
      credit +=
          std::ssize(going) * budget - static_cast<std::int64_t>(sweep.add_points(going, round));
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
  const SweepScratch scratch(nullptr, tile.size);
  PlaneSweep sweep(mesh, tile.box, scratch);
  Front front;
  std::vector<std::int64_t> counts;
  seed(mesh, tile);
  if (tile.size > 2) front.start(mesh, tile, 0);
  for (std::uint32_t i = 2; i < tile.size; ++i) {
    sweep.add_points({&front, 1}, i);
    // The point has one facet for each that it saw, and its two ghosts.
    const Edge first = edge(arriving_ghost(tile, i), 2);
    counts.push_back(-1);
    for (Edge e = mesh.around_apex(first); e != first; e = mesh.around_apex(e)) ++counts.back();
  }
  return counts;
}

}  // namespace naw::detail
