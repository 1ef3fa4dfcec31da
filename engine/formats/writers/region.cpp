// How paths are shared among tasks, and outlines and Voronoi cells as paths.
#include "formats/writers/region.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "formats/fault.hpp"
#include "formats/formats.hpp"

namespace naw::io {
namespace {

using detail::Point2;

/// Enough to keep the threads busy even if every path is short, in a megabyte of bookkeeping.
constexpr std::size_t paths_per_batch = 1 << 14;
/// An outline's corners are copied four megabytes at a time, unless one ring has more.
constexpr std::size_t corners_per_run = 1 << 18;

void check_path(const Path& path, std::optional<Path::Role> previous) {
  const bool is_line = path.role == Path::Role::line;
  if (previous && is_line != (previous == Path::Role::line)) {
    refuse_argument("polygons and lines cannot share a file");
  }
  if (!previous && path.role == Path::Role::hole) refuse_argument("a hole comes before any shell");
  if (is_line && path.points.size() < 2) refuse_argument("a line has fewer than two points");
  if (!is_line && path.points.size() < 3) refuse_argument("a ring has fewer than three corners");
  if (!std::ranges::all_of(path.points, detail::is_finite<2>)) {
    refuse_argument("a {} has a point that is not finite", is_line ? "line" : "ring");
  }
}

/// Numbers the points of all the paths in one sequence, of which each task takes a range.
void put_batch(Output& out, std::span<const Path> paths, bool is_first_batch,
               detail::FunctionRef<void(Chunk&, const Stretch&)> put) {
  std::vector<std::size_t> starts = {0};
  for (const Path& path : paths) starts.push_back(starts.back() + path.points.size());
  const auto put_range = [&](Chunk& chunk, std::size_t begin, std::size_t end) {
    const auto after_begin = std::ranges::upper_bound(starts, begin);
    for (auto p = static_cast<std::size_t>(after_begin - starts.begin()) - 1; starts[p] < end;
         ++p) {
      put(chunk, {.path = paths[p],
                  .begin = std::max(begin, starts[p]) - starts[p],
                  .end = std::min(end, starts[p + 1]) - starts[p],
                  .is_of_first_path = is_first_batch && p == 0});
    }
  };
  out.each_range(starts.back(), put_range, Output::Items::uncounted);
  out.advance(paths.size());
}

/// The box of those points whose x and y are finite.
template <class Points>
detail::Box<2> finite_box(const Points& points) {
  auto box = detail::Box<2>::empty();
  for (const auto& point : points) {
    const Point2 place = {point[0], point[1]};
    if (detail::is_finite(place)) box = box.joined({place, place});
  }
  return box;
}

void check_ring(std::span<const std::array<double, 3>> points, Polygon ring) {
  if (ring.size() < 3) refuse_argument("a ring has fewer than three corners");
  for (const std::uint32_t row : ring) {
    if (row >= points.size() || !detail::is_finite<2>({points[row][0], points[row][1]})) {
      refuse_argument("a ring refers to row {}, which is missing or not finite", row);
    }
  }
}

/// Calls visit(role, ring) for each shell and then its holes.
template <class Visit>
void for_each_ring(std::span<const Outline> outlines, const Visit& visit) {
  for (const Outline& outline : outlines) {
    visit(Path::Role::shell, outline.shell);
    for (const Polygon hole : outline.holes) visit(Path::Role::hole, hole);
  }
}

void feed_outlines(std::span<const std::array<double, 3>> points, std::span<const Outline> outlines,
                   TakePaths take) {
  std::vector<Point2> corners;
  std::vector<Path> run;
  corners.reserve(corners_per_run);
  for_each_ring(outlines, [&](Path::Role role, Polygon ring) {
    // The paths view `corners`, so it may grow only when there are none.
    if (corners.size() + ring.size() > corners.capacity()) {
      take(run);
      run.clear();
      corners.clear();
    }
    for (const std::uint32_t row : ring) corners.push_back({points[row][0], points[row][1]});
    run.push_back({role, std::span(corners).last(ring.size())});
  });
  take(run);
}

void check_voronoi(const Voronoi& diagram) {
  const auto& [starts, items] = diagram.cells;
  if (starts.empty() && diagram.areas.empty()) return;
  if (starts.size() != diagram.areas.size() + 1 || !std::ranges::is_sorted(starts) ||
      starts.back() > items.size()) {
    refuse_argument("the Voronoi cells and areas do not fit together");
  }
}

void feed_cells(const Voronoi& diagram, Numbering numbering, TakePaths take) {
  std::vector<std::array<RegionProperty, 2>> properties(paths_per_batch);
  std::vector<Path> run;
  for (std::size_t row = 0; row < diagram.areas.size(); ++row) {
    if (diagram.cells[row].size() < 3) continue;
    const double area = diagram.areas[row];
    auto& values = properties[run.size()];
    values = {{{"row", static_cast<double>(numbering(row))}, {"area", area}}};
    run.push_back({Path::Role::shell, diagram.cells[row],
                   std::span(values).first(std::isfinite(area) ? 2 : 1)});
    if (run.size() == paths_per_batch) {
      take(run);
      run.clear();
    }
  }
  take(run);
}

}  // namespace

std::optional<Path::Role> put_stretches(Output& out, const PathFeed& feed,
                                        detail::FunctionRef<void(Chunk&, const Stretch&)> put) {
  std::optional<Path::Role> last;
  if (!feed.runs) return last;
  feed.runs([&](std::span<const Path> run) {
    while (!run.empty()) {
      const std::span<const Path> batch = run.first(std::min(run.size(), paths_per_batch));
      const bool is_first_batch = !last;
      for (const Path& path : batch) check_path(path, std::exchange(last, path.role));
      put_batch(out, batch, is_first_batch, put);
      run = run.subspan(batch.size());
    }
  });
  return last;
}

void put_paths(Output& out, const Format& format, const PathFeed& feed) {
  out.expect(feed.count);
  format.write_paths(out, feed);
}

void put_outlines(Output& out, const Format& format, std::span<const std::array<double, 3>> points,
                  std::span<const Outline> outlines, const CoordinateSystem* system) {
  std::uint64_t rings = 0;
  for_each_ring(outlines, [&](Path::Role /*role*/, Polygon ring) {
    check_ring(points, ring);
    ++rings;
  });
  put_paths(out, format,
            {.box = finite_box(points),
             .count = rings,
             .runs = [&](TakePaths take) { feed_outlines(points, outlines, take); },
             .coordinate_system = system});
}

void put_voronoi(Output& out, const Format& format, const Voronoi& diagram,
                 const CoordinateSystem* system, Numbering numbering) {
  check_voronoi(diagram);
  put_paths(out, format,
            {.box = finite_box(diagram.cells.items),
             .count = diagram.areas.size(),
             .runs = [&](TakePaths take) { feed_cells(diagram, numbering, take); },
             .coordinate_system = system});
}

}  // namespace naw::io
