#include "formats/source.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>

#include "formats/crs/system.hpp"
#include "formats/detect.hpp"
#include "formats/fault.hpp"
#include "formats/lines/features.hpp"
#include "formats/readers/layer.hpp"
#include "formats/sidecar.hpp"
#include "runtime/pool.hpp"

namespace naw::io {
namespace {

/// About as long to read as a point takes to triangulate.
constexpr std::size_t bytes_per_point_of_work = 64;

std::uint64_t point_file_extent(std::string_view start) {
  return holds_features(start, "") ? feature_extent(start) : binary_extent(start);
}

class CloudSink final : public PointSink {
 public:
  explicit CloudSink(bool count_is_exact) : count_is_exact_(count_is_exact) {}

  /// Makes room, in huge pages where it can: faulting in small ones costs more than filling them.
  void expect(std::uint64_t rows) override {
    points_.reserve(rows);
    detail::ask_for_huge_pages(points_.data(), rows * sizeof(Row));
    if (count_is_exact_) points_.resize(rows);
  }

  void take(std::uint64_t first_row, std::span<const Row> rows, std::size_t skipped) override {
    check_point_count(first_row + rows.size());
    skipped_ += skipped;
    if (count_is_exact_) {
      std::ranges::copy(rows, &points_[first_row]);
    } else {
      points_.insert(points_.end(), rows.begin(), rows.end());
    }
  }

  Cloud finish(const Description& file, std::vector<std::string> warnings) && {
    return {std::move(points_), file.has_z, skipped_, file.coordinate_system, std::move(warnings)};
  }

 private:
  bool count_is_exact_;
  std::vector<Row> points_;
  std::atomic<std::size_t> skipped_ = 0;
};

}  // namespace

Source::Source(const std::filesystem::path& path, ReadOptions options, const Options& call)
    : name_(input_name(path)), options_(std::move(options)) {
  naming_file(name_, [&] {
    const std::filesystem::path file = LayerPath(path).file;
    if (!is_geodatabase(file)) input_.emplace(file, point_file_extent, call);
    open(input_ ? input_->bytes() : "", path == "-" ? "" : path, call);
  });
}

Source::Source(ReadOptions options, std::string_view bytes, std::string name, const Options& call)
    : name_(std::move(name)), options_(std::move(options)) {
  naming_file(name_, [&] { open(bytes, "", call); });
}

Source::Source(std::string name, std::vector<Row> points, CoordinateSystem system)
    : name_(std::move(name)),
      description_{.rows = points.size(), .has_z = true, .coordinate_system = std::move(system)} {
  read_ = [points = std::move(points)](Intake& intake) {
    intake.begin(true);
    intake.expect(points.size());
    for (const Row& point : points) intake.add(point);
  };
}

void Source::open(std::string_view bytes, const std::filesystem::path& path, const Options& call) {
  if (!std::isfinite(options_.nodata.value_or(0))) {
    refuse_argument("`nodata` must be finite; `skip_invalid` leaves out the rows that are not");
  }
  bytes_ = bytes;
  // Whoever names the columns or the lines to skip knows the file to be a table.
  const bool is_told = !options_.format.empty() || !options_.columns.empty() || options_.skip_lines;
  if (!is_told && (extension_of(path) == ".vpc" || path.filename() == "ept.json"))
    refuse("this is a list of tiles, which only the input of a product can be");
  if (!is_told && holds_features(bytes_, path)) {
    open_layer(path, call);
  } else {
    if (!LayerPath(path).layer.empty()) refuse("this kind of file has no layers to choose from");
    const Reader& reader = detect_format(bytes_, decoded_, name_, options_).reader;
    is_lidar_ = reader.is_lidar;
    nodes_ = reader.nodes;
    if (reader.describe) description_ = reader.describe(bytes_);
    read_ = [this, &reader](Intake& intake) { reader.read(bytes_, intake); };
  }
  if (meaning_of(description_.coordinate_system).is_defined) return;
  std::vector<std::string> warnings;
  if (auto system = system_beside(LayerPath(path).file, call, warnings)) {
    description_.coordinate_system = std::move(*system);
    description_.system_is_beside = true;
  }
  add_warnings(warnings);
}

void Source::open_layer(const std::filesystem::path& path, const Options& call) {
  check_options({.name = "GIS layer"}, options_);
  const PointLayer layer{bytes_, path, name_, call};
  description_ = layer.describe(options_);
  read_ = [this, layer](Intake& intake) { layer.read(description_, intake); };
}

void Source::add_warnings(const std::vector<std::string>& causes) {
  std::vector<std::string>& warnings = description_.warnings;
  for (const std::string& cause : causes) {
    if (std::ranges::count(warnings, cause) == 0) warnings.push_back(cause);
  }
}

Warnings Source::warnings() const {
  Warnings all;
  for (const std::string& cause : description_.warnings) all.push_back({name_, cause});
  return all;
}

std::vector<Node> Source::nodes(const Options& call) const {
  if (nodes_ == nullptr || !description_.box) return {};
  return naming_file(name_, [&] { return nodes_(bytes_, call); });
}

void Source::read(PointSink& sink, const Options& call, std::span<const std::size_t> only,
                  const GroundSink* ground) {
  const std::size_t work = std::max<std::size_t>(bytes_.size() / bytes_per_point_of_work,
                                                 description_.rows.value_or(0) / 16);
  naming_file(name_, [&] {
    if (ground != nullptr && !is_lidar_) {
      refuse(
          "only LAS and LAZ have classes to tell the ground by; give a file of ground points "
          "with `ground_from`, and without `ground`");
    }
    detail::run_job(detail::resources_here(), call, work, [&](const detail::Job& job) {
      job.control().expect(0);
      Intake intake(job, options_, sink, telling_extension(name_, options_), only, ground);
      read_(intake);
      intake.finish();
      description_.rows = intake.rows();
      description_.has_z = intake.has_z();
      add_warnings(intake.warnings());
      job.control().finish();
    });
  });
}

Cloud Source::read_cloud(const Options& call, const Spelling& spelling) {
  naming_file(name_, [&] {
    description_.fields.require(options_.z_field);
    check_point_count(description_.rows.value_or(0));
  });
  CloudSink sink(description_.rows.has_value() || is_lidar_);
  read(sink, call);
  return std::move(sink).finish(description_, worded(spelling, warnings()));
}

}  // namespace naw::io
