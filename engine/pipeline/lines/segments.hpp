// Segments that a file gives as pairs of the input's rows.
#pragma once

#include <functional>
#include <span>

#include <naw/constrained.hpp>
#include <naw/pipeline.hpp>

#include "formats/fault.hpp"
#include "formats/readers/readers.hpp"
#include "pipeline/cloud/kept_points.hpp"

namespace naw::io {

/// Its members throw Faults, which name the file's lines and the input's rows.
class SegmentFile {
 public:
  SegmentFile(const Recipe& recipe, const Options& call);

  [[nodiscard]] std::size_t size() const { return pairs_.segments.size(); }
  /// Adds any crossings to `kept`. Their z is NaN. `indices_only` names the output's format if it
  /// cannot carry them, and is otherwise empty.
  [[nodiscard]] ConstrainedTriangulation triangulate(KeptPoints& kept, Crossings crossings,
                                                     std::string_view indices_only,
                                                     const Options& call) const;
  /// For each triangle of that mesh, 1 if it is behind an odd number of segments.
  [[nodiscard]] std::vector<std::uint8_t> inside(const ConstrainedTriangulation& mesh,
                                                 const Options& call) const;

 private:
  [[nodiscard]] std::vector<Segment> among(const KeptPoints& kept) const;
  [[nodiscard]] std::string segment_text(std::size_t segment) const;

  std::string name_;
  RowPairs pairs_;
};

/// Under Crossings::refuse. If two segments cross, `describe` words the fault from their indices.
ConstrainedTriangulation triangulate_uncrossed(
    Points2 points, std::span<const Segment> segments, const Options& call,
    const std::function<Warning(std::size_t first, std::size_t second)>& describe);

}  // namespace naw::io
