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
      View lc = view_of(mesh_.start(left_));
      View rc = view_of(mesh_.end(right_));
      const bool left_open = is_above_base(lc);
      const bool right_open = is_above_base(rc);
      if (!left_open && !right_open) break;
      if (left_open) clear<at_end>(left_, l_, lc);
      if (right_open) clear<at_start>(right_, r_, rc);
      if (!left_open || (right_open && in_base_circle(lc, rc))) {
        climb<at_start>(right_, r_, l_);
      } else {
        climb<at_end>(left_, l_, r_);
      }
    }
    mesh_.make_ghost(top, l_, r_);
    mesh_.link(top, 0, base_);
    mesh_.chain(left_, top);
    mesh_.chain(top, right_);
  }

 private:
  using View = PlaneFilter::View;

  /// The corner of a ghost that is on the base. The two sides are mirror images.
  static constexpr std::uint32_t at_start = 1;
  static constexpr std::uint32_t at_end = 2;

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

  [[nodiscard]] View view_of(Vertex v) const {
    return PlaneFilter::view(mesh_.point(l_), mesh_.point(r_), mesh_.point(v));
  }

  [[nodiscard]] bool is_above_base(const View& v) const {
    return filter_.is_left(mesh_.point(l_), mesh_.point(r_), v);
  }

  /// Whether `v`, which may be at infinity, is in the circle through the base and `candidate`.
  [[nodiscard]] bool in_base_circle(const View& candidate, const View& v) const {
    return filter_.in_circle(mesh_.point(l_), mesh_.point(r_), candidate, v);
  }

  // Removes the triangles behind a candidate edge while they spoil its circle. Each ghost splits in
  // two, linked only in the direction of the climb, which is sure to use them up.
  template <std::uint32_t Foot>
  void clear(Facet& ghost, Vertex foot, View& candidate) {
    constexpr std::uint32_t head = 3 - Foot;
    for (;;) {
      const Edge behind = mesh_.twin(ghost, 0);
      const Vertex d = mesh_.apex(behind);
      const View rival = view_of(d);
      if (!in_base_circle(candidate, rival)) return;
      const Facet lower = facet_of(behind);
      const Edge near = mesh_.twin(Foot == at_end ? previous(behind) : next(behind));
      mesh_.link(ghost, 0, mesh_.twin(Foot == at_end ? next(behind) : previous(behind)));
      mesh_.set_corner(ghost, Foot, d);
      Foot == at_end ? mesh_.make_ghost(lower, d, foot) : mesh_.make_ghost(lower, foot, d);
      mesh_.link(lower, 0, near);
      mesh_.set_twin(lower, Foot, edge(ghost, head));
      ghost = lower;
      candidate = rival;
    }
  }

  // The ghost becomes the triangle on the base, and its far corner the new foot.
  template <std::uint32_t Foot>
  void climb(Facet& ghost, Vertex& foot, Vertex other_foot) {
    constexpr std::uint32_t head = 3 - Foot;
    const Facet triangle = ghost;
    ghost = Foot == at_end ? mesh_.before(triangle) : mesh_.after(triangle);
    foot = mesh_.corner(triangle, head);
    mesh_.set_corner(triangle, 0, other_foot);
    mesh_.link(triangle, head, base_);
    base_ = edge(triangle, Foot);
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
