// The flood of the sweep in the plane. A new point v is joined by a fan of facets (v, a, b), and
// the flood pushes each edge a-b outward until it is on the horizon. In plain form:
//
//     flood(f):  if v is in the circle of the triangle behind f, take that triangle into the fan,
//                which splits f in two, and flood both
//
// Whether a triangle is visible is a coin toss, and a branch on it would cost more than the test.
// So the flood goes breadth first, through several tiles at once: the results only decide what
// joins the next level, and the tests of one level do not wait for each other.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "delaunay/plane_mesh.hpp"
#include "predicates/box_filter.hpp"

namespace naw::detail {

class Flood {
 public:
  /// Two facets of fans, and whether the triangles behind them are visible. After the first level
  /// they are the two that a flip makes: f and g in the picture at flip().
  struct Pair {
    Facet f;
    Facet g;
    /// Bit 0 is set for f, and bit 1 for g. Bits 2 and 3 say that the filter was unsure of them.
    std::uint32_t visible;
    Vertex d;
    Edge behind_f;
    Edge behind_g;
  };

  /// A fan has no more facets than its tile has points. So `level` needs room for the points of all
  /// the tiles and two more, and `pairs` for half as many.
  Flood(PlaneMesh mesh, const PlaneFilter& filter, Facet* level, Pair* pairs)
      : mesh_(mesh), filter_(filter), level_(level), pairs_(pairs) {}

  /// Makes the first `count` ghosts facets of the fans of their viewers, and floods from there.
  /// Both arrays need room for one more. Returns the number of triangles replaced.
  std::size_t run(Facet* ghosts, Vertex* viewers, std::size_t count) {
    if (count == 0) return 0;
    std::size_t replaced = 0;
    std::size_t size = 0;
    for (const Pair& pair : join_fans(ghosts, viewers, count)) add_to_level(pair, size);
    while (size != 0) {
      replaced += size;
      // These are two loops. If a verdict chose where to write at once, the processor would hold
      // back the loads of the next test until it was known.
      const std::span pairs(pairs_, std::exchange(size, 0));
      for (std::size_t i = 0; i < pairs.size(); ++i) look_ahead(level_[i], pairs[i]);
      for (const Pair& pair : pairs) {
        flip(pair);
        add_to_level(pair, size);
      }
    }
    return replaced;
  }

 private:
  std::span<Pair> join_fans(Facet* ghosts, Vertex* viewers, std::size_t count) {
    // An odd one out is its own partner, and only its first test counts.
    ghosts[count] = ghosts[count - 1];
    viewers[count] = viewers[count - 1];
    const std::span pairs(pairs_, (count + 1) / 2);
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      join(ghosts[2 * i], viewers[2 * i], ghosts[2 * i + 1], viewers[2 * i + 1], pairs[i]);
    }
    pairs.back().visible &= count % 2 == 0 ? 0b1111 : 0b0101;
    return pairs;
  }

  /// Neighbours in the ring of ghosts are neighbours in the fan, so only the corner has to change.
  void join(Facet f, Vertex v, Facet g, Vertex w, Pair& pair) {
    pair.f = f;
    pair.g = g;
    mesh_.set_corner(f, 0, v);
    mesh_.set_corner(g, 0, w);
    const auto corners = [&](std::size_t k) {
      return points(mesh_.corner(f, k), mesh_.corner(g, k), mesh_.corner(f, k), mesh_.corner(g, k));
    };
    const auto viewers = points(v, w, mesh_.apex(mesh_.twin(f, 0)), mesh_.apex(mesh_.twin(g, 0)));
    test(PlaneFilter::angles(corners(1), corners(2), viewers), pair);
  }

  /// Plans the flip of f, and tests the two triangles beyond, both on the chord from v to d. The
  /// triangles that a point sees form a tree, so no other flip of the level changes what it reads.
  void look_ahead(Facet f, Pair& pair) {
    const Edge behind = mesh_.twin(f, 0);
    pair.f = f;
    pair.g = facet_of(behind);
    pair.d = mesh_.apex(behind);
    pair.behind_f = mesh_.twin_after(behind, 1);
    pair.behind_g = mesh_.twin_after(behind, 2);
    const FourPoints viewers = points(mesh_.apex(pair.behind_f), mesh_.corner(f, 2),
                                      mesh_.corner(f, 1), mesh_.apex(pair.behind_g));
    test(PlaneFilter::angles(mesh_.point(mesh_.corner(f, 0)), mesh_.point(pair.d), viewers), pair);
  }

  //        v                 v
  //      /   \             / | \      The fan takes in the visible triangle behind f.
  //     a--f--b    ==>    a f|g b
  //      \ g /             \ | /
  //        d                 d
  void flip(const Pair pair) const {
    const auto [f, g, visible, d, behind_f, behind_g] = pair;
    const Edge next_in_fan = mesh_.twin(f, 1);
    mesh_.set_corners(g, mesh_.corner(f, 0), d, mesh_.corner(f, 2));
    mesh_.set_corner(f, 2, d);
    mesh_.link(g, 1, next_in_fan);
    mesh_.link(f, 1, g, 2);
    mesh_.link(f, 0, behind_f);
    mesh_.link(g, 0, behind_g);
  }

  /// Exact tests are left for later, since a call would drive the loop's values out of registers.
  void test(const PlaneFilter::FourAngles& angles, Pair& pair) const {
    const auto [visible, unsure] = filter_.in_circles(angles);
    pair.visible = visible | unsure << 2;
  }

  /// Appends those of the two that have a visible triangle behind.
  void add_to_level(const Pair& pair, std::size_t& size) const {
    std::size_t visible = pair.visible;
    if (visible > 0b11) [[unlikely]] {
      visible = settled(mesh_, pair);
    }
    level_[size] = pair.f;
    size += visible & 1;
    level_[size] = pair.g;
    size += visible >> 1;
  }

  [[gnu::noinline]] static std::uint32_t settled(PlaneMesh mesh, const Pair& pair) {
    const auto sees_behind = [mesh](Facet f) {
      const auto corner = [&](std::size_t k) -> auto& { return mesh.point(mesh.corner(f, k)); };
      const Point2& behind = mesh.point(mesh.apex(mesh.twin(f, 0)));
      return PlaneFilter::exactly_in_circle(corner(1), corner(2), corner(0), behind);
    };
    const std::uint32_t unsure = pair.visible >> 2;
    std::uint32_t visible = pair.visible & 0b11 & ~unsure;
    if ((unsure & 1) != 0 && sees_behind(pair.f)) visible |= 1;
    if ((unsure & 2) != 0 && sees_behind(pair.g)) visible |= 2;
    return visible;
  }

  [[nodiscard]] FourPoints points(Vertex a, Vertex b, Vertex c, Vertex d) const {
    return {mesh_.point(a), mesh_.point(b), mesh_.point(c), mesh_.point(d)};
  }

  PlaneMesh mesh_;
  PlaneFilter filter_;
  Facet* level_;
  Pair* pairs_;
};

}  // namespace naw::detail
