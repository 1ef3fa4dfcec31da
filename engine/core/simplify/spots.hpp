// The points of a terrain, in an order that depends on their coordinates alone.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include <naw/query.hpp>

#include "predicates/point.hpp"
#include "runtime/job.hpp"

namespace naw::detail {

/// A spot height: a distinct x and y of the input, with the z that wins there.
struct Spot {
  Point2 xy;
  double z;
  /// The first input row at this place.
  std::uint32_t row;
  /// The next spot that is under the same triangle of a Tin, or none.
  std::uint32_t next;

  [[nodiscard]] Point3 xyz() const { return {xy[0], xy[1], z}; }
};

/// What a spot is to the mesh.
enum class Role : std::uint8_t {
  dropped,  ///< It lies under a triangle, and may be inserted.
  vertex,   ///< It is a corner of triangles, and may be removed.
  held,     ///< It is a vertex that must stay.
};

struct SortedSpots {
  /// They follow a Z curve, so that each run of them lies together.
  Buffer<Spot> spots;
  /// For each input row, the row of its spot; or none, if it was skipped.
  Buffer<std::uint32_t> representatives;
  std::size_t skipped = 0;
};

/// Throws for a point that is not finite, unless `skip_invalid`. Its progress is one for each row.
SortedSpots sort_spots(const Job& job, Points3 points, HeightRule rule, bool skip_invalid);

}  // namespace naw::detail
