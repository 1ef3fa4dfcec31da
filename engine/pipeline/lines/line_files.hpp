// The files of segments, breaklines, lakes and clip polygons that a recipe names.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/fault.hpp"
#include "formats/lines.hpp"
#include "pipeline/lines/segments.hpp"

namespace naw::io {

struct NamedLines {
  std::string name;
  LineFile content;
};

/// Its members throw Faults.
struct LineFiles {
  std::optional<SegmentFile> segments;
  /// These two have only rings.
  std::vector<NamedLines> lakes;
  std::vector<NamedLines> clips;
  std::vector<NamedLines> breaklines;

  explicit LineFiles(const Context& context);

  [[nodiscard]] bool has_linework() const { return !lakes.empty() || !breaklines.empty(); }
  /// The segments that become edges of the surface, and those of the clips.
  [[nodiscard]] std::size_t forced_segment_count() const;
  [[nodiscard]] std::size_t clip_segment_count() const;
  /// The first file with a breakline or lake that has no z, or null.
  [[nodiscard]] const NamedLines* first_to_drape() const;
  /// Fails if the lines of a file are all to one side of the points.
  void require_near(const Rectangle& points, const CoordinateSystem& system) const;
  /// Fails if there are lakes, and they have left no point.
  void require_land(std::uint64_t kept) const;
  /// `system` is that of the points.
  [[nodiscard]] Warnings warnings(const CoordinateSystem& system) const;

 private:
  [[nodiscard]] std::vector<const NamedLines*> all() const;
};

}  // namespace naw::io
