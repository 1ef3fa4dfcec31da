// Chooses a writer for a raster, or for regions.
#include <naw/io.hpp>

#include <algorithm>
#include <numeric>

#include <fmt/ranges.h>

#include "io/ascii.hpp"
#include "io/fault.hpp"
#include "io/writers/raster.hpp"
#include "io/writers/region.hpp"
#include "predicates/point.hpp"

namespace naw::io {
namespace {

template <class Content>
struct MapWriter {
  /// Also its extension.
  std::string_view name;
  /// Null if this build lacks the format.
  void (*write)(Output& out, const Content& content);
};

/// In each table, the first is for paths without an extension.
constexpr MapWriter<Regions> region_writers[] = {{"geojson", write_geojson_regions},
                                                 {"svg", write_svg_regions}};
#ifdef NAW_WITH_IMAGES
constexpr MapWriter<Raster> raster_writers[] = {
    {"asc", write_ascii_grid}, {"tif", write_geotiff}, {"png", write_hillshade}};
#else
constexpr MapWriter<Raster> raster_writers[] = {
    {"asc", write_ascii_grid}, {"tif", nullptr}, {"png", nullptr}};
#endif

template <class... Args>
[[noreturn]] void refuse_argument(fmt::format_string<Args...> cause, Args&&... args) {
  throw Fault{ErrorCode::invalid_argument, fmt::format(cause, std::forward<Args>(args)...)};
}

template <class Table>
const auto& find_map_writer(const Table& table, const std::filesystem::path& path,
                            const WriteOptions& options) {
  std::string key = lower_case(options.format.empty() ? path.extension().string() : options.format);
  if (key.starts_with('.')) key.erase(0, 1);
  std::vector<std::string_view> names;
  for (const auto& writer : table) {
    if (writer.write != nullptr) names.push_back(writer.name);
    if (!key.empty() && writer.name != (key == "tiff" ? "tif" : key)) continue;
    if (writer.write != nullptr) return writer;
    refuse_argument("{} needs a build with NAW_WITH_IMAGES", writer.name);
  }
  refuse_argument("{} is not a format for this output; give --format, one of {}", excerpt(key),
                  fmt::join(names, ", "));
}

void check_raster(const Raster& raster) {
  const auto& [west, north, cell, columns, rows] = raster.grid;
  const std::size_t size = raster.cells.size();
  if (size == 0 || size > max_grid_cells) {
    refuse_argument("a raster has from 1 to {} cells, not {}", max_grid_cells, size);
  }
  if (columns > size || rows > size || columns * rows != size) {
    refuse_argument("the grid is {} by {}, but there are {} cells", columns, rows, size);
  }
  if (!detail::is_finite<3>({west, north, cell}) || cell <= 0) {
    refuse_argument("the grid needs a finite corner and a positive cell size");
  }
}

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

void write_regions(Output& out, const MapWriter<Regions>& writer, const Regions& regions) {
  std::ranges::for_each(regions.list, check_region);
  writer.write(out, regions);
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
                         Polygon counting) {
  RegionStore store;
  store.rings.reserve(diagram.areas.size());
  store.properties.reserve(diagram.areas.size());
  for (std::size_t row = 0; row < diagram.areas.size(); ++row) {
    const std::size_t count = diagram.cells[row].size();
    if (count < 3) continue;
    const double area = diagram.areas[row];
    store.rings.push_back(counting.first(count));
    store.properties.push_back({{{"row", static_cast<double>(row)}, {"area", area}}});
    store.list.push_back({corners.subspan(diagram.cells.starts[row], count),
                          std::span(store.rings).last(1),
                          std::span(store.properties.back()).first(std::isfinite(area) ? 2 : 1)});
  }
  return store;
}

/// Opens the destination, calls put(out, writer), and commits.
template <class Table, class Put>
void write_map(const Table& table, const std::filesystem::path& path, const WriteOptions& options,
               const Put& put) {
  write_and_warn(path, options, [&] {
    const auto& writer = find_map_writer(table, path, options);
    Output out(path, options.stop_token);
    put(out, writer);
    out.commit();
    return out.warnings();
  });
}

}  // namespace

std::string_view raster_format(const std::filesystem::path& path, const WriteOptions& options) {
  return naming_file(output_name(path),
                     [&] { return find_map_writer(raster_writers, path, options).name; });
}

std::string_view region_format(const std::filesystem::path& path, const WriteOptions& options) {
  return naming_file(output_name(path),
                     [&] { return find_map_writer(region_writers, path, options).name; });
}

void write_raster(const std::filesystem::path& path, const Raster& raster,
                  const WriteOptions& options) {
  write_map(raster_writers, path, options, [&](Output& out, const MapWriter<Raster>& writer) {
    check_raster(raster);
    writer.write(out, raster);
  });
}

void write_outlines(const std::filesystem::path& path,
                    std::span<const std::array<double, 3>> points,
                    std::span<const Outline> outlines, const WriteOptions& options) {
  write_map(region_writers, path, options, [&](Output& out, const MapWriter<Regions>& writer) {
    write_regions(out, writer, {points, outline_regions(points, outlines).list});
  });
}

void write_voronoi(const std::filesystem::path& path, const Voronoi& diagram,
                   const WriteOptions& options) {
  write_map(region_writers, path, options, [&](Output& out, const MapWriter<Regions>& writer) {
    std::vector<std::uint32_t> counting(check_voronoi(diagram));
    std::iota(counting.begin(), counting.end(), 0U);
    std::vector<std::array<double, 3>> corners;
    corners.reserve(diagram.cells.items.size());
    for (const auto& [x, y] : diagram.cells.items) corners.push_back({x, y, 0});
    write_regions(out, writer, {corners, cell_regions(diagram, corners, counting).list});
  });
}

}  // namespace naw::io
