// Sibson's weights, as a sum with one term for each doorway of a flood.
//
// A neighbour's weight is the area that its Voronoi cell loses to the place: its share of the
// cavity's triangles, less its share of the fan that would replace them. Corner a of a triangle
// a, b, c with the circumcentre C has the signed share cross(C - a, c - b) / 4. The parts in a
// cancel between the cavity and the fan. So with the place as the origin, and up to one factor:
//
//   each facet a, b, c adds cross(C, c - b) to the weight of a, and likewise for b and c.
//
// A doorway's facet is (to, from, apex) if the flood goes through it, and otherwise (to, from,
// place), which is clockwise and so is subtracted. No facet is flat, even if the place is on an
// inner edge.
#pragma once

#include <array>
#include <cstddef>

#include "predicates/point.hpp"
#include "runtime/isa.hpp"

namespace naw::detail {

/// Doorways side by side, for vector code.
struct alignas(64) NaturalLanes {
  static constexpr std::size_t most = 64;
  using Each = std::array<double, most>;

  struct Places {
    Each x;
    Each y;

    Point2 operator[](std::size_t i) const { return {x[i], y[i]}; }
    void set(std::size_t i, const Point2& p) {
      x[i] = p[0];
      y[i] = p[1];
    }
  };

  /// Sets `verdict`, and returns how many are unsure.
  std::size_t judge(Isa isa, std::size_t size);
  /// Sets the four terms. Every verdict must be sure by now.
  void weigh(Isa isa, std::size_t size);

  Places place;
  Places from;
  Places to;
  Places apex;
  /// The heights are relative to one of the place's neighbours.
  Each from_height;
  Each to_height;
  Each apex_height;

  /// This is 1 if the circle holds the place strictly, -1 if not, and 0 if doubles cannot tell.
  Each verdict;

  /// The facet adds these to the sums of weights times heights, and of weights.
  Each moment;
  Each weight;
  /// Rounding moves each of the facet's weights by a small multiple of 2^-53 of this.
  Each doubt;
  /// This is the sum of the sizes of the facet's heights.
  Each relief;
};

}  // namespace naw::detail
