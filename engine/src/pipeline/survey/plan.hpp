#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include <naw/pipeline.hpp>

#include "pipeline/memory.hpp"
#include "pipeline/survey/spill.hpp"
#include "query/common.hpp"

namespace naw::io {

struct Format;

/// What the triangulation of a zone's own points had.
struct ZoneCounts {
  std::uint64_t vertices;
  std::uint64_t boundary;
  int dimension;
};

inline constexpr ScratchKind<Zone> zones_file = {"zones"};
inline constexpr ScratchKind<ZoneCounts> counts_file = {"counts"};
/// These two have each place once, with its first row and its winning height.
inline constexpr ScratchKind<NumberedPoint> frontier_file = {"frontier"};
inline constexpr ScratchKind<NumberedPoint> halo_file = {"halo"};

/// The points of a zone, and after them those of its halo.
struct ZonePoints {
  detail::Buffer<NumberedPoint> all;
  std::size_t own = 0;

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
  SpillReader spill;
  std::vector<Zone> zones;
  Spilled total = spill.total();

  [[nodiscard]] Bounds bounds() const {
    return {total.box.low[0], total.box.low[1], total.box.high[0], total.box.high[1]};
  }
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

/// The same options without their progress, for the lesser calls of a step.
inline Options quietly(Options call) {
  call.progress = nullptr;
  return call;
}

/// Returns work(job), for a job of about `size` points that reports no progress.
template <class Work>
auto in_job(std::size_t size, const Options& call, const Work& work) {
  return detail::run_query(quietly(call), size, 0, work);
}

}  // namespace naw::io
