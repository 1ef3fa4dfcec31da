#pragma once

#include <string>

#include <naw/io.hpp>
#include <naw/naw.hpp>

#include "commands.hpp"
#include "report.hpp"

namespace naw::cli {

/// A triangulation of which only the triangles that trimming kept are written.
struct Tin : Triangulation {
  Submesh kept;
  HeightRule duplicates = HeightRule::first;

  [[nodiscard]] std::span<const Triangle> triangles() const { return kept.triangles(); }
};

Tin make_tin(const Triangulation& mesh, const io::Cloud& cloud, const TinArgs& args);

/// As for the whole triangulation, and how many triangles were kept if not all.
std::string describe(const Tin& tin);

struct HullResult : Hull {
  /// Whether to write its faces, or its one polygon if it is flat, instead of triangles.
  bool as_polygons = false;
};

/// The options, with their warnings printed above `bar`.
io::WriteOptions with_warnings(io::WriteOptions options, Progress& bar);

void write_result(const std::string& path, const io::WriteOptions& options, const io::Cloud& cloud,
                  const Tin& tin);
void write_result(const std::string& path, const io::WriteOptions& options, const io::Cloud& cloud,
                  const HullResult& hull);

}  // namespace naw::cli
