// The features of a layer that GDAL has opened.
#pragma once

#include <functional>

#include "formats/lines/collector.hpp"
#include "formats/lines/gdal.hpp"

namespace naw::io {

class GdalLayer {
 public:
  using Handle = GdalLibrary::Handle;

  explicit GdalLayer(Handle layer) : layer_(layer) {}

  [[nodiscard]] std::string name() const { return gdal().get_layer_name(layer_); }
  [[nodiscard]] std::string geometry_column() const { return gdal().get_geometry_column(layer_); }
  /// As its header has it.
  [[nodiscard]] long long feature_count() const { return gdal().get_feature_count(layer_, 0); }
  /// By its declared type, whether it may have what the collector wants.
  [[nodiscard]] bool suits(const FeatureCollector& features) const;

  /// Hands over its system, and the features that pass. `count` numbers them, and goes on rising.
  void read(GdalSession& session, FeatureCollector& features, std::size_t& count,
            const std::function<bool(Handle feature)>& passes = {}) const;

 private:
  [[nodiscard]] CoordinateSystem system() const;

  Handle layer_;
};

/// Empty if the feature lacks that field, or a value for it.
std::string_view text_of_field(GdalLibrary::Handle feature, const char* field);

}  // namespace naw::io
