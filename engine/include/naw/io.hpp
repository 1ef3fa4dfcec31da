// Point files in, mesh files out. Link naw::io. Every failure is a naw::Error that names the file.
#pragma once

#include <array>
#include <cstddef>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <naw/export.h>
#include <naw/error.hpp>
#include <naw/points.hpp>

namespace naw::io {

/// The points of a file. Later releases add more fields at the end.
struct Cloud {
  /// One entry for each of the file's rows, in order. A skipped row is all NaN.
  std::vector<std::array<double, 3>> points{};
  /// False if the file has only x and y; z is then 0.
  bool has_z = false;
};

enum class DecimalMark { detect, point, comma };

/// Name the fields that you set: later releases add more at the end.
struct ReadOptions {
  /// Keep a row with a missing or non-finite coordinate as NaN, instead of failing on it.
  bool skip_invalid = false;
  /// Text: the columns of x, y and perhaps z, as header names or as numbers counted from 1.
  std::vector<std::string> columns{};
  /// Text: the decimal mark. Once it is given, the other mark may group thousands.
  DecimalMark decimal = DecimalMark::detect;
  /// Text: the lines to ignore at the top. Once it is given, no line is taken for a count.
  std::optional<std::size_t> skip_lines{};
};

/// Reads a point file, whose format is told by its content. "-" is standard input.
[[nodiscard]] NAW_API Cloud read(const std::filesystem::path& path,
                                 const ReadOptions& options = {});

/// The same for a file's bytes in memory. Errors call them `name`.
[[nodiscard]] NAW_API Cloud parse(std::string_view bytes, const std::string& name,
                                  const ReadOptions& options = {});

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
};

/// Name the fields that you set: later releases add more at the end.
struct WriteOptions {
  /// One of mesh_formats(); if empty, the path's extension decides.
  std::string format{};
};

/// The names of the formats that write() knows.
[[nodiscard]] NAW_API std::vector<std::string_view> mesh_formats();

/// The format that write() would use. Throws ErrorCode::invalid_argument if there is none.
[[nodiscard]] NAW_API std::string_view mesh_format(const std::filesystem::path& path,
                                                   const WriteOptions& options = {});

/// Writes a mesh. A file appears whole or not at all; devices, FIFOs and "-" (standard output) are
/// written directly. A closed pipe raises SIGPIPE, or throws if the process ignores that.
NAW_API void write(const std::filesystem::path& path, const Mesh& mesh,
                   const WriteOptions& options = {});

/// Writes points in the same way, as text that reads back to the same doubles.
NAW_API void write_points(const std::filesystem::path& path, const Cloud& cloud);

}  // namespace naw::io
