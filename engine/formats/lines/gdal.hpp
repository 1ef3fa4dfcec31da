// The part of GDAL (3.2 or later) that is used.
#pragma once

#include <sys/stat.h>
#include <memory>
#include <string>
#include <vector>

#include "formats/shared_library.hpp"

namespace naw::io {

/// Its functions, as its C headers declare them.
struct GdalLibrary {
  using Handle = void*;
  using Text = const char*;
  using Texts = const char* const*;
  using ErrorHandler = void (*)(int severity, int number, Text message);
  using Fetcher = void* (*)(Text url, Texts, void*, void*, void*, void*, void*);

  SharedLibrary file{"libgdal", 28};

  void (*all_register)() = file.find("GDALAllRegister");
  void* (*calloc)(std::size_t, std::size_t) = file.find("VSICalloc");
  void (*free)(void*) = file.find("VSIFree");
  void (*destroy_texts)(char**) = file.find("CSLDestroy");
  char** (*get_thread_options)() = file.find("CPLGetThreadLocalConfigOptions");
  void (*set_thread_options)(Texts) = file.find("CPLSetThreadLocalConfigOptions");
  void (*set_thread_option)(Text, Text) = file.find("CPLSetThreadLocalConfigOption");
  void (*push_error_handler)(ErrorHandler, void*) = file.find("CPLPushErrorHandlerEx");
  void (*pop_error_handler)() = file.find("CPLPopErrorHandler");
  void* (*get_error_handler_data)() = file.find("CPLGetErrorHandlerUserData");
  int (*push_fetcher)(Fetcher, void*) = file.find("CPLHTTPPushFetchCallback");
  int (*pop_fetcher)() = file.find("CPLHTTPPopFetchCallback");
  char** (*list_files)(Text) = file.find("VSIReadDirRecursive");
  int (*stat_file)(Text, struct stat64*) = file.find("VSIStatL");
  Handle (*open_file)(Text, Text) = file.find("VSIFOpenL");
  std::size_t (*read_file)(void*, std::size_t, std::size_t, Handle) = file.find("VSIFReadL");
  int (*close_file)(Handle) = file.find("VSIFCloseL");

  Handle (*open)(Text, unsigned, Texts, Texts, Texts) = file.find("GDALOpenEx");
  void (*close)(Handle) = file.find("GDALClose");
  int (*get_layer_count)(Handle) = file.find("GDALDatasetGetLayerCount");
  Handle (*get_layer)(Handle, int) = file.find("GDALDatasetGetLayer");
  Handle (*execute_sql)(Handle, Text, Handle, Text) = file.find("GDALDatasetExecuteSQL");
  void (*release_result)(Handle, Handle) = file.find("GDALDatasetReleaseResultSet");

  Text (*get_layer_name)(Handle) = file.find("OGR_L_GetName");
  unsigned (*get_layer_type)(Handle) = file.find("OGR_L_GetGeomType");
  Text (*get_geometry_column)(Handle) = file.find("OGR_L_GetGeometryColumn");
  Handle (*get_layer_system)(Handle) = file.find("OGR_L_GetSpatialRef");
  Handle (*get_layer_definition)(Handle) = file.find("OGR_L_GetLayerDefn");
  long long (*get_feature_count)(Handle, int) = file.find("OGR_L_GetFeatureCount");
  int (*set_ignored_fields)(Handle, Texts) = file.find("OGR_L_SetIgnoredFields");
  Handle (*get_next_feature)(Handle) = file.find("OGR_L_GetNextFeature");
  Text (*get_system_name)(Handle) = file.find("OSRGetName");
  int (*export_to_wkt)(Handle, char**, Texts) = file.find("OSRExportToWktEx");

  int (*get_field_count)(Handle) = file.find("OGR_FD_GetFieldCount");
  Handle (*get_field_definition)(Handle, int) = file.find("OGR_FD_GetFieldDefn");
  Text (*get_field_name)(Handle) = file.find("OGR_Fld_GetNameRef");
  int (*get_field_type)(Handle) = file.find("OGR_Fld_GetType");

  void (*destroy_feature)(Handle) = file.find("OGR_F_Destroy");
  int (*get_field_index)(Handle, Text) = file.find("OGR_F_GetFieldIndex");
  int (*has_value)(Handle, int) = file.find("OGR_F_IsFieldSetAndNotNull");
  Text (*get_text)(Handle, int) = file.find("OGR_F_GetFieldAsString");
  double (*get_number)(Handle, int) = file.find("OGR_F_GetFieldAsDouble");
  Handle (*get_geometry)(Handle) = file.find("OGR_F_GetGeometryRef");

  unsigned (*flatten_type)(unsigned) = file.find("OGR_GT_Flatten");
  unsigned (*get_geometry_type)(Handle) = file.find("OGR_G_GetGeometryType");
  int (*is_3d)(Handle) = file.find("OGR_G_Is3D");
  int (*is_empty)(Handle) = file.find("OGR_G_IsEmpty");
  int (*has_curves)(Handle, int) = file.find("OGR_G_HasCurveGeometry");
  Handle (*get_linear_geometry)(Handle, double, char**) = file.find("OGR_G_GetLinearGeometry");
  void (*destroy_geometry)(Handle) = file.find("OGR_G_DestroyGeometry");
  int (*get_part_count)(Handle) = file.find("OGR_G_GetGeometryCount");
  Handle (*get_part)(Handle, int) = file.find("OGR_G_GetGeometryRef");
  int (*get_point_count)(Handle) = file.find("OGR_G_GetPointCount");
  int (*get_points)(Handle, void*, int, void*, int, void*, int) = file.find("OGR_G_GetPoints");
};

/// Loads it, if that has not been tried. Its functions may be called only within a GdalSession.
const GdalLibrary& gdal();

/// Something of GDAL's, with the function that destroys it.
using GdalOwner = std::unique_ptr<void, void (*)(void*)>;

/// While it lives, GDAL is silent and offline on this thread. A program that uses GDAL itself finds
/// its settings as it left them.
class GdalSession {
 public:
  /// Fails if GDAL is not installed.
  GdalSession();
  GdalSession(const GdalSession&) = delete;
  GdalSession& operator=(const GdalSession&) = delete;
  ~GdalSession();

  /// Opens a file for reading, with one of these drivers. Fails if none can.
  GdalOwner open(const std::string& path, std::vector<const char*> drivers);
  /// Fails if GDAL has reported a failure since the last call of forget_failure().
  void require_no_failure() const;
  void forget_failure() { failure_.clear(); }

 private:
  char** options_before_;
  std::string failure_;
};

}  // namespace naw::io
