#include "formats/lines/collector.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "formats/ascii.hpp"
#include "runtime/control.hpp"

namespace naw::io {
namespace {

std::string shell_word(const std::string& path) {
  const auto is_plain = [](char c) {
    return is_letter(c) || is_digit(c) || std::string_view("/._-").find(c) != std::string::npos;
  };
  if (std::ranges::all_of(path, is_plain)) return path;
  std::string word = "'";
  for (const char c : unmarked(path)) word += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return word + "'";
}

bool lacks_z(const Row& point) { return std::isnan(point[2]); }

}  // namespace

FeatureCollector::FeatureCollector(std::string name, const Options& call,
                                   const std::string& z_field, TakePoint take_point)
    : name_(std::move(name)),
      call_(call),
      z_field_(lower_case(z_field)),
      take_point_(std::move(take_point)) {}

void FeatureCollector::check_room(std::size_t bytes) const {
  detail::throw_if_stopped(call_);
  if (held_bytes_ + bytes <= call_.memory_limit) return;
  throw Fault{
      ErrorCode::memory_limit,
      fmt::format("its features need more memory than the limit of {}; `memory_limit` raises it",
                  size_text(call_.memory_limit))};
}

void FeatureCollector::refuse_feature(std::string_view cause) const {
  refuse("feature {}: {}", feature_, cause);
}

std::string FeatureCollector::conversion(std::string_view flags) const {
  std::filesystem::path copy = std::filesystem::path(name_).filename();
  const bool would_clash = is_word(copy.extension().string(), ".geojson");
  copy.replace_extension(would_clash ? ".plain.geojson" : ".geojson");
  return fmt::format("convert it with: ogr2ogr -f GeoJSON {}{} {}", flags, shell_word(copy),
                     shell_word(name_));
}

void FeatureCollector::add_point(const Row& point) {
  if (wants_points()) {
    has_points_ = true;
    points_.push_back(point);
  } else {
    left_out_.add(feature_);
  }
}

void FeatureCollector::add_line(std::vector<Row> points) {
  add(std::move(points), false);
  end_polygon();
}

void FeatureCollector::add_ring(std::vector<Row> points) { add(std::move(points), true); }

void FeatureCollector::end_polygon() {
  if (!file_.lines.empty()) region_ = file_.lines.back().region + 1;
}

void FeatureCollector::add(std::vector<Row> points, bool must_close) {
  if (wants_points()) return left_out_.add(feature_);
  for (const auto& [x, y, z] : points) {
    if (!std::isfinite(x) || !std::isfinite(y) || std::isinf(z))
      refuse_feature(fmt::format("the position ({}, {}, {}) is not finite; correct it", x, y, z));
  }
  if (points.size() == 1) stubs_.add(feature_);
  if (points.size() < 2) return;
  const Row first = points.front();
  Line line{std::move(points), false, feature_, region_};
  if (must_close && !line.is_ring()) {
    line.points.push_back(first);
    open_rings_.add(feature_);
  }
  line.points.shrink_to_fit();
  // While the list of lines grows, it has room for three times as many.
  held_bytes_ += line.points.size() * sizeof(Row) + 3 * sizeof(Line);
  check_room(0);
  file_.lines.push_back(std::move(line));
}

bool FeatureCollector::add_field(std::string_view name) {
  if (z_field_.empty()) return false;
  file_.fields.add(name);
  const bool is_wanted = is_word(name, z_field_);
  if (is_wanted) file_.fields.has_z_field = true;
  return is_wanted;
}

void FeatureCollector::set_height(double z) {
  if (std::isinf(z)) refuse_feature("the value of `z_field` is not finite; correct it");
  if (!std::isnan(z)) height_ = z;
}

void FeatureCollector::set_height(std::string_view text) {
  // A dBASE table fills a number that has no value with asterisks or NULs.
  constexpr std::string_view filler(" \t\r\n*\0", 6);
  const std::size_t start = text.find_first_not_of(filler);
  if (start == text.npos) return;
  std::string digits(text.substr(start, text.find_last_not_of(filler) + 1 - start));
  if (digits.starts_with('+')) digits.erase(0, 1);
  // Before just three digits, a comma may as well group thousands.
  if (const std::size_t comma = digits.find(',');
      comma != digits.npos && comma + 4 != digits.size())
    digits[comma] = '.';
  double z = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), z);
  if (error != std::errc() || end != digits.data() + digits.size()) {
    refuse_feature(fmt::format("the value of `z_field`, {}, is not a plain number; correct it",
                               excerpt(text.substr(start))));
  }
  set_height(z);
}

void FeatureCollector::begin_feature(std::size_t feature) {
  end_feature();
  feature_ = feature;
}

void FeatureCollector::end_feature() {
  const std::span lines = std::span(file_.lines).subspan(first_line_);
  if (!height_ && (!lines.empty() || !points_.empty())) without_value_.add(feature_);
  if (std::exchange(ignores_z_, false) && !height_) height_ = skipped_row[2];
  for (Line& line : lines) {
    for (Row& point : line.points) point[2] = height_.value_or(point[2]);
    line.has_z = !std::ranges::all_of(line.points, lacks_z);
    if (line.has_z && std::ranges::any_of(line.points, lacks_z)) with_gaps_.add(feature_);
  }
  for (const auto& [x, y, z] : points_) take_point_({x, y, height_.value_or(z)}, feature_);
  first_line_ = file_.lines.size();
  points_.clear();
  height_.reset();
}

void FeatureCollector::warn(std::string_view cause) { file_.warnings.emplace_back(cause); }

void FeatureCollector::warn_of(const Tally& tally, std::string_view what) {
  if (tally.count == 0) return;
  warn(fmt::format("{}: {}, {}in feature {}", what, tally.count,
                   tally.count == 1 ? "" : "the first ", tally.first_feature));
}

LineFile FeatureCollector::finish() && {
  end_feature();
  if (wants_points()) {
    if (!has_points_ && left_out_.count > 0)
      refuse("it has only lines or polygons, and no points; give it as `breaklines`");
    warn_of(left_out_, "lines and rings are left out");
  } else {
    if (file_.lines.empty()) warn("it has no lines or polygons; check that it is the right layer");
    warn_of(left_out_, "point geometries are left out");
  }
  if (file_.fields.has_z_field) warn_of(without_value_, "features have no value for `z_field`");
  warn_of(with_gaps_, "lines lack the z of some vertices, which are draped");
  warn_of(stubs_, "lines of a single position are left out");
  warn_of(open_rings_, "rings that do not end at their start are closed");
  return std::move(file_);
}

}  // namespace naw::io
