// The NAW sweep in three dimensions (Sinclair 2016, arXiv 1602.04707).
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "hull/solid.hpp"
#include "order/tile.hpp"
#include "predicates/box_filter.hpp"

namespace naw::detail {

/// Points as they are.
struct Euclidean {
  const Point3* points;
  SpaceFilter filter;

  [[nodiscard]] bool sees(Vertex p, Vertex a, Vertex b, Vertex c) const {
    return filter.is_above(points[index(a)], points[index(b)], points[index(c)], points[index(p)]);
  }
};

/// Points of the plane, lifted exactly to (x, y, x^2 + y^2).
struct Lifted {
  const Point2* points;
  PlaneFilter filter;

  [[nodiscard]] bool sees(Vertex p, Vertex a, Vertex b, Vertex c) const {
    return filter.in_circle(points[index(b)], points[index(a)], points[index(c)], points[index(p)]);
  }
};

/// Grows a solid by points that each lie further in one direction than all before. The apex of its
/// handle must be the furthest so far.
template <class Space>
class HullSweep {
 public:
  HullSweep(Facets mesh, const Space& space, Solid& solid)
      : mesh_(mesh), space_(space), solid_(solid) {
    make_room();
  }

  /// Adds a point together with the two slots that it owns, and returns the facets that it saw.
  std::int64_t insert(Vertex v, std::size_t slot) {
    solid_.free.give_pair(mesh_, slot);
    return insert(v);
  }

  /// The same, if the solid has those slots already.
  std::int64_t insert(Vertex v) {
    if (!solid_.has_facets()) return seed(v), 0;
    insert(v, first_visible_facet(v));
    return static_cast<std::int64_t>(replaced_);
  }

  /// Adds any point that sees the facet `first`.
  void insert(Vertex v, Facet first) {
    flood(v, first);
    fan(v);
  }

  /// The slots that the last point emptied, and those that it then filled.
  [[nodiscard]] std::span<const Facet> replaced() const { return {slots_.data(), replaced_}; }
  [[nodiscard]] std::span<const Facet> added() const { return {slots_.data(), added_}; }

 private:
  /// An edge from `a` to `b` of a visible facet, by its twin.
  struct Crossing {
    Edge behind;
    Vertex a;
    Vertex b;
  };

  void seed(Vertex v) {
    const auto [a, b] = solid_.loose;
    if (b == Vertex::infinity) {
      solid_.loose[a != Vertex::infinity] = v;
      return;
    }
    const Facet front = solid_.free.take(mesh_);
    const Facet back = solid_.free.take(mesh_);
    mesh_.set_corners(front, v, a, b);
    mesh_.set_corners(back, v, b, a);
    for (std::uint32_t k = 0; k < 3; ++k) mesh_.link(front, k, edge(back, (3 - k) % 3));
    solid_.handle = edge(front, 0);
  }

  // One of the facets around the previous point is visible, so there is no point location.
  [[nodiscard]] Facet first_visible_facet(Vertex v) const {
    for (Edge e = solid_.handle;; e = mesh_.around_apex(e)) {
      const Facet f = facet_of(e);
      if (space_.sees(v, mesh_.corner(f, 0), mesh_.corner(f, 1), mesh_.corner(f, 2))) return f;
    }
  }

  /// A flood of n facets has at most n + 2 edges pending, on its horizon, or in need of a slot.
  [[gnu::noinline]] void make_room() {
    constexpr std::size_t usual_horizon = 32;
    const std::size_t size = std::max(usual_horizon, 2 * slots_.size());
    pending_.resize(size);
    horizon_.resize(size);
    slots_.resize(size);
  }

  // Empties the visible facets. Going depth first, it meets the horizon in order.
  void flood(Vertex v, Facet first) {
    const Facets mesh = mesh_;
    const Space space = space_;
    std::size_t pending = 0;
    std::size_t horizon = 0;
    std::size_t visible = 0;
    const auto empty = [&](Facet f) {
      mesh.set_corners(f, Vertex::infinity, Vertex::infinity, Vertex::infinity);
      slots_[visible++] = f;
      if (visible + 2 == slots_.size()) make_room();
    };
    for (const std::uint32_t k : {2, 1, 0}) {
      pending_[pending++] = {mesh.twin(first, k), mesh.corner(first, (k + 1) % 3),
                             mesh.corner(first, (k + 2) % 3)};
    }
    empty(first);
    while (pending != 0) {
      auto [behind, a, b] = pending_[--pending];
      while (!is_free(mesh, behind)) {
        // Loaded ahead of the test, so that they are at hand after a wrong guess at it.
        const Edge from_a = mesh.twin(next(behind));
        const Edge to_b = mesh.twin(previous(behind));
        const Vertex d = mesh.apex(behind);
        if (!space.sees(v, b, a, d)) {
          horizon_[horizon++] = {behind, a, b};
          break;
        }
        pending_[pending++] = {to_b, d, b};
        empty(facet_of(behind));
        behind = from_a;
        b = d;
      }
    }
    replaced_ = visible;
    added_ = horizon;
  }

  // The fan has two facets more than the flood, less two for each vertex that it buried.
  void fan(Vertex v) {
    const Facets mesh = mesh_;
    slots_[replaced_] = solid_.free.take(mesh);
    slots_[replaced_ + 1] = solid_.free.take(mesh);
    for (std::size_t i = added_; i < replaced_ + 2; ++i) solid_.free.give(mesh, slots_[i]);
    Facet last = slots_[added_ - 1];
    for (std::size_t i = 0; i < added_; ++i) {
      const auto [behind, a, b] = horizon_[i];
      const Facet f = slots_[i];
      mesh.set_corners(f, v, a, b);
      mesh.link(f, 0, behind);
      mesh.link(f, 2, edge(last, 1));
      last = f;
    }
    solid_.handle = edge(slots_[0], 0);
  }

  Facets mesh_;
  Space space_;
  Solid& solid_;
  std::vector<Crossing> pending_;
  std::vector<Crossing> horizon_;
  std::vector<Facet> slots_;  // the visible facets, and then the fan
  std::size_t replaced_ = 0;
  std::size_t added_ = 0;
};

/// Sweeps a tile in the slots from 2 * tile.rank, and returns the number of points taken: all of
/// them, unless it replaces more than `budget` facets a point, and `credit` besides.
template <class Space, std::size_t Dim>
std::uint32_t sweep(Facets mesh, const Space& space, const Tile<Dim>& tile, std::int64_t budget,
                    Solid& solid, std::int64_t credit = 0) {
  HullSweep<Space> front(mesh, space, solid);
  std::uint32_t count = 0;
  for (; count < tile.size && credit >= 0; ++count) {
    credit += budget - front.insert(Vertex{tile.begin + count}, 2 * std::size_t{tile.rank + count});
  }
  return count;
}

/// Sweeps all of a tile, whatever it costs.
template <class Space, std::size_t Dim>
void sweep_to_end(const Job& job, Facets mesh, const Space& space, const Tile<Dim>& tile,
                  Solid& solid) {
  constexpr std::uint32_t between_reports = 32;
  HullSweep<Space> front(mesh, space, solid);
  for (std::uint32_t i = 0; i < tile.size; ++i) {
    front.insert(Vertex{tile.begin + i}, 2 * std::size_t{tile.rank + i});
    if ((i + 1) % between_reports == 0) job.control().advance(between_reports);
  }
}

}  // namespace naw::detail
