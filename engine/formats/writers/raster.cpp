#include "formats/writers/raster.hpp"

#include <algorithm>
#include <fstream>

#include "formats/bytes.hpp"
#include "formats/fault.hpp"
#include "formats/formats.hpp"

namespace naw::io {
namespace {

void check_raster(const Raster& raster) {
  const auto& [west, north, cell, columns, rows] = raster.grid;
  const std::size_t size = raster.cells.size();
  if (size == 0 || size > max_grid_cells) {
    refuse_argument("a raster has from 1 to {} cells, not {}", max_grid_cells, size);
  }
  if (columns > size || rows > size || columns * rows != size) {
    refuse_argument("the grid is {} by {}, but there are {} cells", columns, rows, size);
  }
  if (!is_finite({west, north, cell}) || cell <= 0) {
    refuse_argument("the grid needs a finite corner and a positive cell size");
  }
}

std::span<const double> cells_in(const Raster& raster, const Window& window,
                                 std::vector<double>& room) {
  const std::size_t width = raster.grid.columns;
  if (window.columns == width) return raster.cells.subspan(window.row * width, window.rows * width);
  room.resize(window.columns * window.rows);
  for (std::size_t r = 0; r < window.rows; ++r) {
    std::copy_n(&raster.cells[(window.row + r) * width + window.column], window.columns,
                &room[r * window.columns]);
  }
  return room;
}

/// Up to `size` bytes of `file` from `offset`, and zeros for any that it lacks.
std::string bytes_at(std::ifstream& file, std::uint64_t offset, std::size_t size) {
  std::string bytes(size, '\0');
  file.clear();
  file.seekg(static_cast<std::streamoff>(offset));
  file.read(bytes.data(), static_cast<std::streamsize>(size));
  return bytes;
}

/// The name of the raster that an Erdas .aux file describes; empty if it gives none. The file is a
/// tree of entries linked by their offsets, and the name is the data of one of the root's children.
std::string erdas_dependent_file(const std::filesystem::path& aux) {
  constexpr std::string_view signature = "EHFA_HEADER_TAG";
  constexpr std::uint64_t header_link = 16, root_link = 8;
  constexpr std::uint64_t next_link = 0, child_link = 12, data_link = 16, name_at = 24, text_at = 8;
  constexpr std::size_t longest_text = 4096;
  // The root has a child for each band, and a few more. A damaged list may be a cycle.
  constexpr int most_children = 1000;
  std::ifstream file(aux, std::ios::binary);
  const auto follow = [&](std::uint64_t link) -> std::uint64_t {
    return load<std::uint32_t>(bytes_at(file, link, sizeof(std::uint32_t)).data());
  };
  const auto text = [&](std::uint64_t offset) {
    const std::string bytes = bytes_at(file, offset, longest_text);
    return bytes.substr(0, bytes.find('\0'));
  };
  if (text(0) != signature) return {};
  const std::uint64_t root = follow(follow(header_link) + root_link);
  std::uint64_t entry = follow(root + child_link);
  for (int passed = 0; entry != 0 && passed < most_children; ++passed) {
    if (text(entry + name_at) == "DependentFile") return text(follow(entry + data_link) + text_at);
    entry = follow(entry + next_link);
  }
  return {};
}

bool is_erdas_aux_of(const std::filesystem::path& aux, const std::filesystem::path& raster) {
  return erdas_dependent_file(aux) == raster.filename().native();
}

}  // namespace

void put_raster(Output& out, const Format& format, const Raster& raster, RasterEncoding encoding) {
  check_raster(raster);
  put_raster(out, format,
             RasterFeed{raster.grid, raster.coordinate_system,
                        std::bind_front(cells_in, std::cref(raster)), encoding});
}

void put_raster(Output& out, const Format& format, const RasterFeed& raster) {
  // GDAL keeps overviews, masks and statistics in these, and would go on showing the old terrain.
  for (const std::string_view suffix : {".ovr", ".OVR", ".ovr.aux.xml", ".aux.xml", ".msk", ".MSK",
                                        ".msk.ovr", ".MSK.ovr", ".msk.aux.xml"}) {
    out.outdate({.suffix = suffix});
  }
  // Erdas's overviews for a.tif are a.aux or a.tif.aux, but a.aux may as well be those of a.png.
  for (const std::string_view suffix : {".aux", ".AUX"}) {
    out.outdate({.suffix = suffix, .replaces_extension = true, .belongs_to = is_erdas_aux_of});
    out.outdate({.suffix = suffix, .belongs_to = is_erdas_aux_of});
  }
  out.expect(raster.grid.columns * raster.grid.rows);
  format.write_raster(out, raster);
}

void for_each_band(const RasterFeed& raster,
                   detail::FunctionRef<void(std::span<const double>)> take) {
  constexpr std::size_t band_cells = 1 << 20;
  const Grid& grid = raster.grid;
  const std::size_t rows = std::max<std::size_t>(band_cells / grid.columns, 1);
  std::vector<double> room;
  for (std::size_t row = 0; row < grid.rows; row += rows) {
    take(raster.cells({0, row, grid.columns, std::min(rows, grid.rows - row)}, room));
  }
}

}  // namespace naw::io
