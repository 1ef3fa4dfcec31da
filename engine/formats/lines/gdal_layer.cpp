#include "formats/lines/gdal_layer.hpp"

#include <optional>

namespace naw::io {
namespace {

using Handle = GdalLibrary::Handle;

// The values of GDAL's enumerations.
constexpr unsigned any_geometry = 0, point_geometry = 1, line_geometry = 2, polygon_geometry = 3,
                   multipoint_geometry = 4, geometry_collection = 7, triangle_geometry = 17,
                   no_geometry = 100;
constexpr int real_field = 2;

std::vector<Row> vertices_of_geometry(Handle geometry, const FeatureCollector& features) {
  const auto count = static_cast<std::size_t>(gdal().get_point_count(geometry));
  // GDAL holds them too.
  features.check_room(2 * count * sizeof(Row));
  std::vector<Row> rows(count, skipped_row);
  if (rows.empty()) return rows;
  double* const z = gdal().is_3d(geometry) != 0 ? &rows[0][2] : nullptr;
  constexpr int stride = sizeof(Row);
  gdal().get_points(geometry, rows[0].data(), stride, &rows[0][1], stride, z, stride);
  return rows;
}

/// It has no curves.
void add_geometry(Handle whole, FeatureCollector& features) {
  std::vector<Handle> to_add = {whole};
  while (!to_add.empty()) {
    Handle geometry = to_add.back();
    to_add.pop_back();
    if (gdal().is_empty(geometry) != 0) continue;
    const unsigned type = gdal().flatten_type(gdal().get_geometry_type(geometry));
    if (type == point_geometry) {
      for (const Row& point : vertices_of_geometry(geometry, features)) features.add_point(point);
    } else if (type == line_geometry) {
      features.add_line(vertices_of_geometry(geometry, features));
    } else if (type == polygon_geometry || type == triangle_geometry) {
      for (int ring = 0; ring < gdal().get_part_count(geometry); ++ring)
        features.add_ring(vertices_of_geometry(gdal().get_part(geometry, ring), features));
      features.end_polygon();
    } else {
      for (int part = gdal().get_part_count(geometry); part-- > 0;)
        to_add.push_back(gdal().get_part(geometry, part));
    }
  }
}

/// Arcs become chords of at most 4 degrees, which is GDAL's default.
void add_straightened(Handle geometry, FeatureCollector& features) {
  if (gdal().has_curves(geometry, 0) == 0) return add_geometry(geometry, features);
  const GdalOwner straight(gdal().get_linear_geometry(geometry, 0, nullptr),
                           gdal().destroy_geometry);
  if (!straight) features.refuse_feature("its curves cannot be turned into lines");
  add_geometry(straight.get(), features);
}

struct HeightField {
  int index;
  /// GDAL's text for a real number is rounded.
  bool is_real;
};

std::optional<HeightField> find_z_field(Handle layer, FeatureCollector& features) {
  std::optional<HeightField> found;
  Handle definition = gdal().get_layer_definition(layer);
  for (int index = 0; index < gdal().get_field_count(definition); ++index) {
    Handle field = gdal().get_field_definition(definition, index);
    if (features.add_field(gdal().get_field_name(field)) && !found)
      found = {index, gdal().get_field_type(field) == real_field};
  }
  return found;
}

/// An attribute may be far larger than the geometry, such as a photograph.
void ignore_other_fields(Handle layer, const std::optional<HeightField>& z_field) {
  Handle definition = gdal().get_layer_definition(layer);
  std::vector<const char*> names;
  for (int index = 0; index < gdal().get_field_count(definition); ++index) {
    if (!z_field || index != z_field->index)
      names.push_back(gdal().get_field_name(gdal().get_field_definition(definition, index)));
  }
  names.push_back(nullptr);
  gdal().set_ignored_fields(layer, names.data());
}

}  // namespace

std::string_view text_of_field(Handle feature, const char* field) {
  const int index = gdal().get_field_index(feature, field);
  return index < 0 ? "" : gdal().get_text(feature, index);
}

bool GdalLayer::suits(const FeatureCollector& features) const {
  const unsigned type = gdal().flatten_type(gdal().get_layer_type(layer_));
  if (type == no_geometry) return false;
  if (type == any_geometry || type == geometry_collection) return true;
  return features.wants_points() == (type == point_geometry || type == multipoint_geometry);
}

CoordinateSystem GdalLayer::system() const {
  Handle system = gdal().get_layer_system(layer_);
  const char* system_name = system == nullptr ? nullptr : gdal().get_system_name(system);
  // A GeoPackage must name a system, and has two that stand for none.
  if (system_name == nullptr || std::string_view(system_name).starts_with("Undefined")) return {};
  for (const char* version : {"FORMAT=WKT1", "FORMAT=WKT2"}) {
    const char* const options[] = {version, nullptr};
    char* text = nullptr;
    const int error = gdal().export_to_wkt(system, &text, options);
    const GdalOwner owner(text, gdal().free);
    if (error == 0) return {.wkt = text};
  }
  return {};
}

void GdalLayer::read(GdalSession& session, FeatureCollector& features, std::size_t& count,
                     const std::function<bool(Handle)>& passes) const {
  features.set_system(system());
  const std::optional<HeightField> z_field = find_z_field(layer_, features);
  if (!passes) ignore_other_fields(layer_, z_field);
  session.forget_failure();
  for (;;) {
    features.check_room(0);
    const GdalOwner feature(gdal().get_next_feature(layer_), gdal().destroy_feature);
    session.require_no_failure();
    if (!feature) return;
    features.begin_feature(count++);
    Handle geometry = gdal().get_geometry(feature.get());
    if (geometry == nullptr || (passes && !passes(feature.get()))) continue;
    add_straightened(geometry, features);
    if (!z_field || gdal().has_value(feature.get(), z_field->index) == 0) continue;
    if (z_field->is_real) {
      features.set_height(gdal().get_number(feature.get(), z_field->index));
    } else {
      features.set_height(gdal().get_text(feature.get(), z_field->index));
    }
  }
}

}  // namespace naw::io
