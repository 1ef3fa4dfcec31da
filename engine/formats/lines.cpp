// Tells the format of a file of lines.
#include "formats/lines.hpp"

#include <limits>

#include "formats/ascii.hpp"
#include "formats/input.hpp"
#include "formats/lines/readers.hpp"
#include "formats/text/decode.hpp"
#include "runtime/float_mode.hpp"

namespace naw::io {
namespace {

bool is_shapefile(std::string_view bytes) { return bytes.starts_with({"\0\0\x27\x0a", 4}); }

/// The first character that is not blank, nor the separator of a sequence of JSON texts.
char first_mark(std::string_view text) {
  const std::size_t at = text.find_first_not_of(" \t\r\n\x1e");
  return at == text.npos ? ' ' : text[at];
}

bool is_json(std::string_view text) {
  const char mark = first_mark(text);
  return mark == '{' || mark == '[' || mark == '/';
}

/// JSON often comes as one long line.
std::uint64_t unlimited_if_lines(std::string_view start) {
  const bool is_known = is_shapefile(start) || start.substr(0, 64).find('{') != start.npos;
  return is_known ? std::numeric_limits<std::uint64_t>::max() : 0;
}

void refuse_other_binary(std::string_view bytes, const std::string& extension,
                         const LineCollector& lines) {
  if (extension == ".shx" || extension == ".dbf" || extension == ".prj") {
    refuse("this is only a part of a shapefile; give the .shp file");
  }
  if (bytes.starts_with("SQLite format 3")) {
    refuse("GeoPackage cannot be read; naming a layer last if it has several, {}",
           lines.conversion());
  }
  if (bytes.starts_with("PK\x03\x04")) {
    refuse("zip and KMZ files cannot be read; unpack it, or {}", lines.conversion("", "/vsizip/"));
  }
  if (bytes.starts_with("\x1f\x8b")) refuse("gzip files cannot be read; unpack it with gunzip");
  if (extension == ".dwg") refuse("DWG cannot be read; save it as DXF, for ogr2ogr to convert");
}

[[noreturn]] void refuse_other_text(std::string_view text, const std::string& extension,
                                    const LineCollector& lines) {
  constexpr std::size_t opening_bytes = 64;
  if (first_mark(text) == ' ') refuse("the file is empty");
  if (extension == ".shp") refuse("it does not start as a shapefile does; copy it again");
  if (extension == ".dxf" || text.substr(0, opening_bytes).find("SECTION") != text.npos) {
    refuse("DXF cannot be read; {}", lines.conversion());
  }
  if (first_mark(text) == '<') refuse("KML, GML and GPX cannot be read; {}", lines.conversion());
  refuse("it starts with {}, and is neither GeoJSON nor a shapefile; if GDAL reads it, {}",
         excerpt(text), lines.conversion());
}

}  // namespace

LineFile parse_lines(std::string_view bytes, const std::filesystem::path& path,
                     const Options& call) {
  return naming_file(input_name(path), [&] {
    const detail::DefaultFloatMode mode;
    LineCollector lines(input_name(path), call);
    const std::string extension = lower_case(path.extension().string());
    refuse_other_binary(bytes, extension, lines);
    if (is_shapefile(bytes)) {
#ifdef NAW_WITH_SHAPEFILES
      read_shapefile_lines(bytes, path, lines);
#else
      refuse("shapefiles need a build with NAW_WITH_SHAPEFILES; or else {}", lines.conversion());
#endif
    } else {
      std::string storage;
      const std::string_view text = decode_text(bytes, storage);
      if (!is_json(text)) refuse_other_text(text, extension, lines);
      read_geojson_lines(text, lines);
    }
    return std::move(lines).finish();
  });
}

LineFile read_lines(const std::filesystem::path& path, const Options& call) {
  return naming_file(input_name(path), [&] {
    return parse_lines(Input(path, unlimited_if_lines, call).bytes(), path, call);
  });
}

}  // namespace naw::io
