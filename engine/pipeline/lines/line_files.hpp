// The files of segments, breaklines, lakes and clip polygons that a recipe names.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "formats/fault.hpp"
#include "formats/lines.hpp"
#include "formats/source.hpp"
#include "pipeline/lines/segments.hpp"

namespace naw::io {

struct NamedLines {
  std::string name;
  LineFile content;
  /// Around its lines.
  Rectangle box = Rectangle::empty();
  /// Whether it has heights, and they are all 0, as those of a plan drawing are.
  bool is_at_zero = false;
  /// Whether it has heights that look like marks for no data.
  bool has_marks = false;

  void find_box();
};

/// Its members throw Faults.
struct LineFiles {
  std::shared_ptr<const SegmentFile> segments;
  /// These two have only rings.
  std::vector<NamedLines> lakes;
  std::vector<NamedLines> clips;
  std::vector<NamedLines> breaklines;

  LineFiles() = default;
  /// Reads them, without the heights that the recipe says to ignore.
  explicit LineFiles(const Context& context);

  /// The lakes and then the breaklines, which both become edges of the surface.
  [[nodiscard]] std::vector<const NamedLines*> linework() const;
  /// Those, and then the clips.
  [[nodiscard]] std::vector<const NamedLines*> all() const;
  /// The segments that become edges of the surface, and those of the clips.
  [[nodiscard]] std::size_t forced_segment_count() const;
  [[nodiscard]] std::size_t clip_segment_count() const;
  /// The first file with a breakline or lake that lacks a z, or null.
  [[nodiscard]] const NamedLines* first_to_drape() const;
  [[nodiscard]] Fields fields() const;
  /// For a recipe without inputs: the vertices of the breaklines that have a z, as its points.
  [[nodiscard]] std::unique_ptr<Source> as_points(const Recipe& recipe) const;
  /// Fails if there are lakes, and they have left no point.
  void require_land(std::uint64_t kept) const;
};

}  // namespace naw::io
