#include "formats/crs/proj.hpp"

#include <charconv>

#include <fmt/format.h>

#include "formats/crs/keys.hpp"
#include "formats/shared_library.hpp"

namespace naw::io {
namespace {

// The values of proj.h's enumerations.
constexpr int geographic_2d_type = 12, geographic_3d_type = 13, vertical_type = 14,
              projected_type = 15, compound_type = 16, bound_type = 19;
constexpr int wkt2_2019 = 2, wkt1_gdal = 4, wkt1_esri = 5;
constexpr int equivalent_in_any_axis_order = 2;
constexpr int easting_northing = 0;
constexpr int forwards = 1;

/// Its functions, as proj.h declares them, without their prefix.
struct ProjLibrary {
  using Context = void*;
  using Object = void*;
  using Text = const char*;
  using Size = std::size_t;

  SharedLibrary file{"libproj", 19};

  Context (*context_create)() = file.find("proj_context_create");
  Context (*context_destroy)(Context) = file.find("proj_context_destroy");
  int (*set_enable_network)(Context, int) = file.find("proj_context_set_enable_network");
  Text (*get_database_path)(Context) = file.find("proj_context_get_database_path");
  void (*log_func)(Context, void*, void (*)(void*, int, Text)) = file.find("proj_log_func");

  Object (*create)(Context, Text) = file.find("proj_create");
  Object (*destroy)(Object) = file.find("proj_destroy");
  int (*get_type)(Object) = file.find("proj_get_type");
  Text (*get_name)(Object) = file.find("proj_get_name");
  Text (*get_id_auth_name)(Object, int) = file.find("proj_get_id_auth_name");
  Text (*get_id_code)(Object, int) = file.find("proj_get_id_code");
  Text (*as_wkt)(Context, Object, int, const Text*) = file.find("proj_as_wkt");
  int (*is_equivalent_to)(Context, Object, Object,
                          int) = file.find("proj_is_equivalent_to_with_ctx");

  Object (*get_source_crs)(Context, Object) = file.find("proj_get_source_crs");
  Object (*get_sub_crs)(Context, Object, int) = file.find("proj_crs_get_sub_crs");
  Object (*get_datum)(Context, Object) = file.find("proj_crs_get_datum_forced");
  Object (*get_coordinate_system)(Context, Object) = file.find("proj_crs_get_coordinate_system");
  int (*get_axis_info)(Context, Object, int, Text*, Text*, Text*, double*, Text*, Text*,
                       Text*) = file.find("proj_cs_get_axis_info");

  Object (*demote_to_2d)(Context, Text, Object) = file.find("proj_crs_demote_to_2D");
  Object (*normalize)(Context, Object) = file.find("proj_normalize_for_visualization");
  Object (*alter_linear_unit)(Context, Object, Text, double, Text,
                              Text) = file.find("proj_crs_alter_cs_linear_unit");
  Object (*create_cartesian_cs)(Context, int, Text,
                                double) = file.find("proj_create_cartesian_2D_cs");
  Object (*create_projected_crs)(Context, Text, Object, Object,
                                 Object) = file.find("proj_create_projected_crs");
  Object (*create_compound_crs)(Context, Text, Object,
                                Object) = file.find("proj_create_compound_crs");

  void* (*identify)(Context, Object, Text, const Text*, int**) = file.find("proj_identify");
  int (*list_get_count)(void*) = file.find("proj_list_get_count");
  Object (*list_get)(Context, void*, int) = file.find("proj_list_get");
  void (*list_destroy)(void*) = file.find("proj_list_destroy");
  char** (*get_codes)(Context, Text, int, int) = file.find("proj_get_codes_from_database");
  void (*string_list_destroy)(char**) = file.find("proj_string_list_destroy");

  Object (*create_crs_to_crs)(Context, Object, Object, void*,
                              const Text*) = file.find("proj_create_crs_to_crs_from_pj");
  Size (*trans_generic)(Object, int, double*, Size, Size, double*, Size, Size, double*, Size, Size,
                        double*, Size, Size) = file.find("proj_trans_generic");
};

const ProjLibrary& proj() {
  static const ProjLibrary library;
  return library;
}

/// Silent and offline. Null without the library or its database.
std::shared_ptr<void> new_context() {
  if (!proj().file.is_usable()) return nullptr;
  std::shared_ptr<void> context(proj().context_create(), proj().context_destroy);
  if (!context) return nullptr;
  proj().log_func(context.get(), nullptr, [](void*, int, const char*) {});
  proj().set_enable_network(context.get(), 0);
  return proj().get_database_path(context.get()) != nullptr ? context : nullptr;
}

}  // namespace

bool has_proj() { return new_context() != nullptr; }

ProjObject::ProjObject(const std::string& definition) : context_(new_context()) {
  if (context_) *this = sibling(definition);
}

ProjObject ProjObject::sibling(const std::string& definition) const {
  return adopt(proj().create(context_.get(), definition.c_str()));
}

ProjObject ProjObject::adopt(void* object) const {
  ProjObject made;
  if (object == nullptr) return made;
  made.context_ = context_;
  made.object_ = {object, [context = context_](void* it) { proj().destroy(it); }};
  return made;
}

int ProjObject::type() const { return object_ ? proj().get_type(object_.get()) : 0; }

ProjObject ProjObject::unbound() const {
  if (type() != bound_type) return *this;
  return adopt(proj().get_source_crs(context_.get(), object_.get()));
}

ProjObject ProjObject::bound_horizontal() const {
  const ProjObject inner = unbound();
  if (inner.type() == vertical_type) return {};
  if (inner.type() != compound_type) return *this;
  return adopt(proj().get_sub_crs(context_.get(), inner.object_.get(), 0));
}

ProjObject ProjObject::horizontal() const {
  ProjObject part = bound_horizontal().unbound();
  if (part.type() != geographic_3d_type) return part;
  return adopt(proj().demote_to_2d(context_.get(), nullptr, part.object_.get()));
}

ProjObject ProjObject::vertical() const {
  ProjObject part = unbound();
  if (part.type() == compound_type)
    part = adopt(proj().get_sub_crs(context_.get(), part.object_.get(), 1)).unbound();
  return part.type() == vertical_type ? part : ProjObject();
}

ProjObject ProjObject::datum() const {
  return object_ ? adopt(proj().get_datum(context_.get(), object_.get())) : ProjObject();
}

SystemKind ProjObject::kind() const {
  if (!object_) return SystemKind::none;
  if (type() == projected_type) return SystemKind::projected;
  const bool has_angles = type() == geographic_2d_type || type() == geographic_3d_type;
  return has_angles ? SystemKind::geographic : SystemKind::other;
}

ProjObject::Axis ProjObject::first_axis() const {
  if (!object_) return {};
  const ProjObject axes = adopt(proj().get_coordinate_system(context_.get(), object_.get()));
  const char* direction = "";
  double unit = 0;
  if (axes) {
    proj().get_axis_info(context_.get(), axes.object_.get(), 0, nullptr, nullptr, &direction, &unit,
                         nullptr, nullptr, nullptr);
  }
  // The directions are constants of the library.
  return {direction, unit};
}

double ProjObject::unit() const { return first_axis().unit; }

bool ProjObject::is_depth() const { return first_axis().direction == "down"; }

unsigned ProjObject::code(std::string_view authority) const {
  const char* own_authority = object_ ? proj().get_id_auth_name(object_.get(), 0) : nullptr;
  if (own_authority == nullptr || own_authority != authority) return 0;
  const std::string_view digits = proj().get_id_code(object_.get(), 0);
  unsigned number = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), number);
  return number;
}

unsigned ProjObject::identify(const char* authority) const {
  if (!object_) return 0;
  const std::unique_ptr<void, void (*)(void*)> likeliest_first(
      proj().identify(context_.get(), object_.get(), authority, nullptr, nullptr),
      proj().list_destroy);
  const int count = likeliest_first ? proj().list_get_count(likeliest_first.get()) : 0;
  for (int i = 0; i < count; ++i) {
    const ProjObject candidate = adopt(proj().list_get(context_.get(), likeliest_first.get(), i));
    if (is_equivalent(candidate)) return candidate.code(authority);
  }
  return 0;
}

ProjObject ProjObject::east_first() const {
  const ProjObject turned = adopt(proj().normalize(context_.get(), object_.get()));
  return turned ? turned : *this;
}

bool ProjObject::is_equivalent(const ProjObject& other) const {
  if (!object_ || !other) return false;
  const auto are_equivalent = [&](const ProjObject& a, const ProjObject& b) {
    return proj().is_equivalent_to(context_.get(), a.object_.get(), b.object_.get(),
                                   equivalent_in_any_axis_order) != 0;
  };
  return are_equivalent(*this, other) || are_equivalent(east_first(), other.east_first());
}

ProjObject ProjObject::as_esri_has_it() const {
  const std::string text = wkt(wkt1_esri);
  return text.empty() ? ProjObject() : sibling(text);
}

ProjObject ProjObject::in_unit(double size) const {
  if (!object_ || same_size(size, unit())) return *this;
  const auto alter = [&](const char* name, double exact_size, const char* code) {
    return adopt(proj().alter_linear_unit(context_.get(), object_.get(), name, exact_size,
                                          code != nullptr ? "EPSG" : nullptr, code));
  };
  for (const KeyUnit& known : length_units) {
    if (same_size(size, known.size))
      return alter(known.name, known.size, std::to_string(known.code).c_str());
  }
  return alter("unknown", size, nullptr);
}

ProjObject ProjObject::projected_by(const ProjObject& projection) const {
  if (!object_ || !projection) return {};
  const ProjObject axes =
      adopt(proj().create_cartesian_cs(context_.get(), easting_northing, nullptr, 0));
  const std::string name = fmt::format("{} / {}", proj().get_name(object_.get()),
                                       proj().get_name(projection.object_.get()));
  return adopt(proj().create_projected_crs(context_.get(), name.c_str(), object_.get(),
                                           projection.object_.get(), axes.object_.get()));
}

ProjObject ProjObject::with_heights(const ProjObject& vertical) const {
  if (!object_ || !vertical) return *this;
  const std::string name = fmt::format("{} + {}", proj().get_name(object_.get()),
                                       proj().get_name(vertical.object_.get()));
  return adopt(proj().create_compound_crs(context_.get(), name.c_str(), object_.get(),
                                          vertical.object_.get()));
}

std::string ProjObject::wkt(int version) const {
  const char* const options[] = {"MULTILINE=NO", version == wkt1_gdal ? "OUTPUT_AXIS=YES" : nullptr,
                                 nullptr};
  const char* text =
      object_ ? proj().as_wkt(context_.get(), object_.get(), version, options) : nullptr;
  return text != nullptr ? text : "";
}

std::string ProjObject::wkt1() const { return wkt(wkt1_gdal); }
std::string ProjObject::wkt2() const { return wkt(wkt2_2019); }

bool ProjObject::reproject(std::span<const std::span<Row>> paths, const ProjObject& to) const {
  if (!object_ || !to) return false;
  const ProjObject way = adopt(
      proj().create_crs_to_crs(context_.get(), object_.get(), to.object_.get(), nullptr, nullptr));
  if (!way) return false;
  const ProjObject east_first_way = way.east_first();
  for (const std::span<Row> path : paths) {
    proj().trans_generic(east_first_way.object_.get(), forwards, path[0].data(), sizeof(Row),
                         path.size(), &path[0][1], sizeof(Row), path.size(), nullptr, 0, 0, nullptr,
                         0, 0);
  }
  return true;
}

ProjObject ProjObject::registered_heights(unsigned datum_code, double unit) {
  const ProjObject datum(fmt::format("urn:ogc:def:datum:EPSG::{}", datum_code));
  if (!datum) return {};
  const std::unique_ptr<char*, void (*)(char**)> codes(
      proj().get_codes(datum.context_.get(), "EPSG", vertical_type, 0), proj().string_list_destroy);
  for (char** code = codes.get(); code != nullptr && *code != nullptr; ++code) {
    ProjObject heights = datum.sibling(fmt::format("EPSG:{}", *code));
    if (heights.datum().code() == datum_code && !heights.is_depth() &&
        same_size(heights.unit(), unit))
      return heights;
  }
  return {};
}

}  // namespace naw::io
