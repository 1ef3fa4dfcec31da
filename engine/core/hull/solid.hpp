// A convex hull in the making. Ties are broken symbolically, so no four points are coplanar and any
// three make a solid: a triangle with two sides.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "mesh/store.hpp"
#include "order/tile.hpp"
#include "predicates/point.hpp"
#include "runtime/compact.hpp"

namespace naw::detail {

inline bool is_free(Facets mesh, Edge e) { return mesh.apex(e) == Vertex::infinity; }

/// The unused slots of a hull, as a stack threaded through them. Their corners are at infinity.
/// m points own 2m slots and fill at most 2m - 4, so the stack never runs dry.
class FreeSlots {
 public:
  void give(Facets mesh, Facet f) {
    mesh.set_corners(f, Vertex::infinity, Vertex::infinity, Vertex::infinity);
    mesh.set_twin(f, 0, top_);
    if (top_ == Edge::outside) bottom_ = f;
    top_ = edge(f, 0);
  }

  /// The two slots that a point owns.
  void give_pair(Facets mesh, std::size_t slot) {
    give(mesh, facet_in_slot(slot));
    give(mesh, facet_in_slot(slot + 1));
    first_owned_ = std::min(first_owned_, slot);
    owned_ += 2;
  }

  Facet take(Facets mesh) {
    const Facet f{index(top_)};
    top_ = mesh.twin(f, 0);
    return f;
  }

  void absorb(Facets mesh, const FreeSlots& other) {
    mesh.set_twin(bottom_, 0, other.top_);
    bottom_ = other.bottom_;
    first_owned_ = std::min(first_owned_, other.first_owned_);
    owned_ += other.owned_;
  }

  /// The slots of the hull's points, free or not. They lie side by side.
  [[nodiscard]] std::size_t owned() const { return owned_; }

  /// Makes take() go through the free slots in ascending order. It visits all that are owned.
  void sort(Facets mesh) {
    top_ = Edge::outside;
    for (std::size_t slot = first_owned_ + owned_; slot-- > first_owned_;) {
      if (is_free(mesh, edge(facet_in_slot(slot), 0))) give(mesh, facet_in_slot(slot));
    }
  }

 private:
  Edge top_ = Edge::outside;
  Facet bottom_{};
  std::size_t first_owned_ = SIZE_MAX;
  std::size_t owned_ = 0;
};

inline Buffer<std::uint32_t> live_slots(const Job& job, const FacetStore& store) {
  return indices_where(job, store.slots(), [mesh = store.facets()](std::size_t slot) {
    return !is_free(mesh, edge(facet_in_slot(slot), 0));
  });
}

/// Replaces each corner of a store with no free slots by name_of(corner).
template <class NameOf>
void rename_corners(const FacetStore& store, const NameOf& name_of) {
  for (Triangle& facet : std::span(store.corners(), store.slots())) {
    for (std::uint32_t& corner : facet) corner = name_of(corner);
  }
}

inline Box<3> box_of(std::span<const Tile<3>> tiles) {
  Box<3> box = Box<3>::empty();
  for (const Tile<3>& tile : tiles) box = box.joined(tile.box);
  return box;
}

/// The hull of some of the points.
struct Solid {
  /// Any half-edge, or outside while there are fewer than three points.
  Edge handle = Edge::outside;
  /// Those points; infinity where there is none.
  std::array<Vertex, 2> loose{};
  FreeSlots free{};
  Box<3> box{};

  [[nodiscard]] bool has_facets() const { return handle != Edge::outside; }
};

}  // namespace naw::detail
