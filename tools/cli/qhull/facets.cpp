#include "qhull/facets.hpp"

#include <algorithm>
#include <bit>

namespace naw::cli::qhull {

// Side k of a triangle runs from corner k + 1 to corner k + 2. From one outer side, the next is
// found by turning about its end across tied sides. Every triangle touches the outline, so the
// walk around it meets them all.
Facets::Facets(std::span<const Triangle> triangles, std::span<const Triangle> neighbors,
               const Ties& ties) {
  constexpr std::uint8_t all_sides = 0b111;
  std::vector<std::uint32_t> facet_of(triangles.size(), none);
  rows_.reserve(3 * triangles.size());
  across_.reserve(3 * triangles.size());
  for (std::uint32_t seed = 0; seed < triangles.size(); ++seed) {
    if (facet_of[seed] != none || ties[seed] == all_sides) continue;
    const auto first_side = static_cast<unsigned>(std::countr_one(ties[seed]));
    std::uint32_t t = seed;
    unsigned side = first_side;
    do {
      facet_of[t] = static_cast<std::uint32_t>(seeds_.size());
      const std::uint32_t other = neighbors[t][side];
      if ((ties[t] >> side & 1) != 0) {
        side = side_facing(neighbors[other], t);
        t = other;
      } else {
        rows_.push_back(triangles[t][(side + 1) % 3]);
        across_.push_back(other);
      }
      side = (side + 1) % 3;
    } while (t != seed || side != first_side);
    // Each neighbour now lies across the side that starts at the next corner.
    std::rotate(across_.begin() + starts_.back(), across_.begin() + starts_.back() + 1,
                across_.end());
    starts_.push_back(static_cast<std::uint32_t>(rows_.size()));
    seeds_.push_back(seed);
  }
  for (std::uint32_t& other : across_) {
    if (other != none) other = facet_of[other];
  }
}

Facets::Facets(io::Polygon ring) {
  const auto count = static_cast<std::uint32_t>(ring.size());
  for (std::uint32_t edge = 0; edge < count; ++edge) {
    const std::uint32_t next = (edge + 1) % count;
    rows_.insert(rows_.end(), {ring[edge], ring[next]});
    across_.insert(across_.end(), {next, (edge + count - 1) % count});
    starts_.push_back(2 * (edge + 1));
  }
}

}  // namespace naw::cli::qhull
