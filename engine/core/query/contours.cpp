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
#include <limits>
#include <numeric>
#include <string>
#include <utility>

#include "query/common.hpp"
#include "query/filled.hpp"

namespace naw {
namespace detail {
namespace {

/// What is contoured.
struct Relief {
  std::span<const Triangle> triangles;
  std::span<const Triangle> neighbors;
  Points2 points;
  std::span<const double> values;
  std::span<const double> levels;
};

/// For each row, its band: the number of levels that are at or below its value. A value that is not
/// finite gets the greatest Band.
template <class Band>
Buffer<Band> bands_of_rows(const Job& job, const Relief& relief) {
  auto bands = job.buffer<Band>(relief.values.size());
  job.for_chunks(bands.size(), [&](std::size_t begin, std::size_t end) {
    // This is std::upper_bound for several values abreast, without branches that depend on them.
    constexpr std::size_t abreast = 8;
    const std::span<const double> levels = relief.levels;
    for (; begin < end; begin += abreast) {
      const std::size_t count = std::min(abreast, end - begin);
      std::array<double, abreast> values;
      for (std::size_t i = 0; i < abreast; ++i) {
        values[i] = relief.values[begin + std::min(i, count - 1)];
      }
      std::array<std::size_t, abreast> passed{};
      for (std::size_t left = levels.size() + 1; left > 1; left -= left / 2) {
        for (std::size_t i = 0; i < abreast; ++i) {
          const std::size_t further = passed[i] + left / 2;
          passed[i] = levels[further - 1] <= values[i] ? further : passed[i];
        }
      }
      for (std::size_t i = 0; i < count; ++i) {
        bands[begin + i] = std::isfinite(values[i]) ? static_cast<Band>(passed[i])
                                                    : std::numeric_limits<Band>::max();
      }
    }
  });
  return bands;
}

/// A triangle and the bands of its corners. The levels from first() up to end() pass through it.
struct BandedTriangle {
  std::uint32_t triangle;
  std::array<std::uint32_t, 3> bands;

  [[nodiscard]] std::uint32_t first() const {
    return std::min(std::min(bands[0], bands[1]), bands[2]);
  }
  [[nodiscard]] std::uint32_t end() const {
    return std::max(std::max(bands[0], bands[1]), bands[2]);
  }

  /// The half-edge by which a level leaves: 3 * triangle + k, for the edge opposite corner k. That
  /// edge has corner k + 1 below the level, and corner k + 2 above it.
  [[nodiscard]] std::uint32_t exit_of(std::uint32_t level) const {
    constexpr std::array<std::uint8_t, 8> corner_by_pattern = {0, 1, 2, 1, 0, 0, 2, 0};
    const unsigned pattern = (bands[0] > level) + 2 * (bands[1] > level) + 4 * (bands[2] > level);
    return 3 * triangle + corner_by_pattern[pattern];
  }
};

/// Returns those of the triangles from `begin` up to `end` that any level passes through. They are
/// stored in `found`, which must have room for all.
template <class Band>
std::span<BandedTriangle> find_crossed(std::span<const Triangle> triangles, std::size_t begin,
                                       std::size_t end, const Band* bands, BandedTriangle* found) {
  std::size_t count = 0;
  for (std::size_t t = begin; t < end; ++t) {
    const auto [a, b, c] = triangles[t];
    const BandedTriangle one = {static_cast<std::uint32_t>(t), {bands[a], bands[b], bands[c]}};
    found[count] = one;
    const bool is_crossed = one.first() != one.end();
    const bool is_solid = one.end() != std::numeric_limits<Band>::max();
    count += is_crossed & is_solid;  // a branch here would often be mispredicted
  }
  return {found, count};
}

/// Returns summarize(crossed triangles) for each block of consecutive triangles, and counts each
/// triangle as progress. A summary has an entry for every level, so a block has several times more
/// triangles than there are levels.
template <class Summary, class Summarize>
std::vector<Summary> summarize_blocks(const Job& job, const Relief& relief,
                                      const Summarize& summarize) {
  const std::size_t triangles = relief.triangles.size();
  const std::size_t block_size = std::max(Job::chunk, 8 * relief.levels.size());
  std::vector<Summary> summaries((triangles + block_size - 1) / block_size);
  const auto scan = [&](const auto& bands) {
    job.for_each(summaries.size(), [&](std::size_t block) {
      const std::size_t begin = block * block_size;
      const std::size_t end = std::min(triangles, begin + block_size);
      const auto room = job.buffer<BandedTriangle>(end - begin);
      summaries[block] =
          summarize(find_crossed(relief.triangles, begin, end, bands.data(), room.data()));
      job.control().advance(end - begin);
    });
  };
  // Corners are scattered over the rows, so the scan is fastest if the bands fit in the cache.
  if (relief.levels.size() < std::numeric_limits<std::uint8_t>::max()) {
    scan(bands_of_rows<std::uint8_t>(job, relief));
  } else {
    scan(bands_of_rows<std::uint32_t>(job, relief));
  }
  return summaries;
}

/// For each level, how many of these triangles it passes through.
std::vector<std::size_t> count_by_level(std::span<const BandedTriangle> crossed,
                                        std::size_t levels) {
  std::vector<std::size_t> changes(levels + 1);
  for (const BandedTriangle& one : crossed) {
    ++changes[one.first()];
    --changes[one.end()];
  }
  changes.pop_back();
  std::partial_sum(changes.begin(), changes.end(), changes.begin());
  return changes;
}

/// For each level, the half-edges by which it leaves these triangles.
RowLists<std::uint32_t> list_by_level(const Job& job, std::span<const BandedTriangle> crossed,
                                      std::size_t levels) {
  std::vector<std::size_t> places = count_by_level(crossed, levels);
  RowLists<std::uint32_t> lists{std::vector<std::size_t>(levels + 1), {}};
  std::partial_sum(places.begin(), places.end(), lists.starts.begin() + 1);
  std::copy_n(lists.starts.begin(), levels, places.begin());
  lists.items.resize(lists.starts.back());
  std::size_t since_checkpoint = 0;
  for (const BandedTriangle one : crossed) {
    for (std::uint32_t level = one.first(); level < one.end(); ++level) {
      lists.items[places[level]++] = one.exit_of(level);
    }
    since_checkpoint += one.end() - one.first();
    if (since_checkpoint < Job::chunk) continue;
    since_checkpoint = 0;
    job.control().checkpoint();
  }
  return lists;
}

/// For each level, the half-edge by which it leaves each triangle that it passes through.
class ExitsByLevel {
 public:
  ExitsByLevel(const Job& job, const Relief& relief)
      : blocks_(summarize_blocks<RowLists<std::uint32_t>>(job, relief, [&](const auto crossed) {
          return list_by_level(job, crossed, relief.levels.size());
        })) {}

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

/// Finds a triangle's place in one level's exits: a hash table with linear probing, at most a
/// quarter full, so that few searches go past their first slot.
class ExitPlaces {
 public:
  ExitPlaces(const Job& job, std::span<const std::uint32_t> exits)
      : exits_(exits),
        slots_(job.buffer<std::uint32_t>(std::bit_ceil(4 * exits.size()))),
        shift_(64 - std::countr_zero(slots_.size())) {
    std::ranges::fill(slots_, none);
    job.serial().for_indices(exits.size(), [&](std::size_t place) {
      slots_[slot_of(exits[place] / 3)] = static_cast<std::uint32_t>(place);
    });
  }

  /// Gives none for a triangle that is not listed, or is none.
  std::uint32_t operator()(std::uint32_t triangle) const { return slots_[slot_of(triangle)]; }

 private:
  [[nodiscard]] std::size_t slot_of(std::uint32_t triangle) const {
    constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15;
    std::size_t slot = (triangle * golden_ratio) >> shift_;
    while (slots_[slot] != none && exits_[slots_[slot]] / 3 != triangle) {
      slot = (slot + 1) & (slots_.size() - 1);
    }
    return slot;
  }

  std::span<const std::uint32_t> exits_;
  Buffer<std::uint32_t> slots_;
  int shift_;
};

/// The lines of one level, as the edges that they cross. A ring repeats its first edge at its end.
class LevelWalk {
 public:
  /// `exits` must not be empty.
  LevelWalk(const Job& job, const Relief& relief, double level,
            std::span<const std::uint32_t> exits)
      : job_(job),
        relief_(relief),
        level_(level),
        exits_(exits),
        steps_(job.buffer<Step>(exits.size())) {
    job.for_indices(exits.size(), [&](std::size_t i) {
      constexpr std::size_t ahead = 64;
      const std::uint32_t soon = exits[std::min(i + ahead, exits.size() - 1)] / 3;
      __builtin_prefetch(&relief.triangles[soon]);
      __builtin_prefetch(&relief.neighbors[soon]);
      const std::size_t t = exits[i] / 3;
      const std::size_t k = exits[i] % 3;
      const Triangle& rows = relief.triangles[t];
      steps_[i] = {{rows[corner_after[k]], rows[corner_before[k]]}, relief.neighbors[t][k]};
    });
    // Until here, `next` is the triangle itself and not its place.
    const ExitPlaces place_of(job, exits);
    job.for_indices(exits.size(),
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
  /// The edge by which the level leaves a triangle, and the place in `exits_` of the triangle
  /// beyond it: none at the rim or at a hole.
  struct Step {
    Segment leaves;
    std::uint32_t next;
  };
  static constexpr std::uint32_t followed = none - 1;

  /// The entry joins the third corner to whichever end of the exit is across the level from it.
  [[nodiscard]] Segment entry_of(std::size_t i) const {
    const std::uint32_t third = relief_.triangles[exits_[i] / 3][exits_[i] % 3];
    const auto [below, above] = steps_[i].leaves;
    return relief_.values[third] >= level_ ? Segment{below, third} : Segment{third, above};
  }

  void follow(std::size_t i) {
    lines_.items.push_back(entry_of(i));
    while (i != none && steps_[i].next != followed) {
      lines_.items.push_back(steps_[i].leaves);
      i = std::exchange(steps_[i].next, followed);
    }
    lines_.starts.push_back(lines_.items.size());
  }

  const Job& job_;
  const Relief& relief_;
  double level_;
  std::span<const std::uint32_t> exits_;
  Buffer<Step> steps_;
  RowLists<Segment> lines_{{0}, {}};
};

/// Equal coordinates and levels must have equal bits, whichever of their copies was given.
double without_negative_zero(double number) { return number + 0.0; }

/// How far `level` is from `low` towards `high`: from 0 to 1.
double share_of_rise(double low, double high, double level) {
  if (std::isfinite(high - low)) return (level - low) / (high - low);
  return (level / 2 - low / 2) / (high / 2 - low / 2);
}

/// The coordinate that is `share` of the way from `from` to `to`, and never beyond either.
inline double coordinate_between(double from, double to, double share) {
  double between = from + share * (to - from);
  if (!std::isfinite(between)) [[unlikely]] {
    require_argument(std::isfinite(from) && std::isfinite(to), other_points);
    between = 2 * (from / 2 + share * (to / 2 - from / 2));
  }
  return std::min(std::max(between, std::min(from, to)), std::max(from, to));
}

/// Where a level meets an edge. It is always computed from the lower end to the higher, so every
/// mesh that has the edge gets the same bits.
Point2 point_on_edge(const Relief& relief, const Segment& edge, double level) {
  const auto [below, above] = edge;
  const Point2 from = relief.points[below];
  const Point2 to = relief.points[above];
  const double share = share_of_rise(relief.values[below], relief.values[above], level);
  Point2 point = {coordinate_between(from[0], to[0], share),
                  coordinate_between(from[1], to[1], share)};
  if (relief.values[above] == level) point = to;
  return {without_negative_zero(point[0]), without_negative_zero(point[1])};
}

void place_on_edges(const Job& job, const Relief& relief, std::span<const Segment> edges,
                    double level, std::span<Point2> placed) {
  const char* const rows = static_cast<const char*>(relief.points.data());
  job.for_indices(edges.size(), [&](std::size_t i) {
    constexpr std::size_t ahead = 32;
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
std::vector<LevelRun> cut_into_runs(const ExitsByLevel& exits, std::size_t levels) {
  std::vector<LevelRun> runs;
  for (std::size_t level = 0; level < levels;) {
    LevelRun& run = runs.emplace_back();
    run.first = level;
    for (std::size_t crossings = 0; level < levels && crossings < Job::least_parallel; ++level) {
      crossings += exits.count(level);
    }
    run.end = level;
  }
  return runs;
}

void trace_level(const Job& job, const Relief& relief, double level,
                 std::span<const std::uint32_t> exits, LevelRun& run) {
  const RowLists<Segment> edges = LevelWalk(job, relief, level, exits).lines();
  const auto points = run.points.emplace_back(job.buffer<Point2>(edges.items.size())).span();
  place_on_edges(job, relief, edges.items, level, points);

  const std::size_t earlier_rings = run.closed.size();
  job.serial().for_indices(edges.starts.size() - 1, [&](std::size_t i) {
    const std::span<Point2> raw = points.subspan(edges.starts[i], edges[i].size());
    if (edges[i].front() != edges[i].back()) {
      run.open.push_back({level, raw});
      run.ends.push_back({edges[i].front(), edges[i].back()});
    } else if (const auto ring = finish_in_place(raw, true); !ring.empty()) {
      run.closed.push_back({level, ring});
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
  const ExitsByLevel by_level(job, relief);
  std::vector<LevelRun> runs = cut_into_runs(by_level, relief.levels.size());
  job.for_each(runs.size(), [&](std::size_t r) {
    for (std::size_t i = runs[r].first; i < runs[r].end; ++i) {
      const Buffer<std::uint32_t> exits = by_level.list(job, i);
      const double level = without_negative_zero(relief.levels[i]);
      if (exits.size() != 0) trace_level(job, relief, level, exits.span(), runs[r]);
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

  std::vector<ContourView> rings(pieces.closed.levels.size());
  job.for_indices(rings.size(), [&](std::size_t i) {
    rings[i] = {pieces.closed.levels[i], pieces.closed.lines[i]};
  });
  std::vector<ContourView> all(lines.size() + rings.size());
  std::merge(lines.begin(), lines.end(), rings.begin(), rings.end(), all.begin());
  return copy_contours(job, all);
}

}  // namespace

std::vector<std::uint64_t> contour_sizes(const Job& job, const Submesh& mesh,
                                         std::span<const double> values,
                                         std::span<const double> levels) {
  const Relief relief = {mesh.triangles(), mesh.neighbors(), {}, values, levels};
  const auto counts = summarize_blocks<std::vector<std::size_t>>(
      job, relief, [&](const auto crossed) { return count_by_level(crossed, levels.size()); });
  std::vector<std::uint64_t> sizes(levels.size());
  for (const std::vector<std::size_t>& of_block : counts) {
    for (std::size_t level = 0; level < sizes.size(); ++level) sizes[level] += of_block[level];
  }
  return sizes;
}

ContourPieces trace_contours(const Job& job, const Submesh& mesh, Points2 points,
                             std::span<const double> values, std::span<const double> levels) {
  const Relief relief = {mesh.triangles(), mesh.neighbors(), points, values, levels};
  std::vector<LevelRun> runs = trace_runs(job, relief);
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
