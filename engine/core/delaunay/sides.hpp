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
  /// The places that push() needs before the top.
  static constexpr std::size_t room = 2;

  std::size_t top;
  std::array<Facet, bottom + window> ghosts;
  std::array<double, bottom + 1 + window> x;
  std::array<double, bottom + 1 + window> y;

  void set(std::size_t place, const Point2& p) {
    x[place] = p[0];
    y[place] = p[1];
  }

  /// The tile's first point is always on the hull, and no point sees the edge from it to a NaN.
  void start(const Point2& first) {
    constexpr double nan = std::numeric_limits<double>::quiet_NaN();
    top = bottom;
    set(bottom, first);
    for (std::size_t k = 1; k <= window; ++k) set(bottom + k, {nan, nan});
  }

  /// Keeps no points but `p`. A test is unsure of the edge from it to itself, and so asks the ring.
  void forget_beyond(const Point2& p) {
    top = bottom;
    set(bottom, p);
    set(bottom + 1, p);
  }

  /// The ghost that was dropped last, or if none was the first ghost of the other side.
  Facet& furthest_seen() { return ghosts[top - 1]; }

  /// Adds `p` and its two ghosts.
  void push(const Point2& p, Facet own, Facet other) {
    const std::size_t place = --top;
    set(place, p);
    ghosts[place] = own;
    ghosts[place - 1] = other;
  }
};

}  // namespace naw::detail
