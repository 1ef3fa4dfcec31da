// naw qdelaunay and naw qconvex.
#pragma once

#include "qhull/request.hpp"

namespace naw::cli::qhull {

/// Says nothing on standard error unless asked: scripts often merge it with the output.
void run(const Request& request);

}  // namespace naw::cli::qhull
