#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include <naw/io.hpp>

namespace naw::cli::qhull {

/// For each triangle, bit k is set if it and its neighbour k belong to one facet.
using Ties = std::vector<std::uint8_t>;

/// Triangles, convex polygons or edges, with their adjacency.
class Facets {
 public:
  Facets() = default;
  /// A view of these triangles.
  Facets(std::span<const Triangle> triangles, std::span<const Triangle> neighbors)
      : triangles_(triangles), triangle_neighbors_(neighbors) {}
  /// The polygons that tied triangles form. None may have a vertex inside it.
  Facets(std::span<const Triangle> triangles, std::span<const Triangle> neighbors,
         const Ties& ties);
  /// The edges around a polygon.
  explicit Facets(io::Polygon ring);

  [[nodiscard]] std::size_t size() const { return triangles_.size() + starts_.size() - 1; }
  /// The sum of all facets' sizes.
  [[nodiscard]] std::size_t corner_count() const { return 3 * triangles_.size() + rows_.size(); }

  /// Counter-clockwise.
  [[nodiscard]] io::Polygon corners(std::size_t f) const {
    return triangles_.empty() ? part(rows_, f) : triangles_[f];
  }
  /// In a triangle or an edge, neighbour k is opposite corner k. naw::none is the outside.
  [[nodiscard]] io::Polygon neighbors(std::size_t f) const {
    return triangles_.empty() ? part(across_, f) : triangle_neighbors_[f];
  }
  /// One of the triangles that the facet was made from.
  [[nodiscard]] std::size_t triangle(std::size_t f) const {
    return triangles_.empty() ? seeds_[f] : f;
  }

 private:
  [[nodiscard]] io::Polygon part(io::Polygon all, std::size_t f) const {
    return all.subspan(starts_[f], starts_[f + 1] - starts_[f]);
  }

  /// Either the facets are these,
  std::span<const Triangle> triangles_, triangle_neighbors_;
  /// or facet f is starts_[f] to starts_[f + 1] in rows_ and across_.
  std::vector<std::uint32_t> starts_{0}, rows_, across_, seeds_;
};

/// Which corner of a triangle's `neighbors` faces the triangle `other`.
inline unsigned side_facing(const Triangle& neighbors, std::size_t other) {
  return neighbors[0] == other ? 0 : neighbors[1] == other ? 1 : 2;
}

}  // namespace naw::cli::qhull
