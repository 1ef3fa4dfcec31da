// What the readers of lines share: they hand over paths, and it makes sound lines of them.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "formats/fault.hpp"
#include "formats/lines.hpp"
#include "formats/row.hpp"

namespace naw::io {

class LineCollector {
 public:
  LineCollector(std::string name, const Options& call) : name_(std::move(name)), call_(call) {}

  [[nodiscard]] const Options& call() const { return call_; }
  /// Throws if the call is stopped, or may not hold `bytes` besides the lines so far.
  void check_room(std::size_t bytes) const;

  void begin_feature(std::size_t feature) { feature_ = feature; }
  /// Fails, naming the feature.
  [[noreturn]] void refuse_feature(std::string_view cause) const;
  /// The way out for a file that only GDAL can read.
  [[nodiscard]] std::string conversion(std::string_view flags = "",
                                       std::string_view prefix = "") const;

  /// In these two, a z that is missing is NaN. The rings up to end_polygon() are one region.
  void add_line(std::vector<Row> points);
  void add_ring(std::vector<Row> points);
  void end_polygon();
  void skip_points() { points_.add(feature_); }

  void set_system(CoordinateSystem system) { file_.coordinate_system = std::move(system); }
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
  void check_positions(const std::vector<Row>& points) const;
  void warn_of(const Tally& tally, std::string_view what);

  std::string name_;
  const Options& call_;
  LineFile file_;
  std::size_t feature_ = 0;
  std::size_t region_ = 0;
  std::size_t held_bytes_ = 0;
  Tally points_, stubs_, open_rings_;
};

}  // namespace naw::io
