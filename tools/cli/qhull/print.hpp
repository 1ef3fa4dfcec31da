#pragma once

#include "qhull/solution.hpp"

namespace naw::cli::qhull {

/// Writes the request's formats to its output, and the summary wherever that belongs.
void print(const Request& request, const io::Cloud& cloud, const Solution& solution);

}  // namespace naw::cli::qhull
