// A part traces its own triangles. Its closed lines are finished; the open ones are joined, a level
// at a time, by the edges that they end on. The lines are written in the order of naw::contours(),
// so the bytes do not depend on the parts.
#include "query/contours.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "pipeline/products/products.hpp"
#include "runtime/stable_order.hpp"

namespace naw::io {
namespace {

using detail::Point2;
using Polyline = std::vector<Point2>;

/// The rows of an edge's ends, the lower ground first.
using EdgeRows = std::array<std::uint64_t, 2>;

/// A line, or a piece of one.
struct Trace {
  double level;
  std::uint64_t size;
  /// The two are equal if it is closed.
  EdgeRows enters{};
  EdgeRows leaves{};

  [[nodiscard]] bool is_closed() const { return enters == leaves; }
};

/// These two have a piece for each group of levels. They are in the order of their levels, and in
/// each the open ones come first.
constexpr Entry<Trace> traces_entry = {"traces"};
constexpr Entry<Point2> trace_points_entry = {"points"};

struct HeightRange {
  double low = detail::infinite;
  double high = -detail::infinite;

  void add(const HeightRange& more) {
    low = std::min(low, more.low);
    high = std::max(high, more.high);
  }
};

struct TraceCounts {
  std::uint64_t groups;
  std::uint64_t traces;
  HeightRange heights;
};
constexpr Entry<TraceCounts> trace_counts_entry = {"counts"};

void require_few_levels(double count, std::string_view option) {
  if (count <= max_contour_levels) return;
  refuse_argument("{} gives {} levels, and the limit is {}", option,
                  count < 1e15 ? fmt::format("{:.0f}", count) : "over 10^15", max_contour_levels);
}

/// Ascending. Those of an interval are worked out in decimal, so that three tenths are 0.3.
std::vector<double> levels_of(const Recipe& recipe, const HeightRange& heights) {
  if (!recipe.levels.empty()) {
    std::set<double> distinct;
    for (const double level : recipe.levels) distinct.insert(level + 0.0);  // -0 becomes 0
    require_few_levels(static_cast<double>(distinct.size()), "`levels`");
    return {distinct.begin(), distinct.end()};
  }
  const auto [low, high] = heights;
  if (low > high) return {};
  const std::string cause =
      fmt::format("for heights from {:.10g} to {:.10g}, `interval={}`", low, high, recipe.interval);
  const double steps = std::floor((high - low) / recipe.interval);
  if (steps > 2.0 * max_contour_levels) require_few_levels(steps + 1, cause);
  const double reach = std::max({-low, high, std::abs(recipe.base)});
  if (!(reach / recipe.interval < detail::most_cells_from_origin))
    refuse_argument("{} is too small to tell levels apart, counting from {}", cause, recipe.base);
  const detail::GridLines lines(recipe.base, recipe.interval);
  std::vector<double> levels;
  for (std::int64_t k = lines.nearest_line(low); lines.line(k) <= high; ++k) {
    if (lines.line(k) >= low) levels.push_back(lines.line(k) + 0.0);
  }
  require_few_levels(static_cast<double>(levels.size()), cause);
  return levels;
}

/// Saves the lines of one group of levels, and returns how many there are.
std::size_t save_traces(const detail::ContourPieces& pieces, const Part& part, Key key,
                        Store& store) {
  std::vector<std::pair<Trace, std::span<const Point2>>> all;
  for (std::size_t i = 0; i < pieces.open.levels.size(); ++i) {
    const auto rows_of = [&](Segment edge) {
      return EdgeRows{part.row(edge[0]), part.row(edge[1])};
    };
    const auto [enters, leaves] = pieces.ends[i];
    const std::span line = pieces.open.lines[i];
    all.push_back({{pieces.open.levels[i], line.size(), rows_of(enters), rows_of(leaves)}, line});
  }
  std::ranges::sort(all, {}, [](const auto& each) { return each.first.enters; });
  for (std::size_t i = 0; i < pieces.closed.levels.size(); ++i)
    all.push_back(
        {{pieces.closed.levels[i], pieces.closed.lines[i].size()}, pieces.closed.lines[i]});
  all = detail::stably_sorted(all, [](const auto& each) { return each.first.level; });

  std::vector<Trace> traces;
  Polyline points;
  traces.reserve(all.size());
  points.reserve(pieces.open.lines.items.size() + pieces.closed.lines.items.size());
  for (const auto& [trace, line] : all) {
    traces.push_back(trace);
    points.insert(points.end(), line.begin(), line.end());
  }
  store.make_room(traces.size() * sizeof(Trace) + points.size() * sizeof(Point2));
  store.save(traces_entry, key, std::move(traces));
  store.save(trace_points_entry, key, std::move(points));
  return all.size();
}

/// Reads a part's lines in order.
struct TraceReader {
  Cursor<Trace> traces;
  Cursor<Point2> points;

  [[nodiscard]] bool is_at(double level) const {
    return !traces.is_done() && traces.peek().level == level;
  }
  Polyline take() {
    Polyline line(traces.take().size);
    for (Point2& point : line) point = points.take();
    return line;
  }
};

/// Reads the open pieces of one level, and returns the finished lines that they make.
std::vector<Polyline> join_pieces(std::span<TraceReader> parts, double level,
                                  const Memory& memory) {
  struct Piece {
    EdgeRows leaves;
    Polyline points;
  };
  std::map<EdgeRows, Piece> by_entry;
  std::set<EdgeRows> exits;
  std::uint64_t bytes = 0;
  for (TraceReader& part : parts) {
    while (part.is_at(level) && !part.traces.peek().is_closed()) {
      const Trace trace = part.traces.peek();
      bytes += 192 + 2 * sizeof(Point2) * trace.size;
      memory.require(bytes, "joining the lines of one level");
      exits.insert(trace.leaves);
      by_entry.emplace(trace.enters, Piece{trace.leaves, part.take()});
    }
  }
  std::vector<Polyline> lines;
  const auto follow = [&](EdgeRows edge, bool is_ring) {
    Polyline line;
    while (const auto piece = by_entry.extract(edge)) {
      const auto& [leaves, points] = piece.mapped();
      line.insert(line.end(), points.begin() + (line.empty() ? 0 : 1), points.end());
      edge = leaves;
    }
    detail::finish_contour(line, is_ring);
    if (!line.empty()) lines.push_back(std::move(line));
  };
  std::vector<EdgeRows> on_rim;
  for (const auto& [edge, piece] : by_entry) {
    if (!exits.contains(edge)) on_rim.push_back(edge);
  }
  for (const EdgeRows& edge : on_rim) follow(edge, false);
  while (!by_entry.empty()) follow(by_entry.begin()->first, true);
  return lines;
}

/// Gives all the lines of one level in order, and returns how many there are.
std::uint64_t put_level(std::span<TraceReader> parts, double level, const Memory& memory,
                        TakePaths take) {
  // The joined lines and each part's next closed one wait here, the latter with their parts.
  std::multimap<Polyline, TraceReader*> waiting;
  for (Polyline& line : join_pieces(parts, level, memory))
    waiting.emplace(std::move(line), nullptr);
  const auto queue_next = [&](TraceReader* part) {
    if (part != nullptr && part->is_at(level)) waiting.emplace(part->take(), part);
  };
  for (TraceReader& part : parts) queue_next(&part);

  constexpr std::size_t points_at_once = 1 << 16;
  const RegionProperty properties[] = {{"level", level}};
  std::uint64_t count = 0;
  while (!waiting.empty()) {
    std::vector<Polyline> lines;
    std::vector<Path> paths;
    for (std::size_t points = 0; points < points_at_once && !waiting.empty();
         points += lines.back().size()) {
      const auto least = waiting.extract(waiting.begin());
      const Polyline& line = lines.emplace_back(std::move(least.key()));
      paths.push_back({Path::Role::line, line, properties, level});
      queue_next(least.mapped());
    }
    take(paths);
    count += paths.size();
  }
  return count;
}

struct ContoursMaker final : Maker {
  [[nodiscard]] Needs needs(const Recipe& recipe, const Format& /*format*/) const override {
    if (recipe.levels.empty() && !(recipe.interval > 0 && std::isfinite(recipe.interval)))
      refuse_argument("contours need `interval`, the height between them, or else `levels`");
    if (!recipe.levels.empty() && (recipe.interval != 0 || recipe.base != 0))
      refuse_argument("`levels` does not go with `interval` or `base`");
    const auto is_number = [](double z) { return std::isfinite(z); };
    if (!is_number(recipe.base) || !std::ranges::all_of(recipe.levels, is_number))
      refuse_argument("`base` and `levels` must be finite");
    // A part's own triangles are a copy, and one level may cross them all.
    constexpr std::uint64_t own_mesh_bytes = 64, tracing_bytes = 144;
    return {.bytes_per_point = bytes_with_surface(recipe, own_mesh_bytes + tracing_bytes),
            .stage = {"trace", 2}};
  }

  void check(const Plan& plan) const override {
    plan.inputs.require_heights(plan.parts.total().kept, "contour");
    // Lakes may yet take away the highest or lowest points.
    if (plan.recipe.lakes.empty()) levels_of(plan.recipe, {plan.box().low[2], plan.box().high[2]});
  }

  void finish(Plan& plan, std::size_t part, const Surface& surface) const override {
    plan.stages.enter("trace");
    const Submesh mesh = surface.own_mesh(plan);
    const std::vector<double> heights = surface.heights(plan);
    TraceCounts counts{};
    for (const double z : heights) counts.heights.add({z, z});
    const std::vector<double> levels = levels_of(plan.recipe, counts.heights);
    // Levels are traced in groups that cross no more triangles than a single level may.
    const std::uint64_t most_crossings = std::max<std::size_t>(2 * heights.size(), 1 << 14);
    plan.run_job(heights.size(), [&](const detail::Job& job) {
      const std::vector<std::uint64_t> sizes = contour_sizes(job, mesh, heights, levels);
      for (std::size_t first = 0, end = 0; first < levels.size(); first = end) {
        std::uint64_t crossings = sizes[end++];
        while (end < levels.size() && crossings + sizes[end] <= most_crossings)
          crossings += sizes[end++];
        const detail::ContourPieces pieces =
            trace_contours(job, mesh, surface.part.view<2>(), heights,
                           std::span(levels).subspan(first, end - first));
        counts.traces += save_traces(pieces, surface.part, {part, counts.groups++}, plan.store);
      }
    });
    plan.store.save_one(trace_counts_entry, part, counts);
  }

  [[nodiscard]] Draft gather(Plan& plan, Report& report) const override {
    return [&plan, &report](Output& out) {
      std::vector<TraceReader> parts;
      std::uint64_t traces = 0;
      HeightRange heights;
      for (const std::size_t part : plan.parts.leaves()) {
        const TraceCounts counts = plan.store.load_one(trace_counts_entry, part);
        traces += counts.traces;
        heights.add(counts.heights);
        parts.push_back({{plan.store, traces_entry, part, counts.groups},
                         {plan.store, trace_points_entry, part, counts.groups}});
      }
      const std::vector<double> all_levels = levels_of(plan.recipe, heights);
      std::uint64_t lines = 0;
      std::uint64_t levels = 0;
      const auto runs = [&](TakePaths take) {
        for (const double level : all_levels) {
          const std::uint64_t count = put_level(parts, level, plan.memory, take);
          lines += count;
          levels += count > 0 ? 1 : 0;
        }
      };
      const CoordinateSystem system = plan.inputs.description().coordinate_system;
      put_paths(out, plan.format, {plan_view(plan.box()), traces, runs, &system});
      report.summary += ", " + counted(lines, "line") + " at " + counted(levels, "level");
    };
  }
};

}  // namespace

const Maker& contours_maker() {
  static const ContoursMaker maker;
  return maker;
}

}  // namespace naw::io
