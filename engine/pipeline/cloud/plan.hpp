#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include <naw/pipeline.hpp>

#include "pipeline/cloud/spill.hpp"
#include "pipeline/lines/clip.hpp"
#include "pipeline/lines/linework.hpp"
#include "pipeline/run/memory.hpp"
#include "pipeline/run/stages.hpp"
#include "query/common.hpp"

namespace naw::io {

struct Format;

/// What the triangulation of a zone's own points had.
struct ZoneCounts {
  /// Those of the input, and those that only lines have. Both are within the zone.
  std::uint64_t vertices;
  std::uint64_t line_vertices;
  std::uint64_t boundary;
  int dimension;
};

inline constexpr ScratchKind<Zone> zones_file = {"zones"};
inline constexpr ScratchKind<ZoneCounts> counts_file = {"counts"};
/// These two have each place once, with its first row and its winning height.
inline constexpr ScratchKind<NumberedPoint> frontier_file = {"frontier"};
inline constexpr ScratchKind<NumberedPoint> halo_file = {"halo"};

/// The points of a zone, and after them those of its halo. Each of the two ends with vertices of
/// the lines, so that all of those are there. Their rows follow the inputs'.
struct ZonePoints {
  detail::Buffer<NumberedPoint> all;
  std::size_t own = 0;
  /// For each vertex of the lines, its place among them.
  std::vector<std::uint32_t> line_places;

  template <std::size_t Dim>
  [[nodiscard]] Points<Dim> view() const {
    return {all.size() == 0 ? nullptr : all[0].point.data(), all.size(), sizeof(NumberedPoint)};
  }
};

/// What every step knows once the plane has been cut.
struct Plan {
  const Recipe& recipe;
  const Format& format;
  const MemoryBudget& budget;
  const Scratch& scratch;
  const LineFiles& files;
  const std::optional<Linework>& lines;
  const std::optional<Clip>& clip;
  SpillReader spill;
  std::vector<Zone> zones;
  Spilled total = spill.total();
  /// Of the points and the lines.
  Rectangle box = box_with_lines();

  [[nodiscard]] Bounds bounds() const { return {box.low[0], box.low[1], box.high[0], box.high[1]}; }
  [[nodiscard]] std::span<const Row> line_vertices() const {
    return lines ? lines->settled().vertices : std::span<const Row>();
  }
  /// Whether a point's height may differ from that of its first row.
  [[nodiscard]] bool changes_heights() const {
    return lines || recipe.duplicates != HeightRule::first;
  }
  [[nodiscard]] Rectangle box_with_lines() const;
  /// How far beyond its area a part needs the true triangles: a cell may take its height from an
  /// edge that is within rounding.
  [[nodiscard]] double margin() const;
  [[nodiscard]] std::vector<std::size_t> parts() const;

  /// Fails if so many points cannot be taken at once. They are `what`.
  void require_room(std::uint64_t points, std::string_view what) const;
  /// A part's own points are all that it holds, in the order of their rows; those of any other zone
  /// are the frontiers of its halves, likewise.
  [[nodiscard]] ZonePoints load(std::size_t zone, bool with_halo, const Options& call) const;
};

/// Returns work(job), for a job of about `size` points that reports no progress.
template <class Work>
auto in_job(std::size_t size, const Options& call, const Work& work) {
  return detail::run_query(quietly(call), size, 0, work);
}

}  // namespace naw::io
