#include "constrained/constrain.hpp"

#include <algorithm>
#include <string>
#include <utility>

#include "constrained/settle.hpp"
#include "constrained/split.hpp"

namespace naw::detail {
namespace {

void check_rows(std::span<const Segment> segments, std::size_t rows) {
  for (std::size_t s = 0; s < segments.size(); ++s) {
    const std::uint32_t row = std::max(segments[s][0], segments[s][1]);
    if (row < rows) continue;
    throw Error(ErrorCode::invalid_argument, "segment " + std::to_string(s) + " ends at row " +
                                                 std::to_string(row) + ", but there are " +
                                                 std::to_string(rows) + " rows");
  }
}

[[noreturn]] void refuse_first_crossing(const ForcedMesh& forced) {
  const Crossing& crossing = forced.crossings[0];
  const std::uint64_t crossed = edge_key(crossing.edge[0], crossing.edge[1]);
  std::uint32_t other = none;
  forced.paths.for_each_edge(0, forced.paths.size(), [&](std::uint32_t s, auto from, auto to) {
    if (edge_key(from, to) == crossed) other = std::min(other, s);
  });
  refuse_crossing(crossing.segment, other, "");
}

/// The paths of whole segments, from those of their parts.
Paths join_parts(const Job& job, const Paths& parts, std::span<const std::size_t> starts) {
  const std::size_t segments = starts.size() - 1;
  Paths whole{job.buffer<std::size_t>(segments + 1),
              job.buffer<std::uint32_t>(parts.rows.size() - (parts.size() - segments))};
  std::size_t size = 0;
  for (std::size_t s = 0; s < segments; ++s) {
    whole.starts[s] = size;
    whole.rows[size++] = parts[starts[s]][0];
    parts.for_each_edge(starts[s], starts[s + 1],
                        [&](auto /*part*/, auto /*from*/, auto to) { whole.rows[size++] = to; });
  }
  whole.starts[segments] = size;
  return whole;
}

/// Starts afresh, with the crossings that `first` ran into among the points.
ForcedMesh force_split(const Job& job, Points2 points, ForcedMesh first,
                       const ConstraintBudget& budget, const ForceTuning& tuning) {
  SplitSegments split;
  {
    const Paths paths = std::move(first.paths);
    const auto representatives = std::move(first.swept.result->representatives);
    first = {};
    split = split_segments(job, points, paths, representatives.span(), budget, tuning);
  }
  const auto all = job.buffer<Point2>(points.size() + split.added.size());
  job.for_indices(all.size(), [&](std::size_t row) {
    all[row] = row < points.size() ? points[row] : split.added[row - points.size()].point;
  });
  ForcedMesh forced =
      force_segments(job, Points2(all[0].data(), all.size()), split.parts, budget, tuning, false);
  forced.paths = join_parts(job, forced.paths, split.starts);
  forced.swept.result->added = std::move(split.added);
  forced.swept.result->crossing_count = split.crossing_count;
  return forced;
}

}  // namespace

ConstrainedTriangulation constrain(const Job& job, Points2 points,
                                   std::span<const Segment> segments, const Options& options,
                                   const ForceTuning& tuning) {
  const ConstraintBudget budget{points.size(), segments.size(), options};
  budget.check(0, 0);
  check_rows(segments, points.size());
  ForcedMesh forced = force_segments(job, points, segments, budget, tuning, false);
  if (!forced.crossings.empty()) {
    if (options.crossings != Crossings::split) refuse_first_crossing(forced);
    forced = force_split(job, points, std::move(forced), budget, tuning);
  }

  std::uint8_t* const marks = forced.marks.data();
  finish(job, forced.swept,
         [marks](Facet from, Facet to) { std::copy_n(marks + index(from), 3, marks + index(to)); });
  TriangulationData& result = *forced.swept.result;
  result.paths = std::move(forced.paths);
  result.constrained_edges = job.buffer<std::uint8_t>(result.triangle_count);
  job.for_chunks(result.triangle_count, [&](std::size_t begin, std::size_t end) {
    run_with(job.isa(), [=, bits = result.constrained_edges.data()] {
      for (std::size_t t = begin; t < end; ++t) {
        bits[t] =
            static_cast<std::uint8_t>(marks[3 * t] + 2 * marks[3 * t + 1] + 4 * marks[3 * t + 2]);
      }
    });
  });
  result.stats = job.control().finish();
  return ConstrainedTriangulation(std::move(forced.swept.result));
}

}  // namespace naw::detail
