// Point files in, mesh files out. Link naw::io. Every failure is a naw::Error that names the file.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

#include <naw/export.h>
#include <naw/error.hpp>
#include <naw/options.hpp>
#include <naw/points.hpp>
#include <naw/query.hpp>

namespace naw::io {

/// A coordinate system, as the file records it. A part that the file lacks is empty. Keys that
/// define a system count before the text, so they are left out where a LAS header overrules them.
struct CoordinateSystem {
  /// The values of GeoTIFF's tags 34735 (GeoKeyDirectory), 34736 (GeoDoubleParams) and 34737
  /// (GeoAsciiParams). The keys hold offsets into the other two, so `geo_ascii` keeps any NULs.
  std::vector<std::uint16_t> geo_keys{};
  std::vector<double> geo_doubles{};
  std::string geo_ascii{};
  /// OGC well-known text.
  std::string wkt{};
};

/// The points of a file. Later releases add more fields at the end.
struct Cloud {
  /// One entry for each of the file's rows, in order. A skipped row is all NaN.
  std::vector<std::array<double, 3>> points{};
  /// False if the file has only x and y; z is then 0.
  bool has_z = false;
  /// The skipped rows. Filters, PCD, PTX and withheld LAS points give some unasked, so set
  /// Options::skip_invalid whenever this is not 0.
  std::size_t skipped = 0;
  /// From LAS, LAZ or a GIS layer, or else from a .prj file beside the points.
  CoordinateSystem coordinate_system{};
  /// A line on each thing that is doubtful or damaged, though the points are whole.
  std::vector<std::string> warnings{};
};

enum class DecimalMark { detect, point, comma };

/// Which of a laser pulse's returns to keep. A single return is both the first and the last.
enum class Returns { all, first, last };

/// Name the fields that you set: later releases add more at the end.
struct ReadOptions {
  /// Keep a row with a missing or non-finite coordinate as NaN, instead of failing on it.
  bool skip_invalid = false;
  /// Text, PLY, PCD, NumPy: the columns of x, y and perhaps z, as names or as numbers from 1.
  std::vector<std::string> columns{};
  /// Text: the decimal mark. Once it is given, the other mark may group thousands.
  DecimalMark decimal = DecimalMark::detect;
  /// Text: the lines to ignore at the top. Once it is given, no line is taken for a count.
  std::optional<std::size_t> skip_lines{};
  /// One of point_formats(); if empty, the content decides, and then the extension.
  std::string format{};
  /// LAS: if not empty, points of any other classification are skipped rows.
  std::vector<std::uint8_t> classes{};
  /// LAS: points of these classifications are skipped rows.
  std::vector<std::uint8_t> drop_classes{};
  /// LAS: the other returns are skipped rows.
  Returns returns = Returns::all;
  /// LAS: keep the points that are flagged withheld, which the specification calls deleted.
  bool keep_withheld = false;
  /// Points with this z, as nearly as the file can hold it, are skipped rows.
  std::optional<double> nodata{};
  /// GIS layers: the attribute that holds a feature's height, in any case. In a Recipe it is also
  /// for breaklines and lakes.
  std::string z_field{};
};

/// The names of the formats that read() knows.
[[nodiscard]] NAW_API std::vector<std::string_view> point_formats();

/// Reads a point file, whose format is told by its content. "-" is standard input. Of `call`, it
/// heeds stop_token, deadline and progress.
[[nodiscard]] NAW_API Cloud read(const std::filesystem::path& path, const ReadOptions& options = {},
                                 const Options& call = {});

/// The same for a file's bytes in memory. Errors call them `name`.
[[nodiscard]] NAW_API Cloud parse(std::string_view bytes, const std::string& name,
                                  const ReadOptions& options = {}, const Options& call = {});

/// Reads index text: three zero-based rows a line. "-" is standard input.
[[nodiscard]] NAW_API std::vector<Triangle> read_triangles(const std::filesystem::path& path);

/// Rows, in order around a face.
using Polygon = std::span<const std::uint32_t>;

/// A view of what to write. Name the fields that you set: later releases add more at the end.
struct Mesh {
  std::span<const std::array<double, 3>> points{};
  std::span<const Triangle> triangles{};
  bool has_z = false;
  /// More faces, written after the triangles.
  std::span<const Polygon> polygons{};
  /// As Triangulation::neighbors(). The format "naw" needs them. If they show the surface to be
  /// closed, "svg" hides its underside.
  std::span<const Triangle> neighbors{};
};

/// Name the fields that you set: later releases add more at the end.
struct WriteOptions {
  /// A format's name, such as one of mesh_formats(); if empty, the path's extension decides.
  std::string format{};
  /// Once a stop is requested, the call soon fails with ErrorCode::cancelled.
  std::stop_token stop_token{};
  /// Called on the calling thread, once the file is written, with a line on anything that it lost.
  std::function<void(const std::string&)> warn{};
  /// Of a mesh, outlines or Voronoi cells. "geojson" and "landxml" record it, and "glb" and "dxf"
  /// heed its units. A Raster has its own.
  CoordinateSystem coordinate_system{};
};

/// The names of the formats that write() knows.
[[nodiscard]] NAW_API std::vector<std::string_view> mesh_formats();

/// The format that write() would use. Throws ErrorCode::invalid_argument if there is none.
[[nodiscard]] NAW_API std::string_view mesh_format(const std::filesystem::path& path,
                                                   const WriteOptions& options = {});

/// Writes a mesh. A file appears whole or not at all; devices, FIFOs and "-" (standard output) are
/// written directly. A closed pipe raises SIGPIPE, or throws if the process ignores that.
/// Large meshes are formatted in parallel, in the caller's TBB arena.
NAW_API void write(const std::filesystem::path& path, const Mesh& mesh,
                   const WriteOptions& options = {});

/// Writes points in the same way, as text that reads back to the same doubles.
NAW_API void write_points(const std::filesystem::path& path, const Cloud& cloud);

/// Heights on a grid. Name the fields that you set: later releases add more at the end.
struct Raster {
  Grid grid{};
  /// As from rasterize(). A cell that is naw::no_data or not finite has no data.
  std::span<const double> cells{};
  /// "tif" records it, "asc" writes it to a .prj file beside its own, and "png" heeds its units.
  CoordinateSystem coordinate_system{};
};

/// As mesh_format(), for write_raster(): "asc", or with NAW_WITH_IMAGES "tif" or "png".
[[nodiscard]] NAW_API std::string_view raster_format(const std::filesystem::path& path,
                                                     const WriteOptions& options = {});

/// As mesh_format(), for write_outlines() and write_voronoi(): "geojson", "svg" or "dxf".
[[nodiscard]] NAW_API std::string_view region_format(const std::filesystem::path& path,
                                                     const WriteOptions& options = {});

/// These three write in the same way as write().
NAW_API void write_raster(const std::filesystem::path& path, const Raster& raster,
                          const WriteOptions& options = {});
NAW_API void write_outlines(const std::filesystem::path& path,
                            std::span<const std::array<double, 3>> points,
                            std::span<const Outline> outlines, const WriteOptions& options = {});
NAW_API void write_voronoi(const std::filesystem::path& path, const Voronoi& diagram,
                           const WriteOptions& options = {});

}  // namespace naw::io
