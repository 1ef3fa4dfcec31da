// Lines by themselves, cut where they meet, and the area that some of them enclose.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include <naw/constrained.hpp>

#include "pipeline/lines/edges.hpp"
#include "pipeline/lines/line_files.hpp"

namespace naw::io {

class Arrangement {
 public:
  /// Where a segment came from.
  struct Origin {
    const NamedLines* file;
    const Line* line;
    /// It bounds this region, whose number is unique among all the files; or none.
    std::uint32_t region;

    /// For a message about the file `speaker`.
    [[nodiscard]] std::string text(const NamedLines* speaker) const {
      return fmt::format("feature {}{}", line->feature,
                         file == speaker ? "" : " of " + unmarked(file->name));
    }
  };

  /// The segments are those of `areas` and then those of `lines`, in their order. The files must
  /// outlive it. What is covered is the union of the regions of `areas`.
  Arrangement(std::span<const NamedLines> areas, std::span<const NamedLines* const> lines,
              const Context& context);
  Arrangement(const Arrangement&) = delete;
  Arrangement& operator=(const Arrangement&) = delete;

  /// The lines' own, and then the crossings, whose z is NaN.
  [[nodiscard]] const std::vector<Row>& points() const { return points_; }
  [[nodiscard]] const std::vector<Segment>& segments() const { return segments_; }
  [[nodiscard]] const Origin& origin(std::size_t segment) const { return origins_[segment]; }
  [[nodiscard]] const ConstrainedTriangulation& mesh() const { return mesh_; }

  [[nodiscard]] bool is_covered(std::size_t triangle) const { return covered_[triangle] != 0; }
  /// The pieces that have cover on their left. Ascending.
  [[nodiscard]] const std::vector<Segment>& covered_edges() const { return covered_edges_; }
  /// Of the two sides of a piece of a segment.
  [[nodiscard]] int covered_sides(Segment piece) const;
  /// The places that are covered, or on the edge of what is. Any thread may ask.
  [[nodiscard]] Marks covers(Points2 places, const Options& call) const;

 private:
  void add(const NamedLines& file, bool is_area);
  void find_covered(const Options& call);
  void note_covered_edges();
  [[nodiscard]] bool touches_cover(std::uint32_t triangle, const detail::Point2& place) const;

  std::vector<Row> points_;
  std::vector<Segment> segments_;
  std::vector<Origin> origins_;
  std::uint32_t region_count_ = 0;
  ConstrainedTriangulation mesh_;
  Marks covered_;
  Marks is_covered_corner_;
  std::vector<Segment> covered_edges_;
  /// Only if anything is covered.
  std::optional<Locator> locator_;
};

}  // namespace naw::io
