// The attributes that a LAS file keeps after the standard fields of each point.
#pragma once

#include <optional>

#include "formats/laz/compatible.hpp"
#include "formats/readers/las_header.hpp"

namespace naw::io {

/// Whether the file says that it holds points of formats 6 to 10 in an older format.
bool is_in_compatibility_mode(const LasHeader& header, const LasRecords& records);

/// None unless the records name both bytes, and the points have them.
std::optional<laz::CompatibleBytes> find_compatible_bytes(const LasHeader& header,
                                                          const LasRecords& records);

}  // namespace naw::io
