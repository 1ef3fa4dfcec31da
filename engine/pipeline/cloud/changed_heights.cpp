#include "pipeline/cloud/changed_heights.hpp"

#include <algorithm>
#include <map>

namespace naw::io {
namespace {

struct ChangedHeight {
  /// Among the rows of its input.
  std::uint64_t row;
  double z;
};

/// Where the heights of one run of rows are, as far as one area has them.
struct ChangedRun {
  std::uint64_t input;
  std::uint64_t first_row;
  std::uint64_t piece;
  std::uint64_t offset;
  std::uint64_t count;
};

/// It has a piece for each batch of points.
constexpr Entry<ChangedHeight> changed_heights_entry = {"heights"};
constexpr Entry<ChangedRun> changed_runs_entry = {"runs"};

/// For a point that is being changed, its search and its height.
constexpr std::uint64_t bytes_per_point = 96;

// A quarter of the memory is for these points. More than the most would outgrow the cache, and
// fewer would lie further apart where the rows are in no order.
std::size_t points_to_change_at_once(const Memory& memory) {
  constexpr std::uint64_t least = 1 << 12, most = 1 << 19;
  return std::clamp(memory.limit() / 4 / bytes_per_point, least, most);
}

/// In its scope, each batch of points works in the memory that the one before has freed. The
/// system takes longer to clear fresh pages than a batch takes to sort.
class BatchPool {
 public:
  explicit BatchPool(const Memory& memory) {
    resources_.pool = std::make_shared<detail::Pool>(
        std::make_shared<detail::Allowance>(points_to_change_at_once(memory) * bytes_per_point));
  }

 private:
  detail::Resources resources_ = detail::resources_here();
  detail::Loan loan_{resources_};
};

}  // namespace

void change_in_memory(const Part& cloud, const Rectangle& area, const Memory& memory,
                      ChangeHeights change) {
  const std::size_t at_once = points_to_change_at_once(memory);
  const std::span<Row> points = cloud.points;
  const BatchPool pool(memory);
  if (encloses(area, whole_plane)) {
    std::vector<std::uint64_t> rows;
    for (std::size_t first = 0; first < points.size(); first += at_once) {
      rows.resize(std::min(at_once, points.size() - first));
      for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = cloud.row(first + i);
      change(points.subspan(first, rows.size()), rows);
    }
    return;
  }
  std::vector<Row> some;
  std::vector<std::size_t> sources;
  for (std::size_t p = 0; p < points.size();) {
    some.clear();
    sources.clear();
    for (; p < points.size() && some.size() < at_once; ++p) {
      if (!holds(area, points[p])) continue;
      some.push_back(points[p]);
      sources.push_back(p);
    }
    if (!some.empty()) change(some, {});
    for (std::size_t i = 0; i < some.size(); ++i) points[sources[i]] = some[i];
  }
}

void save_changed_heights(Context& context, std::span<const Spilled> inputs, const Rectangle& area,
                          std::size_t index, ChangeHeights change) {
  std::vector<ChangedRun> runs;
  std::vector<Row> points;
  std::vector<ChangedHeight> heights;
  std::size_t piece = 0;
  const auto save_piece = [&] {
    change(points, {});
    for (std::size_t i = 0; i < points.size(); ++i) heights[i].z = points[i][2];
    context.store.save(changed_heights_entry, {index, piece++}, std::exchange(heights, {}));
    points.clear();
  };
  const auto take_run = [&](std::size_t input, std::uint64_t first_row,
                            std::span<const NumberedPoint> found) {
    runs.push_back({input, first_row, piece, points.size(), found.size()});
    for (const auto& [point, row] : found) {
      points.push_back(point);
      heights.push_back({row, 0});
    }
    if (points.size() >= points_to_change_at_once(context.memory)) save_piece();
  };
  for_each_spilled_run(context, inputs, area, take_run);
  if (!points.empty()) save_piece();
  context.store.save(changed_runs_entry, index, std::move(runs));
}

void read_changed_rows(const Store& store, std::span<const Spilled> inputs, std::size_t input,
                       std::span<const Zone> zones, PointSink& sink) {
  // By their first rows, each with its zone.
  std::multimap<std::uint64_t, std::pair<std::size_t, ChangedRun>> runs;
  for (std::size_t zone = 0; zone < zones.size(); ++zone) {
    if (!zones[zone].is_part() || !meet(zones[zone].area, plan_view(inputs[input].tally.box)))
      continue;
    for (const ChangedRun& run : store.load(changed_runs_entry, zone)) {
      if (run.input == input) runs.insert({run.first_row, {zone, run}});
    }
  }
  std::uint64_t first_row = 0;
  std::vector<Row> rows;
  read_spilled_rows(store, inputs, input, [&](std::span<const Row> unchanged) {
    rows.assign(unchanged.begin(), unchanged.end());
    for (auto [found, end] = runs.equal_range(first_row); found != end; ++found) {
      const auto& [zone, run] = found->second;
      const Stored<ChangedHeight> piece = store.open(changed_heights_entry, {zone, run.piece});
      for (const auto& [row, z] : piece.slice(run.offset, run.count)) {
        piece.file->require(row - first_row < rows.size());
        rows[row - first_row][2] = z;
      }
    }
    sink.take(first_row, rows, static_cast<std::size_t>(std::ranges::count_if(rows, is_skipped)));
    first_row += rows.size();
  });
}

}  // namespace naw::io
