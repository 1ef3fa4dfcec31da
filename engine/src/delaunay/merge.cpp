// The seam merge of Guibas and Stolfi (1985), on facets: ghosts on either side of the gap become
// the triangles that fill it, and a triangle that has to go becomes one more ghost.
//
//        lc          rc        The base edge l-r climbs from the lower common tangent to the
//   left  \          /  right  upper. Each step joins it to the candidate, lc or rc, whose circle
//   ghost  v        /   ghost  is empty. Left, right and up are as seen with the left piece on
//           l <--- r           the left.
#include "delaunay/merge.hpp"

#include "predicates/box_filter.hpp"

namespace naw::detail {
namespace {

/// The ghost that starts at the ring's first point in the order `less`. A convex ring has no other
/// local minimum.
template <class Less>
Facet ghost_from_least(PlaneMesh mesh, Facet ghost, Less less) {
  const auto descends = [&](Facet g) {
    return less(mesh.point(mesh.end(g)), mesh.point(mesh.start(g)));
  };
  if (descends(ghost)) {
    while (descends(ghost)) ghost = mesh.after(ghost);
    return ghost;
  }
  while (mesh.before(ghost) != ghost && !descends(mesh.before(ghost))) ghost = mesh.before(ghost);
  return ghost;
}

class Zipper {
 public:
  Zipper(PlaneMesh mesh, const Box<2>& box, const Piece& left, const Piece& right, Axis axis)
      : mesh_(mesh), filter_(box) {
    const auto less = [axis](const Point2& a, const Point2& b) { return precedes(a, b, axis); };
    const auto greater = [axis](const Point2& a, const Point2& b) { return precedes(b, a, axis); };
    left_ = mesh.before(ghost_from_least(mesh, left.ghost, greater));
    right_ = ghost_from_least(mesh, right.ghost, less);
    descend_to_tangent();

    // The tangent's ghost goes into both rings now, and so ends a climb that comes all the way
    // round.
    const Facet bottom = left.spare[1];
    mesh.make_ghost(bottom, r_, l_);
    left.is_lone_point() ? void(left_ = bottom) : mesh.chain(bottom, mesh.after(left_));
    right.is_lone_point() ? void(right_ = bottom) : mesh.chain(mesh.before(right_), bottom);
    base_ = edge(bottom, 0);
  }

  /// Fills the gap, and closes it with the ghost `top`.
  void zip(Facet top) {
    for (;;) {
      const bool left_open = is_above_base(mesh_.start(left_));
      const bool right_open = is_above_base(mesh_.end(right_));
      if (!left_open && !right_open) break;
      if (left_open) clear_left();
      if (right_open) clear_right();
      const bool right_wins =
          !left_open || (right_open && in_base_circle(mesh_.start(left_), mesh_.end(right_)));
      right_wins ? climb_right() : climb_left();
    }
    mesh_.make_ghost(top, l_, r_);
    mesh_.link(top, 0, base_);
    mesh_.chain(left_, top);
    mesh_.chain(top, right_);
  }

 private:
  void descend_to_tangent() {
    for (;;) {
      l_ = mesh_.end(left_);
      r_ = mesh_.start(right_);
      if (is_left(l_, mesh_.end(mesh_.after(left_)), r_)) {
        left_ = mesh_.after(left_);
      } else if (is_left(mesh_.start(mesh_.before(right_)), r_, l_)) {
        right_ = mesh_.before(right_);
      } else {
        return;
      }
    }
  }

  [[nodiscard]] bool is_left(Vertex a, Vertex b, Vertex c) const {
    return filter_.is_left(mesh_.point(a), mesh_.point(b), mesh_.point(c));
  }

  [[nodiscard]] bool is_above_base(Vertex v) const { return is_left(r_, v, l_); }

  /// Whether `v`, which may be at infinity, is in the circle through the base and `candidate`.
  [[nodiscard]] bool in_base_circle(Vertex candidate, Vertex v) const {
    return filter_.in_circle(mesh_.point(candidate), mesh_.point(r_), mesh_.point(v),
                             mesh_.point(l_));
  }

  // These remove the triangles behind a candidate edge while they spoil its circle. Each ghost
  // splits in two, linked only in the direction of the climb, which is sure to use them up.
  void clear_left() {
    for (;;) {
      const Edge behind = mesh_.twin(left_, 0);
      const Vertex d = mesh_.apex(behind);
      if (!in_base_circle(mesh_.start(left_), d)) return;
      const Facet lower = facet_of(behind);
      const Edge near = mesh_.twin(previous(behind));
      mesh_.link(left_, 0, mesh_.twin(next(behind)));
      mesh_.set_corner(left_, 2, d);
      mesh_.make_ghost(lower, d, l_);
      mesh_.link(lower, 0, near);
      mesh_.set_before(lower, left_);
      left_ = lower;
    }
  }

  void clear_right() {
    for (;;) {
      const Edge behind = mesh_.twin(right_, 0);
      const Vertex d = mesh_.apex(behind);
      if (!in_base_circle(mesh_.end(right_), d)) return;
      const Facet lower = facet_of(behind);
      const Edge near = mesh_.twin(next(behind));
      mesh_.link(right_, 0, mesh_.twin(previous(behind)));
      mesh_.set_corner(right_, 1, d);
      mesh_.make_ghost(lower, r_, d);
      mesh_.link(lower, 0, near);
      mesh_.set_after(lower, right_);
      right_ = lower;
    }
  }

  void climb_left() {
    const Facet triangle = left_;
    left_ = mesh_.before(triangle);
    l_ = mesh_.start(triangle);
    mesh_.set_corner(triangle, 0, r_);
    mesh_.link(triangle, 1, base_);
    base_ = edge(triangle, 2);
  }

  void climb_right() {
    const Facet triangle = right_;
    right_ = mesh_.after(triangle);
    r_ = mesh_.end(triangle);
    mesh_.set_corner(triangle, 0, l_);
    mesh_.link(triangle, 2, base_);
    base_ = edge(triangle, 1);
  }

  PlaneMesh mesh_;
  PlaneFilter filter_;
  Facet left_;   // the ghost that ends at l
  Facet right_;  // the ghost that starts at r
  Vertex l_{};
  Vertex r_{};
  Edge base_;  // from r to l, in the facet below the gap
};

}  // namespace

Piece merge(Isa isa, PlaneMesh mesh, const Piece& left, const Piece& right, Axis axis) {
  const Piece whole{right.spare[1], {left.spare[0], right.spare[0]}, left.box.joined(right.box)};
  run_with(isa, [&] { Zipper(mesh, whole.box, left, right, axis).zip(whole.ghost); });
  return whole;
}

}  // namespace naw::detail
