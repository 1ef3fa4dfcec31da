// Clips Voronoi edges to a box. Every decision is exact, and only the points are rounded: an edge
// may graze a corner or run along a side, where a rounded decision would cost a cell half its area.
#pragma once

#include <array>
#include <vector>

#include "predicates/point.hpp"
#include "runtime/isa.hpp"

namespace naw::detail {

/// Of the circle through a triangle's corners, however thin, large or small it is.
Point2 circle_centre(const std::array<Point2, 3>& triangle);

/// Where a Voronoi edge ends, at a triangle's centre or at infinity.
struct EdgeEnd {
  /// Bit k is set if it is below the box along axis k, and bit k + 2 if it is above.
  unsigned beyond = 0;
  /// Only if it is in the box.
  Point2 at{};
};

/// The corners of a few triangles, laid out for vector lanes.
struct TriangleBurst {
  static constexpr std::size_t capacity = 128;

  std::size_t size = 0;
  std::array<std::array<double, capacity>, 3> x;
  std::array<std::array<double, capacity>, 3> y;

  /// Corner k of triangle i.
  [[nodiscard]] Point2 at(std::size_t i, std::size_t k) const { return {x[k][i], y[k][i]}; }
};

class Clipper {
 public:
  explicit Clipper(const Box<2>& box) : box_(box) {}

  /// Counter-clockwise from the least; `k` wraps around.
  [[nodiscard]] Point2 corner(std::size_t k) const {
    return {((k + 1) & 2 ? box_.high : box_.low)[0], (k & 2 ? box_.high : box_.low)[1]};
  }

  /// Sets an end for each triangle. Throws unless they are all finite and counter-clockwise.
  void find_centres(Isa isa, const TriangleBurst& burst, EdgeEnd* ends) const;
  /// The far end of the bisector of a and b, on the left of the line from a to b.
  [[nodiscard]] static EdgeEnd far_left_of(const Point2& a, const Point2& b);

  /// Appends the ends of what the box holds of the edge across a-b. They are the same for b-a.
  void clip(const Point2& a, const Point2& b, const EdgeEnd& right, const EdgeEnd& left,
            std::vector<Point2>& ends) const;

 private:
  [[nodiscard]] EdgeEnd exact_centre(const Point2& a, const Point2& b, const Point2& c) const;

  Box<2> box_;
};

}  // namespace naw::detail
