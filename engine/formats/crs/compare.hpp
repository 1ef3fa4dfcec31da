#pragma once

#include <naw/io.hpp>

namespace naw::io {

enum class Likeness {
  /// One system, in whatever form or wording, or both none. One may lack the vertical system.
  same,
  other_heights,
  other_plane,
  /// Only PROJ could tell, and it is absent.
  unknown
};

/// These load PROJ unless the records' own words settle the matter.
Likeness compare_systems(const CoordinateSystem& a, const CoordinateSystem& b);
/// Whether both say something of heights, and differ in their unit or datum.
bool heights_differ(const CoordinateSystem& a, const CoordinateSystem& b);

}  // namespace naw::io
