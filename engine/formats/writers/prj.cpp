#include "formats/writers/prj.hpp"

#include <algorithm>

#include "formats/crs/compare.hpp"
#include "formats/crs/definition.hpp"
#include "formats/formats.hpp"
#include "formats/sidecar.hpp"

namespace naw::io {
namespace {

namespace fs = std::filesystem;

bool is_plain_file(const fs::path& path) {
  std::error_code ignored;
  return fs::is_regular_file(path, ignored) && !descriptor_behind(path);
}

bool is_present(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(path, ignored);
}

bool is_among(const fs::path& path, std::span<const fs::path> files) {
  return std::ranges::any_of(files, [&](const fs::path& file) {
    std::error_code ignored;
    return fs::equivalent(path, file == "-" ? "/dev/stdin" : file, ignored);
  });
}

/// A shapefile or drawing that would share the grid's .prj file. Empty if there is none.
fs::path layer_beside(const fs::path& grid) {
  const fs::path shapefile = find_sidecar(grid, "shp");
  return shapefile.empty() ? find_sidecar(grid, "dxf") : shapefile;
}

/// Returns why it was not written, or nothing.
std::string try_prj(const fs::path& prj, const Wkt& wkt, const Destination& grid,
                    std::span<const fs::path> inputs) {
  if (!wkt && !has_proj()) return fmt::format("a .prj file {}", proj_is_absent);
  if (!wkt) return "it cannot be spelt for a .prj file; a GeoTIFF can hold it";
  const std::string name = unmarked(prj.filename());
  if (is_among(prj, inputs)) return name + " is an input";
  if (is_among(prj, {&grid.path, 1})) return name + " is the grid itself";
  if (is_present(prj) && !is_plain_file(prj)) return name + " is not a regular file";
  // An older one may be an input's own, in another layout, or belong to a file of lines.
  const fs::path layer = layer_beside(grid.path);
  std::vector<std::string> ignored;
  const std::optional older = system_beside(layer.empty() ? grid.path : layer, {}, ignored);
  if (older && parse_wkt(older->wkt).text() == wkt.text()) return {};
  if (!layer.empty()) {
    if (older && compare_systems(*older, {.wkt = wkt.text()}) == Likeness::same) return {};
    return fmt::format("{} would be that of {} too; give the grid another name", name,
                       unmarked(layer.filename()));
  }
  try {
    // Not to be cancelled, since the new grid would keep the old system.
    Destination{prj, {}, grid.warnings}.write([&](Output& out) { out.append(wkt.text()); });
  } catch (const Fault& fault) {
    return name + ": " + fault.cause;
  }
  return {};
}

}  // namespace

void write_prj_beside(const Destination& grid, const Format& format, const CoordinateSystem& system,
                      std::span<const fs::path> inputs) {
  if (format.write_raster != write_ascii_grid || !is_plain_file(grid.path)) return;
  const auto warn = [&](std::string cause) {
    grid.warnings.push_back({output_name(grid.path), std::move(cause)});
  };
  fs::path prj = fs::path(grid.path).replace_extension(".prj");
  if (const std::string name = system_name(system); !name.empty()) {
    const Wkt wkt = wkt1_of(system);
    const std::string obstacle = try_prj(prj, wkt, grid, inputs);
    if (obstacle.empty()) {
      if (vertical_part(wkt) || !meaning_of(system).has_vertical()) return;
      return warn("the .prj file lacks the vertical system; a GeoTIFF can hold it");
    }
    warn(fmt::format("the coordinate system, {}, is left out: {}", name, obstacle));
  } else if (has_malformed_wkt(system)) {
    warn("the coordinate system's text is malformed, and is left out");
  }
  // An older file may be the user's own, so it stays. Readers try both spellings.
  if (!is_present(prj)) prj.replace_extension(".PRJ");
  if (is_plain_file(prj) && !is_among(prj, inputs) && !is_among(prj, {&grid.path, 1})) {
    warn(fmt::format(
        "the older {} will be taken for its coordinate system; remove that if it is wrong",
        unmarked(prj.filename())));
  }
}

}  // namespace naw::io
