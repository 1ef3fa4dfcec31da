#include "formats/readers/layer.hpp"

#include <cmath>

#include "formats/lines/features.hpp"

namespace naw::io {

Description PointLayer::describe(const ReadOptions& options) const {
  std::uint64_t count = 0;
  bool has_z = false;
  FeatureCollector features(name, call, options.z_field, [&](const Row& point, std::size_t) {
    ++count;
    has_z = has_z || !std::isnan(point[2]);
  });
  read_features(bytes, LayerPath(path), features);
  LineFile file = std::move(features).finish();
  return {.rows = count,
          .has_z = has_z,
          .coordinate_system = std::move(file.coordinate_system),
          .warnings = std::move(file.warnings),
          .fields = std::move(file.fields)};
}

void PointLayer::read(const Description& description, Intake& intake) const {
  const std::uint64_t count = description.rows.value_or(0);
  const auto require_unchanged = [](bool is_unchanged) {
    if (!is_unchanged) refuse("it has changed while it was being read");
  };
  const auto take = [&](Row point, std::size_t feature) {
    require_unchanged(intake.rows() < count);
    if (!description.has_z) point[2] = 0;
    if (!is_finite(point) && !intake.options().skip_invalid) {
      refuse(
          "feature {}: the point ({}, {}, {}) lacks a finite coordinate; `skip_invalid` leaves "
          "such rows out",
          feature, point[0], point[1], point[2]);
    }
    intake.add(is_finite(point) ? point : skipped_row);
  };
  intake.begin(description.has_z);
  intake.expect(count);
  FeatureCollector features(name, call, intake.options().z_field, take);
  read_features(bytes, LayerPath(path), features);
  std::move(features).finish();
  require_unchanged(intake.rows() == count);
}

}  // namespace naw::io
