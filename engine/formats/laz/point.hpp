// What the LAZ decoder recovers of a point.
#pragma once

#include <cstdint>

namespace naw::io::laz {

struct Point {
  std::int32_t x, y, z;
  std::uint8_t classification;  ///< As a rule, 5 bits in formats 0 to 5
  std::uint8_t withheld;        ///< 0 or 1
  std::uint8_t return_number, return_count;

  bool operator==(const Point&) const = default;
};

/// Fields that a layered file may leave undecoded; they then hold any value.
struct Wanted {
  bool z = true, classification = true, withheld = true;
};

}  // namespace naw::io::laz
