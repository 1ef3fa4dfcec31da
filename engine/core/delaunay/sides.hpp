// The newest part of a tile's hull. It repeats the ring of ghosts in arrays, so that a new point
// can test several edges at once.
#pragma once

#include <array>
#include <cstddef>
#include <limits>

#include "mesh/facets.hpp"
#include "predicates/point.hpp"

namespace naw::detail {

/// One way round the hull from the latest point. It is a stack that grows down.
///
///     place     top - 1           top        top + 1   ...   bottom    beyond
///     point                      latest       older          oldest     NaN
///     ghost     the other side's    '-- first --'-- second ...
struct HullSide {
  /// The edges in one test. A point seldom sees as many on one side.
  static constexpr std::size_t window = 4;
  /// A side of a random strip has about ten points. A longer one is forgotten.
  static constexpr std::size_t bottom = 27;
  /// The places that push() needs before the point that it keeps.
  static constexpr std::size_t room = 2;

  std::array<double, bottom + 1 + window> x;
  std::array<double, bottom + 1 + window> y;
  std::array<Facet, bottom + window> ghosts;
  std::size_t top;
  /// The place of the tile's first point, which is always on the hull: no point sees past it.
  std::size_t end;

  void set(std::size_t place, const Point2& p) {
    x[place] = p[0];
    y[place] = p[1];
  }

  void start(const Point2& first) {
    constexpr double nan = std::numeric_limits<double>::quiet_NaN();
    end = bottom;
    set(bottom, first);
    for (std::size_t k = 1; k <= window; ++k) set(bottom + k, {nan, nan});
  }

  /// Keeps no points but `p`, at the bottom.
  void forget_beyond(const Point2& p) {
    end = bottom + window;
    set(bottom, p);
  }

  /// Puts `p`, and its two ghosts, in place of all that comes before the point at `kept`.
  void push(std::size_t kept, const Point2& p, Facet own, Facet other) {
    top = kept - 1;
    set(kept - 1, p);
    ghosts[kept - 1] = own;
    ghosts[kept - 2] = other;
  }
};

}  // namespace naw::detail
