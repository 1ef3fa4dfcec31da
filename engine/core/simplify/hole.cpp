#include "simplify/hole.hpp"

#include "query/common.hpp"

namespace naw::detail {

void Hole::fill(const Point2& hub, std::span<const Point2> ring) {
  ring_ = ring;
  corners_.resize(triangle_count() + ring.size());
  twins_.resize(corners_.size());
  clip_ears(hub);
  flip_to_delaunay();
}

// The hub sees all of the ring, so a convex corner whose triangle does not have the hub inside it
// holds no other corner either. What is left is still seen from the hub. A polygon has two ears,
// and the hub is inside one at most.
void Hole::clip_ears(const Point2& hub) {
  const auto count = static_cast<std::uint32_t>(ring_.size());
  left_.resize(count);
  for (std::uint32_t k = 0; k < count; ++k) {
    left_[k] = {k == 0 ? count - 1 : k - 1, k + 1 == count ? 0 : k + 1,
                edge(facet_in_slot(triangle_count() + k), 0)};
  }
  const auto is_ear = [&](std::uint32_t k) {
    const Point2& before = ring_[left_[k].before];
    const Point2& after = ring_[left_[k].after];
    return filter_.is_left(before, ring_[k], after) && !filter_.is_left(after, before, hub);
  };
  std::uint32_t corner = 0;
  const std::size_t last = triangle_count() - 1;
  for (std::size_t slot = 0; slot < last; ++slot) {
    while (!is_ear(corner)) corner = left_[corner].after;
    clip_ear(corner, facet_in_slot(slot));
    pending_.push_back(edge(facet_in_slot(slot), 0));
    // Passing over the next corner keeps the triangles from all sharing one.
    corner = left_[left_[corner].after].after;
  }
  const Edge last_side = left_[left_[corner].after].behind;
  clip_ear(corner, facet_in_slot(last));
  facets().link(edge(facet_in_slot(last), 0), last_side);
}

void Hole::clip_ear(std::uint32_t corner, Facet slot) {
  const Facets mesh = facets();
  const auto [before, after, behind] = left_[corner];
  mesh.set_corners(slot, Vertex{corner}, Vertex{after}, Vertex{before});
  mesh.link(slot, 1, left_[before].behind);
  mesh.link(slot, 2, behind);
  left_[before].behind = edge(slot, 0);
  left_[before].after = after;
  left_[after].before = before;
}

void Hole::flip_to_delaunay() {
  const Facets mesh = facets();
  const auto at = [&](Vertex v) -> const Point2& { return ring_[index(v)]; };
  while (!pending_.empty()) {
    const Edge e = pending_.back();
    pending_.pop_back();
    if (is_side(e)) continue;
    const Edge other = mesh.twin(e);
    if (!filter_.in_circle(at(mesh.tail(e)), at(mesh.head(e)), at(mesh.apex(e)),
                           at(mesh.apex(other))))
      continue;
    mesh.flip(e);
    for (const Edge outer : {e, previous(e), other, previous(other)}) pending_.push_back(outer);
  }
}

bool Hole::is_beyond(std::size_t triangle, std::size_t k, const Point2& place) const {
  const Triangle& corners = corners_[triangle];
  return filter_.is_left(ring_[corners[corner_before[k]]], ring_[corners[corner_after[k]]], place);
}

// The triangles form a tree, so a walk that never turns back ends. If the ring is not convex, it
// may end at a side, and then every triangle is tried.
std::size_t Hole::triangle_at(const Point2& place, std::size_t start) const {
  const auto edge_towards_place = [&](std::size_t triangle) {
    std::size_t k = 0;
    while (k < 3 && !is_beyond(triangle, k, place)) ++k;
    return k;
  };
  for (std::size_t t = start; t < triangle_count();) {
    const std::size_t k = edge_towards_place(t);
    if (k == 3) return t;
    t = slot_of(Edge{twins_[t][k]});
  }
  std::size_t t = 0;
  while (edge_towards_place(t) != 3) ++t;
  return t;
}

}  // namespace naw::detail
