#include "formats/formats.hpp"

#include <algorithm>

#include <fmt/ranges.h>

#include "formats/ascii.hpp"
#include "formats/fault.hpp"

namespace naw::io {
namespace {

constexpr Reader las_reader = {.read = read_las,
                               .describe = describe_las,
                               .nodes = las_nodes,
                               .extent = las_extent,
                               .is_lidar = true};

// Where two rows would do, the earlier one wins.
constexpr Format table[] = {
    {.name = "text",
     .extensions = {".txt"},
     .reader = {.read = read_table, .has_columns = true, .skips_lines = true},
     .mesh = {.write = write_indices, .polygons = Polygons::any},
     .write_values = write_text_values},
    {.name = "las", .extensions = {".las"}, .signatures = {las_signature}, .reader = las_reader},
    {.name = "laz", .extensions = {".laz"}, .signatures = {las_signature}, .reader = las_reader},
    {.name = "ply",
     .extensions = {".ply"},
     .is_binary = true,
     .reader = {.read = read_ply, .opens = is_ply, .extent = ply_extent, .has_columns = true},
     .mesh = {.write = write_ply,
              .polygons = Polygons::with_area,
              .coordinates = Coordinates::in_list,
              .is_solid = true,
              .most_vertices = INT32_MAX}},
    {.name = "pcd",
     .extensions = {".pcd"},
     .reader = {.read = read_pcd, .opens = is_pcd, .extent = pcd_extent, .has_columns = true}},
    {.name = "npy",
     .extensions = {".npy"},
     .signatures = {npy_signature},
     .is_binary = true,
     .reader = {.read = read_npy, .extent = npy_extent, .has_columns = true},
     .mesh = {.write = write_npy, .most_vertices = INT32_MAX},
     .write_values = write_npy_values},
    {.name = "obj",
     .extensions = {".obj"},
     .reader = {.read = read_obj, .opens = is_obj},
     .mesh = {.write = write_obj,
              .polygons = Polygons::with_area,
              .coordinates = Coordinates::in_list,
              .is_solid = true}},
    {.name = "off",
     .extensions = {".off"},
     .reader = {.read = read_off, .opens = is_off},
     .mesh = {.write = write_off,
              .polygons = Polygons::with_area,
              .coordinates = Coordinates::in_list,
              .is_solid = true}},
    {.name = "stl",
     .extensions = {".stl"},
     .is_binary = true,
     .reader = {.read = read_stl, .opens = is_ascii_stl, .extent = stl_extent},
     .mesh = {.write = write_stl,
              .coordinates = Coordinates::in_faces,
              .is_solid = true,
              .most_faces = UINT32_MAX}},
    {.name = "stl-ascii",
     .extensions = {".stl"},
     .mesh = {.write = write_stl_ascii, .coordinates = Coordinates::in_faces, .is_solid = true}},
    {.name = "pts",
     .extensions = {".pts"},
     .reader = {.read = read_pts, .has_columns = true, .skips_lines = true}},
    {.name = "ptx", .extensions = {".ptx"}, .reader = {.read = read_ptx, .opens = is_ptx}},
    {.name = "qhull", .extensions = {".qhull"}, .reader = {.read = read_qhull, .opens = is_rbox}},
    {.name = "geojson",
     .extensions = {".geojson"},
     .mesh = {.write = write_geojson,
              .polygons = Polygons::with_area,
              .coordinates = Coordinates::in_faces},
     .write_paths = write_geojson_paths},
    {.name = "svg",
     .extensions = {".svg"},
     .mesh = {.write = write_svg,
              .polygons = Polygons::any,
              .coordinates = Coordinates::in_faces,
              .is_picture = true,
              .needs_whole = true},
     .write_paths = write_svg_paths},
    {.name = "naw", .extensions = {".naw"}, .mesh = {.write = write_naw, .needs_whole = true}},
    {.name = "glb",
     .extensions = {".glb"},
     .is_binary = true,
     .mesh = {.write = write_glb,
              .polygons = Polygons::as_fans,
              .coordinates = Coordinates::in_list,
              .is_solid = true,
              .is_compact = true,
              .check_size = check_glb_size}},
    {.name = "landxml",
     .extensions = {".xml"},
     .mesh = {.write = write_landxml,
              .polygons = Polygons::as_fans,
              .coordinates = Coordinates::in_list,
              .is_solid = true,
              .is_compact = true}},
    {.name = "dxf",
     .extensions = {".dxf"},
     .mesh = {.write = write_dxf,
              .polygons = Polygons::as_fans,
              .coordinates = Coordinates::in_faces,
              .is_solid = true},
     .write_paths = write_dxf_paths},
    {.name = "asc",
     .extensions = {".asc"},
     .signatures = {"ncols ", "NCOLS "},
     .refusal = "this is a raster and not points; convert it with 'gdal_translate -of XYZ'",
     .write_raster = write_ascii_grid},
#ifdef NAW_WITH_IMAGES
    {.name = "tif",
     .extensions = {".tif", ".tiff"},
     .is_binary = true,
     .write_raster = write_geotiff,
     .is_tiled = true},
    {.name = "png", .extensions = {".png"}, .is_binary = true, .write_raster = write_hillshade},
#endif
    {.name = "node",
     .extensions = {".node"},
     .refusal = "a .node file starts with counts and numbers its rows; say `skip_lines=1` and "
                "`columns=2,3`"},
    {.name = "e57",
     .signatures = {"ASTM-E57"},
     .refusal = "E57 files cannot be read; convert it to LAS or PLY"},
    {.name = "gzip",
     .signatures = {"\x1f\x8b"},
     .refusal = "gzip files cannot be read; pipe it through zcat"},
    {.name = "zip",
     .signatures = {"PK\x03\x04"},
     .refusal = "zip, .npz and spreadsheet files cannot be read; unpack it, or save as CSV"},
    {.name = "vtk",
     .signatures = {"# vtk DataFile"},
     .refusal = "VTK files cannot be read; convert it to PLY"},
};

bool holds(const Format& format, Content content) {
  switch (content) {
    case Content::points:
      return format.reader.read != nullptr;
    case Content::mesh:
      return format.mesh.write != nullptr;
    case Content::raster:
      return format.write_raster != nullptr;
    case Content::values:
      return format.write_values != nullptr;
    default:
      return format.write_paths != nullptr;
  }
}

/// An extension is a name too, with or without its dot.
bool is_called(const Format& format, const std::string& key) {
  return key == format.name ||
         std::ranges::count(format.extensions, key.starts_with('.') ? key : '.' + key) > 0;
}

}  // namespace

std::span<const Format> formats() { return table; }

std::vector<std::string_view> format_names(Content content) {
  std::vector<std::string_view> names;
  for (const Format& format : table) {
    if (holds(format, content)) names.push_back(format.name);
  }
  return names;
}

const Format& output_format(Content content, const std::filesystem::path& path,
                            std::string_view name) {
  const std::string key = lower_case(name.empty() ? path.extension().native() : name);
  for (const Format& format : table) {
    if (holds(format, content) && (key.empty() || is_called(format, key))) return format;
  }
#ifdef NAW_WITH_IMAGES
  constexpr std::string_view more;
#else
  const std::string_view more =
      content == Content::raster ? "; tif and png need a build with NAW_WITH_IMAGES" : "";
#endif
  throw Fault{.code = ErrorCode::invalid_argument,
              .cause = fmt::format("{} is not an output format; give `format`, one of {}{}",
                                   excerpt(key), fmt::join(format_names(content), ", "), more),
              .file = output_name(path)};
}

}  // namespace naw::io
