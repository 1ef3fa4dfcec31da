#pragma once

#include <string>

#include <naw/io.hpp>
#include <naw/naw.hpp>

#include "report.hpp"

namespace naw::cli {

struct HullResult : Hull {
  /// Whether to write its faces, or its one polygon if it is flat, instead of triangles.
  bool as_polygons = false;
};

/// The options, with their warnings printed above `bar`.
io::WriteOptions with_warnings(io::WriteOptions options, Progress& bar);

void write_result(const std::string& path, const io::WriteOptions& options, const io::Cloud& cloud,
                  const Triangulation& mesh);
void write_result(const std::string& path, const io::WriteOptions& options, const io::Cloud& cloud,
                  const HullResult& hull);

}  // namespace naw::cli
