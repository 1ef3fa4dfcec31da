// Shewchuk and Brown's cavity triangulation. Corners are taken out of the ring in a random order,
// and put back in the reverse. Each then knows its place without a search, and replaces a few
// triangles on average.
#include "constrained/pocket.hpp"

#include <limits>
#include <numeric>
#include <utility>

#include "constrained/scrambler.hpp"
#include "delaunay/plane_mesh.hpp"

namespace naw::detail {

void Pocket::clear() {
  constexpr double nan = std::numeric_limits<double>::quiet_NaN();
  points_.assign(1, {nan, nan});
}

void Pocket::triangulate() {
  choose_order();
  const std::size_t slots = triangle_count() + corner_count();
  corners_.assign(slots, {});
  twins_.resize(slots);
  facets().link(behind(0), behind(1));
  for (std::size_t i = 0; i < order_.size(); ++i) insert(order_[i], facet_in_slot(i));
}

// Without a corner that is nearer the base than both its neighbours, the others might not see it.
bool Pocket::dips(std::uint32_t corner) const {
  const auto is_lower_than = [&](std::uint32_t other) {
    return compare_heights(points_.back(), points_[1], points_[corner], points_[other]) < 0;
  };
  return is_lower_than(ring_[corner].before) && is_lower_than(ring_[corner].after);
}

// Each corner keeps the neighbours that it had when it left the ring.
void Pocket::choose_order() {
  ring_.resize(points_.size());
  for (std::uint32_t k = 1; k < ring_.size(); ++k) ring_[k] = {k - 1, k + 1};
  order_.resize(triangle_count());
  std::iota(order_.begin(), order_.end(), 2);
  Scrambler random(order_.size());
  for (std::size_t left = order_.size(); left > 0;) {
    std::uint32_t& chosen = order_[random.below(left)];
    if (dips(chosen)) continue;  // at most half do
    const auto [before, after] = ring_[chosen];
    ring_[before].after = after;
    ring_[after].before = before;
    std::swap(chosen, order_[--left]);
  }
}

// The corner is joined to the side between its neighbours, and that side is pushed back until the
// corner is in front of it, and outside the circle behind it.
void Pocket::insert(std::uint32_t corner, Facet slot) {
  const PlaneMesh mesh(facets(), points_.data());
  const auto [before, after] = ring_[corner];
  mesh.set_corners(slot, Vertex{corner}, Vertex{after}, Vertex{before});
  mesh.link(slot, 0, mesh.twin(behind(before)));
  mesh.link(slot, 1, behind(before));
  mesh.link(slot, 2, behind(corner));

  const Point2& p = points_[corner];
  bool took_too_much = false;
  for (pending_.assign(1, edge(slot, 0)); !pending_.empty();) {
    const Edge e = pending_.back();
    const Edge back = mesh.twin(e);
    if (mesh.apex(back) == Vertex::infinity) {
      pending_.pop_back();
      continue;
    }
    const Point2& a = mesh.point(mesh.tail(e));
    const Point2& b = mesh.point(mesh.head(e));
    const Point2& far = mesh.point(mesh.apex(back));
    const auto front = PlaneFilter::view(a, b, p);
    if (p == far || !filter_.in_circle(a, b, front, PlaneFilter::view(a, b, far))) {
      if (filter_.is_left(a, b, front)) {
        pending_.pop_back();
        continue;
      }
      took_too_much = true;
    }
    mesh.flip(e);
    pending_.push_back(previous(back));
  }
  if (took_too_much) legalize_around(corner);
}

// A triangle that went only because the corner was behind it leaves a fan that may not be Delaunay.
// That is rare and small, so Lawson's flips will do.
void Pocket::legalize_around(std::uint32_t corner) {
  const PlaneMesh mesh(facets(), points_.data());
  const auto is_inner = [&](Edge e) { return mesh.apex(mesh.twin(e)) != Vertex::infinity; };
  for (Edge e = previous(mesh.twin(behind(corner))); is_inner(e); e = previous(mesh.twin(e))) {
    pending_.push_back(e);
  }
  while (!pending_.empty()) {
    const Edge e = pending_.back();
    pending_.pop_back();
    const Edge back = mesh.twin(e);
    if (!filter_.in_circle(mesh.point(mesh.tail(e)), mesh.point(mesh.head(e)),
                           mesh.point(mesh.apex(e)), mesh.point(mesh.apex(back)))) {
      continue;
    }
    mesh.flip(e);
    pending_.insert(pending_.end(), {e, previous(e), back, previous(back)});
  }
}

}  // namespace naw::detail
