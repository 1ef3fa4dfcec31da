// LASzip's compatibility mode, which stores points of formats 6 to 10 in the older formats. What
// does not fit those goes into extra bytes, whether the file is compressed or not.
#pragma once

#include <cstddef>
#include <cstdint>

#include "formats/laz/point.hpp"

namespace naw::io::laz {

/// Which of a record's extra bytes hold the rest of its class and of its returns.
struct CompatibleBytes {
  std::size_t classification, returns;
};

/// Adds the values of those two bytes to a point.
inline Point restored(Point point, unsigned classification, unsigned returns) {
  point.classification = static_cast<std::uint8_t>(point.classification + classification);
  point.return_number = static_cast<std::uint8_t>(point.return_number + returns / 16);
  point.return_count = static_cast<std::uint8_t>(point.return_count + returns % 16);
  return point;
}

}  // namespace naw::io::laz
