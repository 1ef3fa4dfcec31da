#include "pipeline/lines/fit.hpp"

#include <algorithm>
#include <cmath>

#include "formats/crs/compare.hpp"
#include "formats/crs/definition.hpp"
#include "pipeline/cloud/zones.hpp"

namespace naw::io {
namespace {

bool misses(const NamedLines& file, const Site& site) {
  const bool has_points = site.box.low[0] <= site.box.high[0];
  return has_points && !file.content.lines.empty() && !meet(file.box, site.box);
}

/// The system that the file names, or that its format and its numbers imply.
CoordinateSystem source_system_of(const NamedLines& file) {
  const auto [low, high] = file.box;
  const bool fits_degrees = low[0] >= -180 && high[0] <= 360 && low[1] >= -90 && high[1] <= 90;
  if (file.content.may_be_in_degrees && fits_degrees) return wgs84_system();
  return file.content.coordinate_system;
}

/// Null if the file is in that system already. The cause of a Fault says why it cannot be moved.
std::unique_ptr<const NamedLines> reprojected(const NamedLines& file,
                                              const CoordinateSystem& target) {
  const CoordinateSystem source = source_system_of(file);
  if (!meaning_of(source).is_defined) {
    refuse(
        "they are probably in another coordinate system, and would be reprojected if their "
        "file named it, as a .prj file does");
  }
  if (!meaning_of(target).is_defined)
    refuse("they would be reprojected if the points' coordinate system were given, with `crs`");
  const Likeness likeness = compare_systems(source, target);
  if (likeness == Likeness::same || likeness == Likeness::other_heights) return nullptr;
  if (!has_proj()) refuse("to reproject them {}", proj_is_absent);

  auto moved = std::make_unique<NamedLines>(file);
  std::vector<std::span<Row>> paths;
  for (Line& line : moved->content.lines) paths.emplace_back(line.points);
  if (!definition_of(source).horizontal.reproject(paths, definition_of(target).horizontal))
    refuse("PROJ knows no way between the two coordinate systems");
  for (const Line& line : moved->content.lines) {
    const auto is_placed = [](const Row& point) { return is_finite({point[0], point[1], 0}); };
    if (!std::ranges::all_of(line.points, is_placed))
      refuse("feature {} cannot be reprojected to the points' coordinate system", line.feature);
  }
  moved->find_box();
  return moved;
}

std::string extent_text(const Rectangle& box, const CoordinateSystem& system) {
  const std::string name = system_name(system);
  return fmt::format("({:.10g}, {:.10g}) to ({:.10g}, {:.10g}){}", box.low[0], box.low[1],
                     box.high[0], box.high[1], name.empty() ? "" : " in " + name);
}

/// Lines that meet the points are never moved: the record of their system is as likely to be wrong.
void warn_of_other_system(NamedLines& file, const CoordinateSystem& system, bool uses_heights) {
  const CoordinateSystem& own = file.content.coordinate_system;
  if (file.content.lines.empty() || !meaning_of(own).is_defined || !meaning_of(system).is_defined)
    return;
  const Likeness likeness = compare_systems(own, system);
  const bool has_heights = uses_heights && std::ranges::any_of(file.content.lines, &Line::has_z);
  if (likeness == Likeness::same || (likeness == Likeness::other_heights && !has_heights)) return;
  file.content.warnings.push_back(
      fmt::format("its coordinate system, {}, is taken to be that of the points, {}",
                  system_name(own), system_name(system)));
}

/// Reprojection leaves z as it is.
void warn_of_other_heights(NamedLines& file, const CoordinateSystem& system) {
  const CoordinateSystem& own = file.content.coordinate_system;
  if (std::ranges::none_of(file.content.lines, &Line::has_z) || !heights_differ(own, system))
    return;
  file.content.warnings.push_back(
      fmt::format("its heights, in {}, are not converted to those of the points, in {}; `drape` "
                  "ignores them",
                  system_name(own), system_name(system)));
}

/// How many equal pieces a segment needs, so that none is longer than `step`.
double steps_between(const Row& a, const Row& b, double step) {
  return std::max(1.0, std::ceil(std::hypot(b[0] - a[0], b[1] - a[1]) / step));
}

/// The vertices are measured from the lesser end, so that lines which share a segment share them.
void add_steps(Line& line, double step) {
  std::vector<Row> points = {line.points[0]};
  for (std::size_t end = 1; end < line.points.size(); ++end) {
    const Row &from = line.points[end - 1], &to = line.points[end];
    const bool is_reversed = xy_of(to) < xy_of(from);
    const Row &a = is_reversed ? to : from, &b = is_reversed ? from : to;
    const auto count = static_cast<std::size_t>(steps_between(a, b, step));
    for (std::size_t i = 1; i < count; ++i) {
      const double share =
          static_cast<double>(is_reversed ? count - i : i) / static_cast<double>(count);
      points.push_back({std::lerp(a[0], b[0], share), std::lerp(a[1], b[1], share),
                        std::isnan(a[2] + b[2]) ? skipped_row[2] : std::lerp(a[2], b[2], share)});
    }
    points.push_back(to);
  }
  line.points = std::move(points);
}

void add_steps(LineFiles& files, const Context& context) {
  const double step = context.recipe.line_step;
  std::vector<Line*> lines;
  double segments = 0;
  for (auto* group : {&files.lakes, &files.breaklines}) {
    for (NamedLines& file : *group) {
      for (Line& line : file.content.lines) lines.push_back(&line);
    }
  }
  for (const Line* line : lines) {
    for (std::size_t end = 1; end < line->points.size(); ++end)
      segments += steps_between(line->points[end - 1], line->points[end], step);
  }
  if (segments > max_points)
    refuse_argument("`line_step` would make {:.3g} segments; give a larger one", segments);
  context.memory.require(static_cast<std::uint64_t>(segments) * bytes_per_forced_segment,
                         fmt::format("holding the {:.0f} segments of `line_step`", segments));
  for (Line* line : lines) add_steps(*line, step);
}

}  // namespace

Reprojection::Reprojection(const LineFiles& sources, const CoordinateSystem& target) {
  for (const NamedLines* file : sources.all()) {
    files.emplace_back();
    obstacles.emplace_back();
    try {
      if (!file->content.lines.empty()) files.back() = reprojected(*file, target);
    } catch (const Fault& fault) {
      obstacles.back() = fault.cause;
    }
  }
}

bool any_misses(const LineFiles& files, const Site& site) {
  return std::ranges::any_of(files.all(), [&](const auto* file) { return misses(*file, site); });
}

std::vector<Placement> place_files(const LineFiles& files, const Reprojection* reprojection,
                                   const Site& site) {
  const std::vector<const NamedLines*> all = files.all();
  std::vector<Placement> placements(all.size(), Placement::as_it_is);
  for (std::size_t f = 0; f < all.size(); ++f) {
    if (!misses(*all[f], site)) continue;
    const NamedLines* moved = reprojection->files[f].get();
    const bool is_met = moved != nullptr && !misses(*moved, site);
    placements[f] = is_met ? Placement::reprojected : Placement::away;
    // A tile can do without lines that are elsewhere, but not without those that may be its own.
    const std::string& obstacle = reprojection->obstacles[f];
    const bool is_stuck = !obstacle.empty() && meaning_of(site.system).is_defined &&
                          meaning_of(source_system_of(*all[f])).is_defined && !has_proj();
    if (is_met || (site.is_tile && !is_stuck)) continue;
    const std::string reason =
        moved != nullptr ? "even reprojected, they are from " + extent_text(moved->box, {})
                         : obstacle;
    naming_file(all[f]->name, [&] {
      refuse("its lines, from {}, miss the points, from {}; {}",
             extent_text(all[f]->box, all[f]->content.coordinate_system),
             extent_text(site.box, site.system),
             reason.empty() ? "check that it is the right file" : reason);
    });
  }
  return placements;
}

LineFiles fitted_files(const LineFiles& files, const Reprojection* reprojection,
                       std::span<const Placement> placements, const Site& site,
                       const Context& context) {
  LineFiles fitted;
  fitted.segments = files.segments;
  std::size_t next = 0;
  for (const auto group : {&LineFiles::lakes, &LineFiles::breaklines, &LineFiles::clips}) {
    const bool is_clip = group == &LineFiles::clips;
    for (const NamedLines& file : files.*group) {
      const std::size_t f = next++;
      if (placements[f] == Placement::away && !is_clip) continue;
      const bool is_moved = placements[f] == Placement::reprojected;
      (fitted.*group).push_back(is_moved ? *reprojection->files[f] : file);
      if (is_moved && !is_clip) warn_of_other_heights((fitted.*group).back(), site.system);
      if (placements[f] == Placement::as_it_is)
        warn_of_other_system((fitted.*group).back(), site.system, !is_clip);
    }
  }
  if (context.recipe.line_step > 0) add_steps(fitted, context);
  return fitted;
}

void UnmetLines::add_tile(const std::vector<std::string>& away) {
  if (!files_) files_ = away;
  std::erase_if(*files_,
                [&](const std::string& file) { return std::ranges::count(away, file) == 0; });
}

Warnings UnmetLines::warnings() const {
  Warnings found;
  for (const std::string& file : files_.value_or(std::vector<std::string>()))
    found.push_back(
        {file, "its lines meet none of the tiles; check it, and its coordinate system"});
  return found;
}

}  // namespace naw::io
