// The moves that flood a place's cavity: the triangles whose circles hold it strictly, and that are
// reached from its own without crossing a wall. A wall is a constrained edge or an edge of the rim.
//
// A place in the circle beyond an edge sees that triangle's apex through the edge. So each crossing
// splits a wedge of the place's view in two, and no triangle is reached twice.
//
//              apex
//             .    .          The crossing from -> to leads on to from -> apex and apex -> to.
//           to ---- from
//              place
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "query/common.hpp"

namespace naw::detail {

/// An edge between two rows, and the triangle on its right. That is none behind a wall.
struct Doorway {
  std::uint32_t from;
  std::uint32_t to;
  std::uint32_t beyond;
};

/// One column of a table that has `stride` values for each row.
struct Column {
  const double* first;
  std::size_t stride = 1;

  const double& operator[](std::size_t row) const { return first[row * stride]; }
};

class NaturalMesh {
 public:
  NaturalMesh(const Submesh& mesh, Points2 points);

  [[nodiscard]] const Points2& points() const { return points_; }
  [[nodiscard]] std::span<const Triangle> triangles() const { return triangles_; }

  /// The triangle across the edge opposite corner k of triangle t, or none if that is a wall.
  [[nodiscard]] std::uint32_t across(std::uint32_t t, std::size_t k) const {
    if (!walls_.empty() && (walls_[mesh_.source(t)] >> k & 1) != 0) return none;
    return neighbors_[t][k];
  }

  /// The third corner of the triangle beyond a doorway that is no wall.
  [[nodiscard]] std::uint32_t apex(const Doorway& door) const {
    const Triangle& rows = triangles_[door.beyond];
    return rows[0] ^ rows[1] ^ rows[2] ^ door.from ^ door.to;
  }

  /// The two other edges of that triangle.
  [[nodiscard]] std::array<Doorway, 2> onward(const Doorway& door, std::uint32_t apex) const {
    const Triangle& rows = triangles_[door.beyond];
    const std::size_t k = std::size_t{rows[1] == apex} + 2 * std::size_t{rows[2] == apex};
    return {{{door.from, apex, across(door.beyond, corner_after[k])},
             {apex, door.to, across(door.beyond, corner_before[k])}}};
  }

 private:
  Submesh mesh_;
  Points2 points_;
  std::span<const Triangle> triangles_;
  std::span<const Triangle> neighbors_;
  std::span<const std::uint8_t> walls_;
};

/// A place that is on no vertex and no wall. Its flood starts both ways through one edge of a
/// triangle that holds it.
struct NaturalSeed {
  Point2 place;
  std::array<Doorway, 2> doors;
};

}  // namespace naw::detail
