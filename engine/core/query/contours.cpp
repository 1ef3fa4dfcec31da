// A vertex is either below a level or above it, and one that is exactly on it counts as above. So a
// level that passes through a triangle enters by one edge and leaves by one other, and its lines
// neither branch nor meet in any triangle:
//
//              above
//               / \                 Going counter-clockwise round the triangle,
//     enters --/---\--> leaves      the line leaves by the edge that rises past the level,
//             /     \               and enters by the edge that falls past it.
//         below --- below
//
// One pass lists the triangles of every level. Each level then links its triangles to the next ones
// along, follows the links, and computes a point on each edge. No step visits a triangle for a
// level that misses it.
#include "query/contours.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <string>
#include <utility>

#include "query/common.hpp"
#include "query/filled.hpp"

namespace naw {
namespace detail {
namespace {

/// A triangle, and the levels from `first` up to `end` that pass through it.
struct CrossedTriangle {
  std::uint32_t triangle;
  std::uint32_t first;
  std::uint32_t end;
};

/// The band of a row is the number of levels that are at or below its value.
class ContourBands {
 public:
  ContourBands(const Job& job, std::span<const double> values, std::span<const double> levels)
      : bands_(job.buffer<std::uint32_t>(values.size())) {
    job.for_indices(values.size(), [&](std::size_t row) {
      bands_[row] = std::isfinite(values[row]) ? band_of(values[row], levels) : no_band;
    });
  }

  [[nodiscard]] bool is_above(std::uint32_t row, std::size_t level) const {
    return bands_[row] > level;
  }

  /// Those of the triangles from `begin` up to `end` that any level passes through.
  [[nodiscard]] std::vector<CrossedTriangle> crossed(std::span<const Triangle> triangles,
                                                     std::size_t begin, std::size_t end) const {
    std::vector<CrossedTriangle> found(end - begin);
    std::size_t count = 0;
    for (std::size_t t = begin; t < end; ++t) {
      const std::uint32_t a = bands_[triangles[t][0]];
      const std::uint32_t b = bands_[triangles[t][1]];
      const std::uint32_t c = bands_[triangles[t][2]];
      const std::uint32_t low = std::min(std::min(a, b), c);
      const std::uint32_t high = std::max(std::max(a, b), c);
      found[count] = {static_cast<std::uint32_t>(t), low, high};
      count += (low != high) & (high != no_band);
    }
    found.resize(count);
    return found;
  }

 private:
  /// For a value that is not finite.
  static constexpr std::uint32_t no_band = none;

  /// std::upper_bound without its branches, which scattered values make unpredictable.
  static std::uint32_t band_of(double value, std::span<const double> levels) {
    std::size_t band = 0;
    for (std::size_t left = levels.size() + 1; left > 1; left -= left / 2) {
      band += levels[band + left / 2 - 1] <= value ? left / 2 : 0;
    }
    return static_cast<std::uint32_t>(band);
  }

  Buffer<std::uint32_t> bands_;
};

/// Blocks of consecutive triangles, a task each. A block keeps a count for every level, so it has
/// several times more triangles than there are levels.
class ContourBlocks {
 public:
  ContourBlocks(std::span<const Triangle> triangles, std::size_t levels)
      : triangles_(triangles), size_(std::max(Job::chunk, 8 * levels)) {}

  [[nodiscard]] std::size_t count() const { return (triangles_.size() + size_ - 1) / size_; }
  [[nodiscard]] std::size_t size_of(std::size_t block) const {
    return std::min(size_, triangles_.size() - block * size_);
  }
  [[nodiscard]] std::vector<CrossedTriangle> crossed(std::size_t block,
                                                     const ContourBands& bands) const {
    return bands.crossed(triangles_, block * size_, block * size_ + size_of(block));
  }

 private:
  std::span<const Triangle> triangles_;
  std::size_t size_;
};

/// For each level, how many of these triangles it passes through.
std::vector<std::size_t> count_by_level(std::span<const CrossedTriangle> crossed,
                                        std::size_t levels) {
  std::vector<std::size_t> changes(levels + 1);
  for (const CrossedTriangle& one : crossed) {
    ++changes[one.first];
    --changes[one.end];
  }
  changes.pop_back();
  std::partial_sum(changes.begin(), changes.end(), changes.begin());
  return changes;
}

/// For each level, those of these triangles that it passes through.
RowLists<std::uint32_t> list_by_level(const Job& job, std::span<const CrossedTriangle> crossed,
                                      std::size_t levels) {
  std::vector<std::size_t> places = count_by_level(crossed, levels);
  RowLists<std::uint32_t> lists{std::vector<std::size_t>(levels + 1), {}};
  std::partial_sum(places.begin(), places.end(), lists.starts.begin() + 1);
  std::copy_n(lists.starts.begin(), levels, places.begin());
  lists.items.resize(lists.starts.back());
  std::size_t since_checkpoint = 0;
  for (const CrossedTriangle& one : crossed) {
    for (std::size_t level = one.first; level < one.end; ++level) {
      lists.items[places[level]++] = one.triangle;
    }
    since_checkpoint += one.end - one.first;
    if (since_checkpoint < Job::chunk) continue;
    since_checkpoint = 0;
    job.control().checkpoint();
  }
  return lists;
}

/// The triangles that each level passes through.
class TrianglesByLevel {
 public:
  TrianglesByLevel(const Job& job, std::span<const Triangle> triangles, const ContourBands& bands,
                   std::size_t levels) {
    const ContourBlocks blocks(triangles, levels);
    blocks_.resize(blocks.count());
    job.for_each(blocks.count(), [&](std::size_t block) {
      blocks_[block] = list_by_level(job, blocks.crossed(block, bands), levels);
      job.control().advance(blocks.size_of(block));
    });
  }

  [[nodiscard]] std::size_t count(std::size_t level) const {
    std::size_t sum = 0;
    for (const auto& block : blocks_) sum += block[level].size();
    return sum;
  }

  [[nodiscard]] Buffer<std::uint32_t> list(const Job& job, std::size_t level) const {
    auto all = job.buffer<std::uint32_t>(count(level));
    std::uint32_t* place = all.data();
    for (const auto& block : blocks_) place = std::ranges::copy(block[level], place).out;
    return all;
  }

 private:
  std::vector<RowLists<std::uint32_t>> blocks_;
};

/// Finds a triangle's place in a list: a hash table with linear probing, at most half full.
class TrianglePlaces {
 public:
  TrianglePlaces(const Job& job, std::span<const std::uint32_t> triangles)
      : triangles_(triangles),
        slots_(job.buffer<std::uint32_t>(std::bit_ceil(2 * triangles.size()))),
        shift_(64 - std::countr_zero(slots_.size())) {
    std::ranges::fill(slots_, none);
    job.serial().for_indices(triangles.size(), [&](std::size_t place) {
      slots_[slot_of(triangles[place])] = static_cast<std::uint32_t>(place);
    });
  }

  /// none for a triangle that is not listed, or is none.
  std::uint32_t operator()(std::uint32_t triangle) const { return slots_[slot_of(triangle)]; }

 private:
  [[nodiscard]] std::size_t slot_of(std::uint32_t triangle) const {
    constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15;
    std::size_t slot = (triangle * golden_ratio) >> shift_;
    while (slots_[slot] != none && triangles_[slots_[slot]] != triangle) {
      slot = (slot + 1) & (slots_.size() - 1);
    }
    return slot;
  }

  std::span<const std::uint32_t> triangles_;
  Buffer<std::uint32_t> slots_;
  int shift_;
};

/// What is contoured.
struct Relief {
  std::span<const Triangle> triangles;
  std::span<const Triangle> neighbors;
  Points2 points;
  std::span<const double> values;
  std::span<const double> levels;
  ContourBands bands;
};

/// The lines of one level, as the edges that they cross. A ring repeats its first edge at its end.
class LevelWalk {
 public:
  /// `crossed` has the triangles that the level passes through, of which there is at least one.
  LevelWalk(const Job& job, const Relief& relief, std::size_t level,
            std::span<const std::uint32_t> crossed)
      : job_(job),
        relief_(relief),
        level_(level),
        crossed_(crossed),
        steps_(job.buffer<Step>(crossed.size())) {
    const TrianglePlaces place_of(job, crossed);
    job.for_indices(crossed.size(), [&](std::size_t i) {
      constexpr std::size_t ahead = 16;
      if (i + ahead < crossed.size()) {
        __builtin_prefetch(&relief.triangles[crossed[i + ahead]]);
        __builtin_prefetch(&relief.neighbors[crossed[i + ahead]]);
      }
      const Triangle& rows = relief.triangles[crossed[i]];
      const std::size_t k = corner_opposite_exit(rows);
      steps_[i] = {{rows[corner_after[k]], rows[corner_before[k]]},
                   relief.neighbors[crossed[i]][k]};
    });
    job.for_indices(crossed.size(),
                    [&](std::size_t i) { steps_[i].next = place_of(steps_[i].next); });
  }

  /// Follows the lines that start on the rim. What they leave over is rings.
  RowLists<Segment> lines() && {
    const Job serial = job_.serial();
    std::vector<std::uint8_t> is_entered(steps_.size());
    serial.for_indices(steps_.size(), [&](std::size_t i) {
      if (steps_[i].next != none) is_entered[steps_[i].next] = 1;
    });
    // Each line has one edge more than it has triangles, and a ring has three triangles or more.
    const auto open = static_cast<std::size_t>(std::ranges::count(is_entered, 0));
    lines_.items.reserve(steps_.size() + open + (steps_.size() - open) / 3);
    serial.for_indices(steps_.size(), [&](std::size_t i) {
      if (!is_entered[i]) follow(i);
    });
    serial.for_indices(steps_.size(), [&](std::size_t i) {
      if (steps_[i].next != followed) follow(i);
    });
    return std::move(lines_);
  }

 private:
  /// The edge by which the level leaves a triangle, and the place in `crossed_` of the triangle
  /// beyond it: none at the rim or at a hole.
  struct Step {
    Segment leaves;
    std::uint32_t next;
  };
  static constexpr std::uint32_t followed = none - 1;

  /// Bit k is set if corner k is above the level.
  [[nodiscard]] unsigned corners_above(const Triangle& rows) const {
    unsigned bits = 0;
    for (unsigned k = 0; k < 3; ++k) bits |= unsigned{relief_.bands.is_above(rows[k], level_)} << k;
    return bits;
  }

  /// The edge opposite corner k rises if corner k + 1 is below and corner k + 2 is above.
  static constexpr std::array<std::uint8_t, 8> opposite_rise = {0, 1, 2, 1, 0, 0, 2, 0};

  [[nodiscard]] std::size_t corner_opposite_exit(const Triangle& rows) const {
    return opposite_rise[corners_above(rows)];
  }

  /// The edge that falls is the one that would rise if above and below were exchanged.
  [[nodiscard]] Segment entry_of(const Triangle& rows) const {
    const std::size_t k = opposite_rise[corners_above(rows) ^ 7];
    return {rows[corner_before[k]], rows[corner_after[k]]};
  }

  void follow(std::size_t i) {
    lines_.items.push_back(entry_of(relief_.triangles[crossed_[i]]));
    while (i != none && steps_[i].next != followed) {
      lines_.items.push_back(steps_[i].leaves);
      i = std::exchange(steps_[i].next, followed);
    }
    lines_.starts.push_back(lines_.items.size());
  }

  const Job& job_;
  const Relief& relief_;
  std::size_t level_;
  std::span<const std::uint32_t> crossed_;
  Buffer<Step> steps_;
  RowLists<Segment> lines_{{0}, {}};
};

/// How far `level` is from `low` towards `high`: from 0 to 1.
double share_of_rise(double low, double high, double level) {
  if (std::isfinite(high - low)) return (level - low) / (high - low);
  return (level / 2 - low / 2) / (high / 2 - low / 2);
}

/// The coordinate that is `share` of the way from `from` to `to`, and never beyond either.
double coordinate_between(double from, double to, double share) {
  double between = from + share * (to - from);
  if (!std::isfinite(between)) [[unlikely]] {
    require_argument(std::isfinite(from) && std::isfinite(to), other_points);
    between = 2 * (from / 2 + share * (to / 2 - from / 2));
  }
  return std::min(std::max(between, std::min(from, to)), std::max(from, to));
}

/// Where a level meets an edge. It is always computed from the lower end to the higher, so every
/// mesh that has the edge gets the same bits. Adding 0 turns -0 into 0, for the same reason.
Point2 point_on_edge(const Relief& relief, const Segment& edge, double level) {
  const auto [below, above] = edge;
  const Point2 from = relief.points[below];
  const Point2 to = relief.points[above];
  const double share = share_of_rise(relief.values[below], relief.values[above], level);
  Point2 point = {coordinate_between(from[0], to[0], share),
                  coordinate_between(from[1], to[1], share)};
  if (relief.values[above] == level) point = to;
  return {point[0] + 0.0, point[1] + 0.0};
}

void place_on_edges(const Job& job, const Relief& relief, std::span<const Segment> edges,
                    double level, std::span<Point2> placed) {
  const char* const rows = static_cast<const char*>(relief.points.data());
  job.for_indices(edges.size(), [&](std::size_t i) {
    constexpr std::size_t ahead = 24;
    for (const std::uint32_t row : edges[std::min(i + ahead, edges.size() - 1)]) {
      __builtin_prefetch(rows + row * relief.points.stride());
      __builtin_prefetch(&relief.values[row]);
    }
    placed[i] = point_on_edge(relief, edges[i], level);
  });
}

/// Where the lexicographically least rotation of a cycle starts. Two starts race. If they agree for
/// `same` points and then one is greater, no start among those points of the loser is the least.
std::size_t least_rotation(std::span<const Point2> cycle) {
  const std::size_t size = cycle.size();
  const auto at = [&](std::size_t i) -> const Point2& { return cycle[i < size ? i : i - size]; };
  std::size_t best = 0;
  std::size_t rival = 1;
  std::size_t same = 0;
  while (rival < size && same < size) {
    if (at(best + same) == at(rival + same)) {
      ++same;
      continue;
    }
    if (precedes(at(best + same), at(rival + same))) {
      rival += same + 1;
    } else {
      best = std::max(best + same + 1, rival);
      rival = best + 1;
    }
    same = 0;
  }
  return best;
}

/// As finish_contour. The finished line is at the front of the raw one.
std::span<Point2> finish_in_place(std::span<Point2> raw, bool is_ring) {
  const std::span<Point2> line(raw.begin(), std::unique(raw.begin(), raw.end()));
  if (line.size() < 2) return {};
  if (is_ring) {
    const std::span<Point2> cycle = line.first(line.size() - 1);
    std::rotate(cycle.data(), cycle.data() + least_rotation(cycle), cycle.data() + cycle.size());
    line.back() = line.front();
  }
  return line;
}

/// A line whose points are held elsewhere.
struct ContourView {
  double level;
  std::span<const Point2> points;

  /// The canonical order.
  bool operator<(const ContourView& other) const {
    if (level != other.level) return level < other.level;
    return std::ranges::lexicographical_compare(points, other.points);
  }
};

void sort_contours(const Job& job, std::span<ContourView> lines) {
  if (lines.size() < Job::chunk) return std::sort(lines.begin(), lines.end());
  const auto order = job.buffer<std::uint32_t>(lines.size());
  std::iota(order.begin(), order.end(), 0);
  const std::vector<ContourView> unsorted(lines.begin(), lines.end());
  job.sort(order.span(), [&](auto a, auto b) { return unsorted[a] < unsorted[b]; });
  job.for_indices(lines.size(), [&](std::size_t i) { lines[i] = unsorted[order[i]]; });
}

Contours copy_contours(const Job& job, std::span<const ContourView> lines) {
  Contours result;
  std::vector<std::size_t>& starts = result.lines.starts;
  starts.resize(lines.size() + 1);
  result.levels.resize(lines.size());
  job.serial().for_indices(lines.size(), [&](std::size_t i) {
    starts[i + 1] = starts[i] + lines[i].points.size();
    result.levels[i] = lines[i].level;
  });
  result.lines.items = filled<Point2>(job, starts.back());
  // A task copies the lines that start in its chunk of the points.
  job.for_chunks(starts.back(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = std::ranges::lower_bound(starts, begin) - starts.begin(); starts[i] < end;
         ++i) {
      std::ranges::copy(lines[i].points, result.lines.items.data() + starts[i]);
    }
  });
  return result;
}

/// Consecutive levels that one task traces, and their lines.
struct LevelRun {
  std::size_t first = 0;
  std::size_t end = 0;
  std::vector<Buffer<Point2>> points;
  std::vector<ContourView> closed;
  std::vector<ContourView> open;
  std::vector<ContourEnds> ends;
};

/// Levels with few crossings share a task.
std::vector<LevelRun> cut_into_runs(const TrianglesByLevel& crossed, std::size_t levels) {
  std::vector<LevelRun> runs;
  for (std::size_t level = 0; level < levels;) {
    LevelRun& run = runs.emplace_back();
    run.first = level;
    for (std::size_t crossings = 0; level < levels && crossings < Job::least_parallel; ++level) {
      crossings += crossed.count(level);
    }
    run.end = level;
  }
  return runs;
}

void trace_level(const Job& job, const Relief& relief, std::size_t level,
                 std::span<const std::uint32_t> crossed, LevelRun& run) {
  const double height = relief.levels[level] + 0.0;
  const RowLists<Segment> edges = LevelWalk(job, relief, level, crossed).lines();
  const auto points = run.points.emplace_back(job.buffer<Point2>(edges.items.size())).span();
  place_on_edges(job, relief, edges.items, height, points);

  const std::size_t earlier_rings = run.closed.size();
  job.serial().for_indices(edges.starts.size() - 1, [&](std::size_t i) {
    const std::span<Point2> raw = points.subspan(edges.starts[i], edges[i].size());
    if (edges[i].front() != edges[i].back()) {
      run.open.push_back({height, raw});
      run.ends.push_back({edges[i].front(), edges[i].back()});
    } else if (const auto ring = finish_in_place(raw, true); !ring.empty()) {
      run.closed.push_back({height, ring});
    }
  });
  sort_contours(job, std::span(run.closed).subspan(earlier_rings));
}

/// Moves one list out of every run, and puts them end to end.
template <class T>
std::vector<T> take_from_runs(std::vector<LevelRun>& runs, std::vector<T> LevelRun::* list) {
  std::size_t size = 0;
  for (const LevelRun& run : runs) size += (run.*list).size();
  std::vector<T> all;
  all.reserve(size);
  for (LevelRun& run : runs) {
    const std::vector<T> taken = std::move(run.*list);
    all.insert(all.end(), taken.begin(), taken.end());
  }
  return all;
}

std::vector<LevelRun> trace_runs(const Job& job, const Relief& relief) {
  const TrianglesByLevel crossed(job, relief.triangles, relief.bands, relief.levels.size());
  std::vector<LevelRun> runs = cut_into_runs(crossed, relief.levels.size());
  job.for_each(runs.size(), [&](std::size_t r) {
    for (std::size_t level = runs[r].first; level < runs[r].end; ++level) {
      const Buffer<std::uint32_t> triangles = crossed.list(job, level);
      if (triangles.size() != 0) trace_level(job, relief, level, triangles.span(), runs[r]);
    }
    job.control().advance(relief.triangles.size() / runs.size());
  });
  return runs;
}

/// The levels in ascending order, without repeats.
std::vector<double> distinct_levels(std::span<const double> given) {
  for (std::size_t i = 0; i < given.size(); ++i) {
    if (std::isfinite(given[i])) continue;
    throw Error(ErrorCode::invalid_argument,
                "the contour level at index " + std::to_string(i) + " is not finite");
  }
  std::vector<double> levels(given.begin(), given.end());
  std::ranges::sort(levels);
  levels.erase(std::unique(levels.begin(), levels.end()), levels.end());
  if (levels.size() > max_contour_levels) {
    throw Error(ErrorCode::invalid_argument,
                std::to_string(levels.size()) + " contour levels are more than the " +
                    std::to_string(max_contour_levels) + " that are allowed");
  }
  return levels;
}

/// Finishes the open lines of a mesh that has no other parts, and merges them with its rings.
Contours finish_pieces(const Job& job, ContourPieces pieces) {
  if (pieces.ends.empty()) return std::move(pieces.closed);
  std::vector<ContourView> lines(pieces.ends.size());
  RowLists<Point2>& open = pieces.open.lines;
  job.for_indices(lines.size(), [&](std::size_t i) {
    const std::span<Point2> raw(&open.items[open.starts[i]], open[i].size());
    lines[i] = {pieces.open.levels[i], finish_in_place(raw, false)};
  });
  std::erase_if(lines, [](const ContourView& line) { return line.points.empty(); });
  sort_contours(job, lines);

  const auto open_count = static_cast<std::ptrdiff_t>(lines.size());
  for (std::size_t i = 0; i < pieces.closed.levels.size(); ++i) {
    lines.push_back({pieces.closed.levels[i], pieces.closed.lines[i]});
  }
  std::inplace_merge(lines.begin(), lines.begin() + open_count, lines.end());
  return copy_contours(job, lines);
}

}  // namespace

std::vector<std::uint64_t> contour_sizes(const Job& job, const Submesh& mesh,
                                         std::span<const double> values,
                                         std::span<const double> levels) {
  const ContourBands bands(job, values, levels);
  const ContourBlocks blocks(mesh.triangles(), levels.size());
  std::vector<std::vector<std::size_t>> counts(blocks.count());
  job.for_each(blocks.count(), [&](std::size_t block) {
    counts[block] = count_by_level(blocks.crossed(block, bands), levels.size());
  });
  std::vector<std::uint64_t> sizes(levels.size());
  for (const std::vector<std::size_t>& of_block : counts) {
    for (std::size_t level = 0; level < sizes.size(); ++level) sizes[level] += of_block[level];
  }
  return sizes;
}

ContourPieces trace_contours(const Job& job, const Submesh& mesh, Points2 points,
                             std::span<const double> values, std::span<const double> levels) {
  std::vector<LevelRun> runs = trace_runs(job, {mesh.triangles(), mesh.neighbors(), points, values,
                                                levels, ContourBands(job, values, levels)});
  ContourPieces pieces;
  pieces.closed = copy_contours(job, take_from_runs(runs, &LevelRun::closed));
  pieces.open = copy_contours(job, take_from_runs(runs, &LevelRun::open));
  pieces.ends = take_from_runs(runs, &LevelRun::ends);
  return pieces;
}

void finish_contour(std::vector<Point2>& line, bool is_ring) {
  line.resize(finish_in_place(line, is_ring).size());
}

}  // namespace detail

Contours contours(const Submesh& mesh, Points2 points, std::span<const double> values,
                  std::span<const double> levels, const Options& options) {
  detail::require_points_of(mesh.whole(), points);
  detail::require_one_per_row(mesh.whole(), values.size(), "values");
  const std::size_t triangles = mesh.triangles().size();
  // Many levels make much work of a small mesh.
  const std::size_t work = triangles / 16 * (1 + levels.size() / 16);
  return detail::run_query(options, work, 2 * triangles, [&](const detail::Job& job) {
    const std::vector<double> distinct = detail::distinct_levels(levels);
    return detail::finish_pieces(job, detail::trace_contours(job, mesh, points, values, distinct));
  });
}

}  // namespace naw
