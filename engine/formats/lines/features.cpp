#include "formats/lines/features.hpp"

#include <limits>
#include <optional>

#include "formats/text/decode.hpp"
#include "runtime/float_mode.hpp"

namespace naw::io {
namespace {

/// What may stand before or between JSON texts, with the separator of a sequence of them.
constexpr std::string_view json_blanks = " \t\r\n\x1e";
constexpr std::size_t opening_bytes = 1024;

bool is_shapefile(std::string_view bytes) { return bytes.starts_with({"\0\0\x27\x0a", 4}); }

std::string_view from_first_mark(std::string_view text) {
  return text.substr(std::min(text.find_first_not_of(json_blanks), text.size()));
}

bool may_be_json(std::string_view text) { return from_first_mark(text).find_first_of("{[/") == 0; }

/// A table of points may have braces too, but no name after the first.
bool starts_json_object(std::string_view text) {
  text = from_first_mark(text);
  return text.starts_with('{') && from_first_mark(text.substr(1)).starts_with('"');
}

/// A drawing starts with the group code 0 and the word SECTION, or with a comment's code.
bool is_dxf(std::string_view opening) {
  opening = from_first_mark(opening);
  const bool has_code = opening.starts_with('0') || opening.starts_with("999");
  return has_code && opening.find("\nSECTION") != opening.npos;
}

std::optional<Container> container_of(std::string_view bytes, const std::filesystem::path& file) {
  const std::string extension = extension_of(file);
  const std::string_view opening = bytes.substr(0, opening_bytes);
  if (is_geodatabase(file)) return Container::geodatabase;
  if (bytes.starts_with("SQLite format 3")) return Container::geopackage;
  if (bytes.starts_with("PK\x03\x04")) return Container::zip;
  if (is_dxf(opening) || (extension == ".dxf" && opening.find("SECTION") != opening.npos))
    return Container::dxf;
  if (opening.find("<kml") != opening.npos && !may_be_json(opening)) return Container::kml;
  if (extension == ".kml" && opening.find('<') != opening.npos) return Container::kml;
  return {};
}

void refuse_other_binary(std::string_view bytes, const std::string& extension) {
  if (extension == ".shx" || extension == ".dbf" || extension == ".prj")
    refuse("this is only a part of a shapefile; give the .shp file");
  if (extension == ".gdbtable") refuse("this is only a part of a geodatabase; give its folder");
  if (bytes.starts_with("\x1f\x8b")) refuse("gzip files cannot be read; unpack it with gunzip");
  if (extension == ".dwg" || bytes.starts_with("AutoCAD Binary DXF"))
    refuse("DWG and binary DXF cannot be read; save it as ASCII DXF");
}

[[noreturn]] void refuse_other_text(std::string_view text, const std::string& extension,
                                    const FeatureCollector& features) {
  if (from_first_mark(text).empty()) refuse("the file is empty");
  if (extension == ".shp") refuse("it does not start as a shapefile does; copy it again");
  if (from_first_mark(text).starts_with('<'))
    refuse("GML, GPX and LandXML cannot be read; {}", features.conversion());
  refuse(
      "it starts with {}, and is not GeoJSON, a shapefile, a GeoPackage, DXF or KML; if GDAL reads "
      "it, {}",
      excerpt(text), features.conversion());
}

}  // namespace

bool holds_features(std::string_view bytes, const std::filesystem::path& name) {
  const std::filesystem::path file = LayerPath(name).file;
  const std::string extension = extension_of(file);
  std::string_view opening = bytes.substr(0, opening_bytes);
  if (opening.starts_with("\xef\xbb\xbf")) opening.remove_prefix(3);
  if (is_shapefile(bytes) || starts_json_object(opening)) return true;
  if (extension == ".geojson" && opening.find('"') != opening.npos) return true;
  const std::optional container = container_of(bytes, file);
  // Spreadsheets and NumPy's archives are zip files too.
  return container == Container::zip
             ? extension == ".zip" || extension == ".kmz" || extension == ".shz"
             : container.has_value();
}

// JSON often comes as one long line.
std::uint64_t feature_extent(std::string_view start) {
  const bool is_known = is_shapefile(start) || start.substr(0, 64).find('{') != start.npos;
  return is_known ? std::numeric_limits<std::uint64_t>::max() : 0;
}

void read_features(std::string_view bytes, const LayerPath& path, FeatureCollector& features) {
  const detail::DefaultFloatMode mode;
  const std::string extension = extension_of(path.file);
  refuse_other_binary(bytes, extension);
  if (const std::optional container = container_of(bytes, path.file))
    return read_container(*container, path, features);
  if (!path.layer.empty()) refuse("this kind of file has no layers to choose from");
  if (is_shapefile(bytes)) {
#ifdef NAW_WITH_SHAPEFILES
    return read_shapefile(bytes, path.file, features);
#else
    refuse("shapefiles need a build with NAW_WITH_SHAPEFILES; or else {}", features.conversion());
#endif
  }
  std::string storage;
  const std::string_view text = decode_text(bytes, storage);
  if (!may_be_json(text)) refuse_other_text(text, extension, features);
  read_geojson(text, features);
}

}  // namespace naw::io
