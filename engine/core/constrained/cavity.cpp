#include "constrained/cavity.hpp"

namespace naw::detail {

void Cavity::clear() {
  slots_.clear();
  left_.clear();
  right_.clear();
}

void Cavity::refill() {
  detach();
  const auto right = std::span(rim_).first(right_.size());
  const auto left = std::span(rim_).subspan(right_.size());
  const Edge back = fill(right, left[0].tail, std::span(slots_).first(right.size() - 1));
  const Edge there = fill(left, right[0].tail, std::span(slots_).last(left.size() - 1));
  mesh_.link(there, back);
  mesh_.marks[index(there)] = mesh_.marks[index(back)] = 1;
  for (const Side& side : rim_) {
    mesh_.link(side.inner, side.opposite == none ? side.outer : rim_[side.opposite].inner);
    mesh_.marks[index(side.inner)] = side.mark;
    mesh_.around[index(side.tail)] = next(side.inner);
  }
}

// Notes the rim. An edge that dangles into the cavity is in it twice: to find each half from the
// other, the old facets are overwritten with the sides' numbers.
void Cavity::detach() {
  rim_.clear();
  const auto note = [&](Edge e) {
    rim_.push_back({e, mesh_.twin(e), mesh_.tail(e), mesh_.marks[index(e)]});
  };
  for (const Edge e : right_) note(e);
  for (std::size_t i = left_.size(); i > 0; --i) note(left_[i - 1]);
  for (std::uint32_t i = 0; i < rim_.size(); ++i) {
    mesh_.set_twin(rim_[i].inner, Edge::outside);
    mesh_.set_apex(rim_[i].inner, Vertex{i});
  }
  for (Side& side : rim_) {
    if (mesh_.twin(side.outer) == Edge::outside) side.opposite = index(mesh_.apex(side.outer));
  }
}

// Triangulates the polygon of `rim`, which ends at `end`. Gives each side its new inner half-edge,
// and returns that of the base.
Edge Cavity::fill(std::span<Side> rim, Vertex end, std::span<const Facet> slots) {
  pocket_.clear();
  for (const Side& side : rim) pocket_.add_corner(mesh_.point(side.tail));
  pocket_.add_corner(mesh_.point(end));
  pocket_.triangulate();

  const Facets local = pocket_.facets();
  const auto in_mesh = [&](Edge e) { return edge(slots[slot_of(e)], index(e) % 3); };
  for (std::size_t slot = 0; slot < slots.size(); ++slot) {
    for (std::uint32_t k = 0; k < 3; ++k) {
      const std::size_t corner = index(local.corner(facet_in_slot(slot), k));
      const Edge twin = local.twin(facet_in_slot(slot), k);
      mesh_.set_corner(slots[slot], k, corner <= rim.size() ? rim[corner - 1].tail : end);
      if (slot_of(twin) < slots.size()) mesh_.set_twin(slots[slot], k, in_mesh(twin));
      mesh_.marks[index(edge(slots[slot], k))] = 0;
    }
  }
  for (std::size_t i = 0; i < rim.size(); ++i) {
    rim[i].inner = in_mesh(local.twin(pocket_.behind(i + 1)));
  }
  return in_mesh(local.twin(pocket_.behind(0)));
}

}  // namespace naw::detail
