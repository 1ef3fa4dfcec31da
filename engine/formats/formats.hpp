// The one table of file formats.
#pragma once

#include <array>
#include <filesystem>
#include <span>
#include <string_view>
#include <vector>

#include "formats/readers/readers.hpp"
#include "formats/writers/mesh.hpp"
#include "formats/writers/raster.hpp"
#include "formats/writers/region.hpp"
#include "formats/writers/values.hpp"

namespace naw::io {

/// How a format's points are found and read. See readers/readers.hpp.
struct Reader {
  void (*read)(std::string_view bytes, Intake& intake) = nullptr;
  Description (*describe)(std::string_view bytes) = nullptr;
  std::vector<Node> (*nodes)(std::string_view bytes, const Options& call) = nullptr;
  bool (*opens)(Opening lines) = nullptr;
  std::uint64_t (*extent)(std::string_view start) = nullptr;
  bool has_columns = false;
  bool skips_lines = false;
  /// Whether its points have a class and a return number.
  bool is_lidar = false;
};

/// Which a format holds. The hull of collinear points has fewer than three corners, and so no area.
/// A format that has them `as_fans` takes those with area, and cuts them from their first corner.
enum class Polygons { refused, as_fans, with_area, any };
/// Where a format has the corners' coordinates.
enum class Coordinates { nowhere, in_list, in_faces };

struct MeshWriter {
  void (*write)(Output& out, const MeshFeed& mesh) = nullptr;
  Polygons polygons = Polygons::refused;
  Coordinates coordinates = Coordinates::nowhere;
  /// Whether it must give every point a z.
  bool is_solid = false;
  /// Whether it shows the mesh instead of recording it.
  bool is_picture = false;
  /// Whether it takes a mesh only as one piece.
  bool needs_whole = false;
  /// Whether it lists only the vertices in use, even without the option `compact`.
  bool is_compact = false;
  std::uint64_t most_vertices = UINT64_MAX;
  std::uint64_t most_faces = UINT64_MAX;
  /// Fails if the two counts are too much together. It may be null.
  void (*check_size)(std::uint64_t vertices, std::uint64_t triangles) = nullptr;
};

struct Format {
  std::string_view name;
  /// The first is given to outputs that we name.
  std::array<std::string_view, 2> extensions{};
  /// What every file of it starts with.
  std::array<std::string_view, 2> signatures{};
  /// Why it is not read, and the way out.
  std::string_view refusal{};
  /// Whether what we write is unfit for a terminal.
  bool is_binary = false;
  Reader reader{};
  MeshWriter mesh{};
  void (*write_raster)(Output& out, const RasterFeed& raster) = nullptr;
  /// Whether a raster is in tiles, and so may be of any size, and has a choice of encodings.
  bool is_tiled = false;
  void (*write_paths)(Output& out, const PathFeed& feed) = nullptr;
  void (*write_values)(Output& out, const ValueFeed& values) = nullptr;
};

/// The first is text.
std::span<const Format> formats();

/// What a file holds.
enum class Content { points, mesh, raster, regions, values };

/// The formats that are read, for points, or written.
std::vector<std::string_view> format_names(Content content);

/// The format of that name, or else of the path's extension; the content's first if it has none.
const Format& output_format(Content content, const std::filesystem::path& path,
                            std::string_view name);

}  // namespace naw::io
