// Chooses a reader: by content first, and by extension for formats that have no signature.
#include <naw/io.hpp>

#include "io/ascii.hpp"
#include "io/fault.hpp"
#include "io/formats.hpp"
#include "io/input.hpp"

namespace naw::io {
namespace {

struct Reader {
  std::string_view name;
  std::string_view signature{};
  std::string_view extension{};
  /// Null for a format that is known only so that it is not misread as columns of text.
  Cloud (*parse)(std::string_view bytes, const ReadOptions& options) = nullptr;
};

constexpr Reader readers[] = {
    {.name = "LAS", .signature = "LASF", .parse = parse_las},
    {.name = "PLY", .signature = "ply\n"},
    {.name = "PLY", .signature = "ply\r"},
    {.name = "PCD", .signature = "# .PCD", .extension = ".pcd"},
    {.name = "NumPy", .signature = "\x93NUMPY"},
    {.name = "OFF", .signature = "OFF\n", .extension = ".off"},
    {.name = "OBJ", .extension = ".obj"},
    {.name = "STL", .extension = ".stl"},
    {.name = "PTX", .extension = ".ptx"},
    {.name = "E57", .signature = "ASTM-E57"},
    {.name = "gzip", .signature = "\x1f\x8b"},
    {.name = "zip or spreadsheet", .signature = "PK\x03\x04"},
};

const Reader* find_reader(std::string_view bytes, std::string_view extension) {
  for (const Reader& reader : readers) {
    if (!reader.signature.empty() && bytes.starts_with(reader.signature)) return &reader;
  }
  for (const Reader& reader : readers) {
    if (!extension.empty() && extension == reader.extension) return &reader;
  }
  return nullptr;
}

bool has_signature(std::string_view bytes) { return find_reader(bytes, {}) != nullptr; }

Cloud parse_any(std::string_view bytes, const std::string& name, const ReadOptions& options) {
  const std::string extension = lower_case(std::filesystem::path(name).extension().string());
  const Reader* reader = find_reader(bytes, extension);
  if (reader == nullptr) {
    const bool cut_las = extension == ".las" && std::string_view("LASF").starts_with(bytes);
    return cut_las ? parse_las(bytes, options) : parse_table(bytes, options);
  }
  if (reader->parse == nullptr) {
    refuse("{} files cannot be read; give columns of text, or LAS", reader->name);
  }
  return reader->parse(bytes, options);
}

std::string input_name(const std::filesystem::path& path) {
  return path == "-" ? "standard input" : path.string();
}

}  // namespace

Cloud parse(std::string_view bytes, const std::string& name, const ReadOptions& options) {
  return naming_file(name, [&] { return parse_any(bytes, name, options); });
}

Cloud read(const std::filesystem::path& path, const ReadOptions& options) {
  const std::string name = input_name(path);
  return naming_file(name,
                     [&] { return parse_any(Input(path, has_signature).bytes(), name, options); });
}

std::vector<Triangle> read_triangles(const std::filesystem::path& path) {
  return naming_file(input_name(path),
                     [&] { return parse_indices(Input(path, has_signature).bytes()); });
}

}  // namespace naw::io
