// The seam merge of Guibas and Stolfi (1985), on facets: ghosts on either side of the gap become
// the triangles that fill it, and a triangle that has to go becomes one more ghost.
//
//        lc          rc        The base edge l-r climbs from the lower common tangent to the
//   left  \          /  right  upper. Each step joins it to the candidate, lc or rc, whose circle
//   ghost  v        /   ghost  is empty. Left, right and up are as seen with the left piece on
//           l <--- r           the left.
#pragma once

#include <array>
#include <cstdint>

#include "delaunay/plane_mesh.hpp"
#include "predicates/box_filter.hpp"

namespace naw::detail {

/// The piece that two will be, once the gap between them is filled.
inline Piece joined(const Piece& left, const Piece& right) {
  return {right.spare[1], {left.spare[0], right.spare[0]}, left.box.joined(right.box)};
}

/// How far the filling of one gap has come.
class Zipper {
 public:
  Zipper() = default;

  /// Lays the base on the lower tangent. All of the left piece must precede all of the right in the
  /// lexicographic order that starts with `axis`.
  Zipper(PlaneMesh mesh, const Piece& left_piece, const Piece& right_piece, Axis axis)
      : filter_(joined(left_piece, right_piece).box), top_(joined(left_piece, right_piece).ghost) {
    const auto less = [axis](const Point2& a, const Point2& b) { return precedes(a, b, axis); };
    const auto greater = [axis](const Point2& a, const Point2& b) { return precedes(b, a, axis); };
    ghost(left) = mesh.before(ghost_from_least(mesh, left_piece.ghost, greater));
    ghost(right) = ghost_from_least(mesh, right_piece.ghost, less);
    descend_to_tangent(mesh);

    // The tangent's ghost goes into both rings now, and so ends a climb that comes all the way
    // round.
    const Facet bottom = left_piece.spare[1];
    mesh.make_ghost(bottom, foot(right), foot(left));
    if (left_piece.is_lone_point()) {
      ghost(left) = bottom;
    } else {
      mesh.chain(bottom, mesh.after(ghost(left)));
    }
    if (right_piece.is_lone_point()) {
      ghost(right) = bottom;
    } else {
      mesh.chain(mesh.before(ghost(right)), bottom);
    }
    base_ = edge(bottom, 0);
    mesh.set_twin(bottom, 0, base_);  // so that it has a rival
  }

  /// The plain form of the merge: clears both sides, and adds one triangle. At the upper tangent it
  /// closes the gap instead, and returns false.
  bool step(PlaneMesh mesh) {
    const Point2& l = mesh.point(foot(left));
    const Point2& r = mesh.point(foot(right));
    View lc = PlaneFilter::view(l, r, candidate(mesh, left));
    View rc = PlaneFilter::view(l, r, candidate(mesh, right));
    const bool left_open = filter_.is_left(l, r, lc);
    const bool right_open = filter_.is_left(l, r, rc);
    if (!left_open && !right_open) {
      close(mesh);
      return false;
    }
    if (left_open) clear(mesh, left, l, r, lc);
    if (right_open) clear(mesh, right, l, r, rc);
    if (!left_open || (right_open && filter_.in_circle(l, r, lc, rc))) {
      climb(mesh, right);
    } else {
      climb(mesh, left);
    }
    return true;
  }

  // The same in two halves, for several zippers that take turns. Each look() makes all the tests of
  // step() at once and without a branch, so the looks of different zippers overlap.

  void look(PlaneMesh mesh) {
    const FourPoints viewers(candidate(mesh, left), candidate(mesh, right),
                             mesh.point(rival(mesh, left)), mesh.point(rival(mesh, right)));
    contest_ = filter_.contest(mesh.point(foot(left)), mesh.point(foot(right)), viewers);
  }

  /// Makes the one move that the last look() calls for. Returns false if that needs a plain step.
  bool move(PlaneMesh mesh) {
    const auto [sure, spoilt, beaten] = contest_;
    if (sure != 0b11 || (spoilt | beaten) == 0) [[unlikely]] {
      return false;
    }
    // The left candidate has bit 0, and is cleared first, as in step().
    if (spoilt != 0) {
      remove(mesh, Side{right + (spoilt & 1)});
    } else {
      climb(mesh, Side{left - (beaten & 1)});
    }
    return true;
  }

 private:
  using View = PlaneFilter::View;

  /// A side of the gap is numbered as the corner of its ghost that is on the base. The two are
  /// mirror images, so a move needs no branch on its side.
  enum Side : std::uint32_t { right = 1, left = 2 };
  static constexpr Side opposite(Side side) { return Side{right + left - side}; }

  /// The ghost whose edge joins the side's foot to its candidate.
  Facet& ghost(Side side) { return ghosts_[side]; }
  /// The side's end of the base.
  Vertex& foot(Side side) { return feet_[side]; }
  const Point2& candidate(PlaneMesh mesh, Side side) {
    return mesh.point(mesh.corner(ghost(side), opposite(side)));
  }
  /// The far corner of the facet behind the ghost. It may be at infinity.
  Vertex rival(PlaneMesh mesh, Side side) { return mesh.apex(mesh.twin(ghost(side), 0)); }

  /// The ghost that starts at the ring's first point in the order `less`. A convex ring has no
  /// other local minimum.
  template <class Less>
  static Facet ghost_from_least(PlaneMesh mesh, Facet ghost, Less less) {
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

  void descend_to_tangent(PlaneMesh mesh) {
    const auto is_left = [&](Vertex a, Vertex b, Vertex c) {
      return filter_.is_left(mesh.point(a), mesh.point(b), mesh.point(c));
    };
    for (;;) {
      foot(left) = mesh.end(ghost(left));
      foot(right) = mesh.start(ghost(right));
      if (is_left(foot(left), mesh.end(mesh.after(ghost(left))), foot(right))) {
        ghost(left) = mesh.after(ghost(left));
      } else if (is_left(mesh.start(mesh.before(ghost(right))), foot(right), foot(left))) {
        ghost(right) = mesh.before(ghost(right));
      } else {
        return;
      }
    }
  }

  /// Removes the triangles behind a candidate's edge while they spoil its circle.
  void clear(PlaneMesh mesh, Side side, const Point2& l, const Point2& r, View& best) {
    for (;;) {
      const Vertex behind = rival(mesh, side);
      if (behind == Vertex::infinity) return;
      const View next = PlaneFilter::view(l, r, mesh.point(behind));
      if (!filter_.in_circle(l, r, best, next)) return;
      remove(mesh, side);
      best = next;
    }
  }

  /// The ghost and the triangle behind it become two ghosts, and the rival the candidate. They are
  /// linked only in the direction of the climb, which is sure to use them up.
  void remove(PlaneMesh mesh, Side side) {
    const Side head = opposite(side);
    const Facet upper = ghost(side);
    const Edge behind = mesh.twin(upper, 0);
    const Facet lower = facet_of(behind);
    const Vertex apex = mesh.apex(behind);
    const Edge near = mesh.twin_after(behind, side);
    const Edge far = mesh.twin_after(behind, head);
    mesh.set_corner(upper, side, apex);
    mesh.link(upper, 0, far);
    mesh.set_corner(lower, 0, Vertex::infinity);
    mesh.set_corner(lower, side, foot(side));
    mesh.set_corner(lower, head, apex);
    mesh.link(lower, 0, near);
    mesh.set_twin(lower, side, edge(upper, head));
    ghost(side) = lower;
  }

  /// The ghost becomes the triangle on the base, and the candidate the new foot.
  void climb(PlaneMesh mesh, Side side) {
    const Side head = opposite(side);
    const Facet triangle = ghost(side);
    ghost(side) = Facet{index(mesh.twin(triangle, side)) - head};
    foot(side) = mesh.corner(triangle, head);
    mesh.set_corner(triangle, 0, foot(head));
    mesh.link(triangle, head, base_);
    base_ = edge(triangle, side);
  }

  void close(PlaneMesh mesh) {
    mesh.make_ghost(top_, foot(left), foot(right));
    mesh.link(top_, 0, base_);
    mesh.chain(ghost(left), top_);
    mesh.chain(top_, ghost(right));
  }

  PlaneFilter filter_;
  std::array<Facet, 3> ghosts_;  // by Side
  std::array<Vertex, 3> feet_;
  Edge base_;  // from r to l, in the facet below the gap
  Facet top_;  // the slot for the upper tangent's ghost
  PlaneFilter::Contest contest_;
};

}  // namespace naw::detail
