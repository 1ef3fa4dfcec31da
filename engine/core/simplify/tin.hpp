// A Delaunay triangulation of some spots that can be edited, with the other spots in a list under
// each triangle.
//
// A wall is an edge without a twin: one of the hull, or one side of a constrained edge. No edit
// reaches across a wall, so each keeps the mesh constrained Delaunay.
//
// The spots are cut into tiles, which are runs of their order. A task has a range of tiles. It
// changes only triangles whose corners are all in its range, and the twins that lead into them. Of
// any other it reads only the corners, and only if one of those is in its range. So tasks with
// disjoint ranges may run at once. What a task may not do goes up a binary tree of ranges, whose
// root has all the tiles. None of this depends on the number of threads.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include <naw/constrained.hpp>

#include "mesh/facets.hpp"
#include "predicates/box_filter.hpp"
#include "query/point_locator.hpp"
#include "simplify/slope.hpp"
#include "simplify/spots.hpp"

namespace naw::detail {

/// What is being simplified. A Vertex is an index into the spots.
struct Terrain {
  std::span<Spot> spots;
  /// One for each spot. The hull's corners and the ends of the constrained edges are held.
  std::span<Role> roles;
  /// Pairs of spots. They do not cross. A spot between the ends of one must be dropped, and within
  /// the tolerance of it.
  std::span<const Segment> constrained_edges;
  Box<2> box;
  double tolerance;
};

/// The spots of a task.
struct SpotRange {
  std::size_t begin;
  std::size_t end;

  [[nodiscard]] bool holds(Vertex v) const { return index(v) - begin < end - begin; }
};

/// Finds the greatest rounded error among some spots.
struct WorstSpot {
  double error = -1;
  std::uint32_t spot = none;

  void add(std::uint32_t other, double other_error) {
    spot = other_error > error ? other : spot;
    error = std::max(error, other_error);
  }
};

class Tin {
 public:
  /// Triangulates the vertices, and lists one dropped spot in `stride` under those triangles. A
  /// tile has `tile_spots` times the stride.
  Tin(const Job& job, const Terrain& terrain, std::size_t stride, std::size_t tile_spots);

  [[nodiscard]] const Terrain& terrain() const { return terrain_; }
  [[nodiscard]] const PlaneFilter& filter() const { return filter_; }
  [[nodiscard]] Facets facets() const { return {corners_.data(), twins_.data()}; }
  [[nodiscard]] const Point2& point(Vertex v) const { return terrain_.spots[index(v)].xy; }
  [[nodiscard]] Role& role(Vertex v) const { return terrain_.roles[index(v)]; }

  [[nodiscard]] Slope slope(Vertex a, Vertex b, Vertex c) const {
    const std::span<const Spot> spots = terrain_.spots;
    return {spots[index(a)].xyz(), spots[index(b)].xyz(), spots[index(c)].xyz()};
  }
  [[nodiscard]] Slope slope(Facet f) const {
    return slope(facets().corner(f, 0), facets().corner(f, 1), facets().corner(f, 2));
  }
  [[nodiscard]] bool is_in_range(Facet f, SpotRange range) const {
    return std::ranges::all_of(corners_[slot_of(f)],
                               [&](std::uint32_t v) { return range.holds(Vertex{v}); });
  }

  /// Joins a half-edge to one that may be Edge::outside.
  void link(Edge e, Edge outer) const {
    facets().set_twin(e, outer);
    if (outer != Edge::outside) facets().set_twin(outer, e);
  }

  /// The first spot under a triangle, or none. Spot::next leads to the others.
  [[nodiscard]] std::uint32_t& first_under(Facet f) const { return firsts_[slot_of(f)]; }
  void put_under(Facet f, std::uint32_t spot) const {
    terrain_.spots[spot].next = std::exchange(first_under(f), spot);
  }

  [[nodiscard]] WorstSpot worst_under(Facet f, const Slope& slope) const {
    WorstSpot worst;
    for (std::uint32_t s = first_under(f); s != none; s = terrain_.spots[s].next)
      worst.add(s, slope.error(terrain_.spots[s].xyz()));
    return worst;
  }

  /// An empty slot. Each listed spot may take two, when it becomes a vertex.
  [[nodiscard]] Facet take_slot(Vertex v) {
    const Facet f = facet_in_slot(slots_[tile_of(v)].end++);
    first_under(f) = none;
    return f;
  }
  void discard(Facet f) const { corners_[slot_of(f)][0] = none; }

  [[nodiscard]] std::size_t tile_count() const { return slots_.size(); }
  [[nodiscard]] std::size_t tile_of(Vertex v) const { return index(v) / tile_size_; }
  [[nodiscard]] SpotRange range_of(std::size_t first_tile, std::size_t end_tile) const {
    return {first_tile * tile_size_, std::min(end_tile * tile_size_, terrain_.spots.size())};
  }

  /// Visits the triangles in a tile's slots. Until a range of several tiles is edited, those are
  /// the triangles whose first corner the tile has.
  template <class Visit>
  void for_each_facet(std::size_t tile, const Visit& visit) const {
    for (std::size_t slot = slots_[tile].begin; slot < slots_[tile].end; ++slot) {
      if (corners_[slot][0] != none) visit(facet_in_slot(slot));
    }
  }

  /// Brings a tile's listed spots into the cache, which following their lists would do one by one.
  void fetch(std::size_t tile) const;
  /// Counts a tile's listed spots as progress.
  void advance(const Job& job, std::size_t tile) const;

  /// Calls work(range, items) for each tile with items_of(tile), and then for each larger range
  /// with the items that the calls for its halves have returned.
  template <class ItemsOf, class Work>
  void work_upwards(const Job& job, const ItemsOf& items_of, const Work& work) const {
    work_upwards(job, 0, tile_count(), items_of, work);
  }

 private:
  /// The slots that one tile has in use. Tasks extend these at once, so each has its own cache
  /// line.
  struct alignas(64) Slots {
    std::size_t begin;
    std::size_t end;
  };

  template <class ItemsOf, class Work>
  auto work_upwards(const Job& job, std::size_t first, std::size_t end, const ItemsOf& items_of,
                    const Work& work) const -> decltype(items_of(first)) {
    const SpotRange range = range_of(first, end);
    if (end - first == 1) return work(range, items_of(first));
    const std::size_t middle = (first + end) / 2;
    decltype(items_of(first)) left;
    decltype(left) right;
    job.fork_join(
        range.end - range.begin, [&] { left = work_upwards(job, first, middle, items_of, work); },
        [&] { right = work_upwards(job, middle, end, items_of, work); });
    left.insert(left.end(), right.begin(), right.end());
    return work(range, std::move(left));
  }

  // These make the first mesh. `vertices` are the spots of its rows, and `copies` are the
  // slots of its triangles.
  Buffer<Facet> assign_slots(const Job& job, const Triangulation& mesh,
                             std::span<const std::uint32_t> vertices);
  void copy_triangles(const Job& job, const ConstrainedTriangulation& mesh,
                      std::span<const std::uint32_t> vertices, std::span<const Facet> copies);
  void list_spots(const Job& job, const PointLocator& locator, std::span<const Facet> copies);

  const Terrain& terrain_;
  PlaneFilter filter_;
  std::size_t stride_;
  std::size_t tile_size_;
  Buffer<Triangle> corners_;
  Buffer<Triangle> twins_;
  Buffer<std::uint32_t> firsts_;
  /// Each tile's slots are followed by room for the triangles that its spots may add.
  std::vector<Slots> slots_;
};

}  // namespace naw::detail
