// Outlines and Voronoi cells as regions.
#include "formats/writers/region.hpp"

#include <algorithm>
#include <numeric>

#include "formats/fault.hpp"
#include "formats/formats.hpp"
#include "predicates/point.hpp"

namespace naw::io {
namespace {

void check_region(const Region& region) {
  for (const Polygon ring : region.rings) {
    if (ring.size() < 3) refuse_argument("a ring has fewer than three corners");
    for (const std::uint32_t row : ring) {
      if (row < region.points.size() &&
          detail::is_finite<2>({region.points[row][0], region.points[row][1]})) {
        continue;
      }
      refuse_argument("a ring refers to row {}, which is missing or not finite", row);
    }
  }
}

void put_regions(Output& out, const Format& format, const Regions& regions) {
  std::ranges::for_each(regions.list, check_region);
  out.expect(regions.list.size());
  format.write_regions(out, regions);
}

/// What regions view. Each vector is reserved in full, so that it never moves.
struct RegionStore {
  std::vector<Polygon> rings;
  std::vector<std::array<RegionProperty, 2>> properties;
  std::vector<Region> list;
};

RegionStore outline_regions(std::span<const std::array<double, 3>> points,
                            std::span<const Outline> outlines) {
  RegionStore store;
  std::size_t ring_count = 0;
  for (const Outline& outline : outlines) ring_count += 1 + outline.holes.size();
  store.rings.reserve(ring_count);
  for (const Outline& outline : outlines) {
    store.rings.emplace_back(outline.shell);
    store.rings.insert(store.rings.end(), outline.holes.begin(), outline.holes.end());
    store.list.push_back({points, std::span(store.rings).last(1 + outline.holes.size())});
  }
  return store;
}

/// Returns the most corners that a cell has.
std::size_t check_voronoi(const Voronoi& diagram) {
  const auto& [starts, items] = diagram.cells;
  if (starts.empty() && diagram.areas.empty()) return 0;
  if (starts.size() != diagram.areas.size() + 1 || !std::ranges::is_sorted(starts) ||
      starts.back() > items.size()) {
    refuse_argument("the Voronoi cells and areas do not fit together");
  }
  std::size_t most = 0;
  for (std::size_t row = 0; row < diagram.areas.size(); ++row) {
    most = std::max(most, diagram.cells[row].size());
  }
  return most;
}

/// Each cell has its own corners, so every ring is a start of `counting`: 0, 1, 2 and so on.
RegionStore cell_regions(const Voronoi& diagram, std::span<const std::array<double, 3>> corners,
                         Polygon counting, Numbering numbering) {
  RegionStore store;
  store.rings.reserve(diagram.areas.size());
  store.properties.reserve(diagram.areas.size());
  for (std::size_t row = 0; row < diagram.areas.size(); ++row) {
    const std::size_t count = diagram.cells[row].size();
    if (count < 3) continue;
    const double area = diagram.areas[row];
    store.rings.push_back(counting.first(count));
    store.properties.push_back({{{"row", static_cast<double>(numbering(row))}, {"area", area}}});
    store.list.push_back({corners.subspan(diagram.cells.starts[row], count),
                          std::span(store.rings).last(1),
                          std::span(store.properties.back()).first(std::isfinite(area) ? 2 : 1)});
  }
  return store;
}

}  // namespace

void put_outlines(Output& out, const Format& format, std::span<const std::array<double, 3>> points,
                  std::span<const Outline> outlines, const CoordinateSystem* system) {
  put_regions(out, format, {points, outline_regions(points, outlines).list, system});
}

void put_voronoi(Output& out, const Format& format, const Voronoi& diagram,
                 const CoordinateSystem* system, Numbering numbering) {
  std::vector<std::uint32_t> counting(check_voronoi(diagram));
  std::iota(counting.begin(), counting.end(), 0U);
  std::vector<std::array<double, 3>> corners;
  corners.reserve(diagram.cells.items.size());
  for (const auto& [x, y] : diagram.cells.items) corners.push_back({x, y, 0});
  put_regions(out, format,
              {corners, cell_regions(diagram, corners, counting, numbering).list, system});
}

}  // namespace naw::io
