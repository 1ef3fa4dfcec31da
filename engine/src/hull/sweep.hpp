// The NAW sweep in three dimensions (Sinclair 2016, arXiv 1602.04707).
#pragma once

#include <cstddef>
#include <cstdint>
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
    constexpr std::size_t usual_horizon = 64;
    pending_.reserve(usual_horizon);
    horizon_.reserve(usual_horizon);
  }

  /// Adds a point together with the two slots that it owns, and returns the facets that it saw.
  std::int64_t insert(Vertex v, std::size_t slot) {
    solid_.free.give(mesh_, facet_in_slot(slot));
    solid_.free.give(mesh_, facet_in_slot(slot + 1));
    return insert(v);
  }

  /// The same, if the solid has those slots already.
  std::int64_t insert(Vertex v) {
    if (!solid_.has_facets()) return seed(v), 0;
    const std::int64_t visible = flood(v, first_visible_facet(v));
    fan(v);
    return visible;
  }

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

  // Frees the visible facets. Going depth first, it meets the horizon in order.
  std::int64_t flood(Vertex v, Facet first) {
    horizon_.clear();
    for (const std::uint32_t k : {2, 1, 0}) {
      pending_.push_back({mesh_.twin(first, k), mesh_.corner(first, (k + 1) % 3),
                          mesh_.corner(first, (k + 2) % 3)});
    }
    solid_.free.give(mesh_, first);
    std::int64_t visible = 1;
    while (!pending_.empty()) {
      auto [behind, a, b] = pending_.back();
      pending_.pop_back();
      for (; !is_free(mesh_, behind); ++visible) {
        const Vertex d = mesh_.apex(behind);
        if (!space_.sees(v, b, a, d)) {
          horizon_.push_back({behind, a, b});
          break;
        }
        const Facet dead = facet_of(behind);
        pending_.push_back({mesh_.twin(previous(behind)), d, b});
        behind = mesh_.twin(next(behind));
        b = d;
        solid_.free.give(mesh_, dead);
      }
    }
    return visible;
  }

  void fan(Vertex v) {
    Facet first{};
    Facet last{};
    for (const Crossing& crossing : horizon_) {
      const Facet f = solid_.free.take(mesh_);
      mesh_.set_corners(f, v, crossing.a, crossing.b);
      mesh_.link(f, 0, crossing.behind);
      &crossing == horizon_.data() ? void(first = f) : mesh_.link(f, 2, edge(last, 1));
      last = f;
    }
    mesh_.link(first, 2, edge(last, 1));
    solid_.handle = edge(first, 0);
  }

  Facets mesh_;
  Space space_;
  Solid& solid_;
  std::vector<Crossing> pending_;
  std::vector<Crossing> horizon_;
};

/// Sweeps a tile in the slots from 2 * tile.rank, and returns the number of points taken: all of
/// them, unless it replaces more than `budget` facets a point.
template <class Space, std::size_t Dim>
std::uint32_t sweep(Facets mesh, const Space& space, const Tile<Dim>& tile, std::int64_t budget,
                    Solid& solid) {
  HullSweep<Space> front(mesh, space, solid);
  std::uint32_t count = 0;
  for (std::int64_t credit = 0; count < tile.size && credit >= 0; ++count) {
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
