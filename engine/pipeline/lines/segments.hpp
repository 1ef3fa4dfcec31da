// Segments that a file gives as pairs of the input's rows.
#pragma once

#include <string>
#include <vector>

#include "formats/readers/readers.hpp"
#include "pipeline/cloud/part.hpp"
#include "pipeline/lines/edges.hpp"

namespace naw::io {

/// Its members throw Faults, which name the file's lines and the input's rows.
class SegmentFile {
 public:
  SegmentFile(const std::filesystem::path& path, const Options& call);

  [[nodiscard]] std::size_t size() const { return pairs_.segments.size(); }
  /// The segments, between points of a part that is the whole cloud, and has none added yet.
  [[nodiscard]] std::vector<Segment> among(const Part& part) const;
  /// Empty unless crossings are refused, or the output cannot carry them. These two are for a mesh
  /// whose segments are `first` pieces of other lines, and then these.
  [[nodiscard]] CrossingWords refusal(std::size_t first, const Context& context) const;
  /// The triangles that are behind an odd number of these segments.
  [[nodiscard]] Marks inside(const ConstrainedTriangulation& mesh, std::size_t first,
                             const Options& call) const;

 private:
  [[nodiscard]] std::string segment_text(std::size_t segment) const;

  std::string name_;
  RowPairs pairs_;
};

}  // namespace naw::io
