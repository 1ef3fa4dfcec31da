// What the readers of features share. They hand over points, paths and attributes, and it makes
// sound lines of them, or else passes on the points.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "formats/fault.hpp"
#include "formats/lines.hpp"
#include "formats/row.hpp"

namespace naw::io {

/// In all of its members, a z that is missing is NaN.
class FeatureCollector {
 public:
  using TakePoint = std::function<void(const Row& point, std::size_t feature)>;

  /// With `take_point`, the points are wanted, and the lines are left out.
  FeatureCollector(std::string name, const Options& call, const std::string& z_field,
                   TakePoint take_point = {});

  [[nodiscard]] const Options& call() const { return call_; }
  [[nodiscard]] bool wants_points() const { return static_cast<bool>(take_point_); }
  /// Throws if the call is stopped, or may not hold `bytes` besides the lines so far.
  void check_room(std::size_t bytes) const;

  /// It also ends the feature before.
  void begin_feature(std::size_t feature);
  /// Fails, naming the feature.
  [[noreturn]] void refuse_feature(std::string_view cause) const;
  /// The way out for a file that only GDAL's other drivers can read.
  [[nodiscard]] std::string conversion(std::string_view flags = "") const;

  void add_point(const Row& point);
  void add_line(std::vector<Row> points);
  /// The rings up to end_polygon() are one region.
  void add_ring(std::vector<Row> points);
  void end_polygon();

  /// Notes that features have this field, and returns whether it holds their heights.
  bool add_field(std::string_view name);
  /// The value of that field, before or after the feature's geometry. Blank text is no value.
  void set_height(double z);
  void set_height(std::string_view text);
  /// The z of the feature's geometry is to be ignored.
  void set_height_unknown() { ignores_z_ = true; }

  void set_system(CoordinateSystem system) { file_.coordinate_system = std::move(system); }
  void set_may_be_in_degrees() { file_.may_be_in_degrees = true; }
  void warn(std::string_view cause);

  LineFile finish() &&;

 private:
  /// Counts an oddity, so that one warning tells of them all.
  struct Tally {
    std::size_t count = 0;
    std::size_t first_feature = 0;

    void add(std::size_t feature) {
      if (count++ == 0) first_feature = feature;
    }
  };

  void add(std::vector<Row> points, bool must_close);
  void end_feature();
  void warn_of(const Tally& tally, std::string_view what);

  std::string name_;
  const Options& call_;
  /// In lower case.
  std::string z_field_;
  TakePoint take_point_;
  LineFile file_;
  std::size_t region_ = 0;
  std::size_t held_bytes_ = 0;
  bool has_points_ = false;
  Tally left_out_, stubs_, open_rings_, without_value_, with_gaps_;

  /// These are of the feature that is being read.
  std::size_t feature_ = 0;
  std::size_t first_line_ = 0;
  std::vector<Row> points_;
  std::optional<double> height_;
  bool ignores_z_ = false;
};

}  // namespace naw::io
