// Chooses a reader: the one asked for, else by content, else by extension, else columns of text.
#include <algorithm>

#include <fmt/ranges.h>
#include <naw/io.hpp>

#include "io/ascii.hpp"
#include "io/fault.hpp"
#include "io/formats.hpp"
#include "io/input.hpp"
#include "io/readers/readers.hpp"
#include "io/text/decode.hpp"

namespace naw::io {
namespace {

struct Reader {
  /// Also its extension.
  std::string_view name;
  Cloud (*parse)(std::string_view bytes, const ReadOptions& options);
  /// Set for a format that is never text.
  std::string_view signature{};
  bool (*opens)(Opening lines) = nullptr;
  std::uint64_t (*extent)(std::string_view start) = nullptr;
  bool takes_columns = false;
  bool takes_skip_lines = false;
};

constexpr Reader readers[] = {
    {.name = "text", .parse = parse_table, .takes_columns = true, .takes_skip_lines = true},
    {.name = "las", .parse = parse_las, .signature = las_signature, .extent = las_extent},
    {.name = "ply",
     .parse = parse_ply,
     .opens = is_ply,
     .extent = ply_extent,
     .takes_columns = true},
    {.name = "pcd",
     .parse = parse_pcd,
     .opens = is_pcd,
     .extent = pcd_extent,
     .takes_columns = true},
    {.name = "npy",
     .parse = parse_npy,
     .signature = npy_signature,
     .extent = npy_extent,
     .takes_columns = true},
    {.name = "obj", .parse = parse_obj, .opens = is_obj},
    {.name = "off", .parse = parse_off, .opens = is_off},
    {.name = "stl", .parse = parse_stl, .opens = is_ascii_stl, .extent = stl_extent},
    {.name = "pts", .parse = parse_pts, .takes_columns = true, .takes_skip_lines = true},
    {.name = "ptx", .parse = parse_ptx, .opens = is_ptx},
    {.name = "qhull", .parse = parse_qhull, .opens = is_rbox},
};

template <class Test>
const Reader* find_reader(const Test& test) {
  const Reader* found = std::ranges::find_if(readers, test);
  return found == std::end(readers) ? nullptr : found;
}

const Reader* reader_named(std::string_view name) {
  return find_reader([&](const Reader& reader) { return reader.name == name; });
}

/// Null if the options leave the format open.
const Reader* demanded_reader(const ReadOptions& options) {
  const Reader* reader = reader_named(options.format);
  if (reader != nullptr || options.format.empty()) return reader;
  throw Fault{ErrorCode::invalid_argument,
              fmt::format("the input format {} is not one of {}", excerpt(options.format),
                          fmt::join(point_formats(), ", "))};
}

void refuse_foreign(std::string_view bytes) {
  constexpr std::string_view ascii_grid =
      "this is a raster and not points; convert it with 'gdal_translate -of XYZ'";
  constexpr std::pair<std::string_view, std::string_view> formats[] = {
      {"ASTM-E57", "E57 files cannot be read; convert it to LAS or PLY"},
      {"\x1f\x8b", "gzip files cannot be read; pipe it through zcat"},
      {"PK\x03\x04", "zip, .npz and spreadsheet files cannot be read; unpack it, or save as CSV"},
      {"# vtk DataFile", "VTK files cannot be read; convert it to PLY"},
      {"ncols ", ascii_grid},
      {"NCOLS ", ascii_grid}};
  for (const auto& [signature, cause] : formats) {
    if (bytes.starts_with(signature)) refuse("{}", cause);
  }
}

const Reader* reader_by_signature(std::string_view bytes) {
  const Reader* signed_reader = find_reader([&](const Reader& reader) {
    return !reader.signature.empty() && bytes.starts_with(reader.signature);
  });
  if (signed_reader != nullptr) return signed_reader;
  return is_binary_stl(bytes) ? reader_named("stl") : nullptr;
}

const Reader* reader_by_opening(std::string_view text) {
  // More than the longest header that has to be seen whole, PCD's or PTX's.
  constexpr std::size_t opening_lines = 12;
  if (text.ends_with(dos_end_of_file)) text.remove_suffix(1);
  std::vector<Cells> lines;
  for (text = text.substr(0, max_line_bytes); !text.empty() && lines.size() < opening_lines;) {
    const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    Cells words;
    if (!is_comment(line)) split(line, ' ', words);
    if (!words.empty()) lines.push_back(std::move(words));
  }
  if (lines.empty()) return nullptr;
  return find_reader([&](const Reader& reader) { return reader.opens && reader.opens(lines); });
}

const Reader& reader_by_name(std::string_view bytes, const std::string& name,
                             const ReadOptions& options) {
  const std::string extension = lower_case(std::filesystem::path(name).extension().string());
  if (extension == ".node" && options.columns.empty()) {
    refuse(
        "a .node file starts with counts and numbers its rows; say --skip-lines 1 --columns 2,3");
  }
  const Reader* reader = extension.empty() ? nullptr : reader_named(extension.substr(1));
  // A format that has a signature is believed only of a file that is cut off inside it.
  const bool believed =
      reader != nullptr && (reader->signature.empty() || reader->signature.starts_with(bytes));
  return believed ? *reader : readers[0];
}

Cloud parse_with(const Reader& reader, std::string_view bytes, const ReadOptions& options) {
  const auto check = [&](bool is_misplaced, std::string_view option) {
    if (is_misplaced) refuse("{} does not apply to the format '{}'", option, reader.name);
  };
  check(!options.columns.empty() && !reader.takes_columns, "--columns");
  check(options.skip_lines && !reader.takes_skip_lines, "--skip-lines");
  check(!options.classes.empty() && reader.name != "las", "--class, which is for LAS,");
  return reader.parse(bytes, options);
}

Cloud parse_any(std::string_view bytes, const std::string& name, const ReadOptions& options) {
  const Reader* reader = demanded_reader(options);
  const Reader* binary = reader_by_signature(bytes);
  if (binary != nullptr) return parse_with(reader ? *reader : *binary, bytes, options);
  refuse_foreign(bytes);
  std::string decoded;
  bytes = decode_text(bytes, decoded);
  if (reader == nullptr) reader = reader_by_opening(bytes);
  return parse_with(reader ? *reader : reader_by_name(bytes, name, options), bytes, options);
}

/// How far a stream that starts so may run without a line end.
std::uint64_t binary_extent(std::string_view start) {
  const Reader* reader = reader_by_signature(start);
  if (reader == nullptr) refuse_foreign(start);
  if (reader == nullptr) reader = reader_by_opening(start);
  // Binary STL cannot be told before it ends.
  if (reader == nullptr) return is_wide_text(start) ? 0 : stl_extent(start);
  return reader->extent ? reader->extent(start) : 0;
}

std::string input_name(const std::filesystem::path& path) {
  return path == "-" ? "standard input" : path.string();
}

}  // namespace

std::vector<std::string_view> point_formats() {
  std::vector<std::string_view> names;
  for (const Reader& reader : readers) names.push_back(reader.name);
  return names;
}

Cloud parse(std::string_view bytes, const std::string& name, const ReadOptions& options) {
  return naming_file(name, [&] { return parse_any(bytes, name, options); });
}

Cloud read(const std::filesystem::path& path, const ReadOptions& options) {
  const std::string name = input_name(path);
  return naming_file(name,
                     [&] { return parse_any(Input(path, binary_extent).bytes(), name, options); });
}

std::vector<Triangle> read_triangles(const std::filesystem::path& path) {
  const auto never_binary = [](std::string_view) { return std::uint64_t{0}; };
  return naming_file(input_name(path),
                     [&] { return parse_indices(Input(path, never_binary).bytes()); });
}

}  // namespace naw::io
