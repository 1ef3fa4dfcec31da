#include "formats/lines/collector.hpp"

#include <algorithm>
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

}  // namespace

void LineCollector::check_room(std::size_t bytes) const {
  detail::throw_if_stopped(call_);
  if (held_bytes_ + bytes <= call_.memory_limit) return;
  throw Fault{
      ErrorCode::memory_limit,
      fmt::format("its lines need more memory than the limit of {}; `memory_limit` raises it",
                  size_text(call_.memory_limit))};
}

void LineCollector::refuse_feature(std::string_view cause) const {
  refuse("feature {}: {}", feature_, cause);
}

std::string LineCollector::conversion(std::string_view flags, std::string_view prefix) const {
  std::filesystem::path copy = std::filesystem::path(name_).filename();
  const bool would_clash = is_word(copy.extension().string(), ".geojson");
  copy.replace_extension(would_clash ? ".plain.geojson" : ".geojson");
  return fmt::format("convert it with: ogr2ogr -f GeoJSON {}{} {}", flags, shell_word(copy),
                     shell_word(std::string(prefix) + name_));
}

void LineCollector::add_line(std::vector<Row> points) {
  add(std::move(points), false);
  end_polygon();
}

void LineCollector::add_ring(std::vector<Row> points) { add(std::move(points), true); }

void LineCollector::end_polygon() {
  if (!file_.lines.empty()) region_ = file_.lines.back().region + 1;
}

void LineCollector::check_positions(const std::vector<Row>& points) const {
  for (const auto& [x, y, z] : points) {
    if (!std::isfinite(x) || !std::isfinite(y) || std::isinf(z)) {
      refuse_feature(fmt::format("the position ({}, {}, {}) is not finite; correct it", x, y, z));
    }
  }
  const auto lacks_z = [](const Row& point) { return std::isnan(point[2]); };
  const auto flat = std::ranges::find_if(points, lacks_z);
  if (flat == points.end() || std::ranges::all_of(points, lacks_z)) return;
  refuse_feature(
      fmt::format("the position ({}, {}) has no z, but others of its line do; give z to all of "
                  "them, or to none",
                  (*flat)[0], (*flat)[1]));
}

void LineCollector::add(std::vector<Row> points, bool must_close) {
  check_positions(points);
  if (points.size() == 1) stubs_.add(feature_);
  if (points.size() < 2) return;
  const Row first = points.front();
  Line line{std::move(points), !std::isnan(first[2]), feature_, region_};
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

void LineCollector::warn(std::string_view cause) { file_.warnings.emplace_back(cause); }

void LineCollector::warn_of(const Tally& tally, std::string_view what) {
  if (tally.count == 0) return;
  warn(fmt::format("{}: {}, {}in feature {}", what, tally.count,
                   tally.count == 1 ? "" : "the first ", tally.first_feature));
}

LineFile LineCollector::finish() && {
  if (file_.lines.empty()) warn("it has no lines or polygons; check that it is the right layer");
  warn_of(points_, "point geometries are left out");
  warn_of(stubs_, "lines of a single position are left out");
  warn_of(open_rings_, "rings that do not end at their start are closed");
  return std::move(file_);
}

}  // namespace naw::io
