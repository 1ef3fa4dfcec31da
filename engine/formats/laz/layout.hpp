#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "formats/laz/compatible.hpp"

namespace naw::io::laz {

/// What the LAS header says.
struct Layout {
  std::string_view file;
  std::string_view laszip_record;  ///< The payload of the VLR "laszip encoded", 22204
  unsigned format;                 ///< 0 to 10, without the compression bits
  std::size_t record_size;
  std::uint64_t count;
  std::size_t points_start;
  /// The sum of the counts by return. If it is not `count`, that may be wrong.
  std::uint64_t count_by_return = 0;
  /// LAS 1.0 has no flags, and gives the class all of its byte.
  bool has_class_flags = true;
  /// If given, these lie within the extra bytes.
  std::optional<CompatibleBytes> compatible{};
};

}  // namespace naw::io::laz
