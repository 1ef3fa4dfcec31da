#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace naw::io::laz {

/// What the LAS header says.
struct Layout {
  std::string_view file;
  std::string_view laszip_record;  ///< The payload of the VLR "laszip encoded", 22204
  unsigned format;                 ///< 0 to 10, without the compression bits
  std::size_t record_size;
  std::uint64_t count;
  std::size_t points_start;
};

}  // namespace naw::io::laz
