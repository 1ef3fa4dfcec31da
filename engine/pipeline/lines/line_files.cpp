#include "pipeline/lines/line_files.hpp"

#include <algorithm>

#include "formats/crs/system.hpp"
#include "formats/input.hpp"
#include "pipeline/cloud/zones.hpp"

namespace naw::io {
namespace {

void require_rings(const NamedLines& file, std::string_view option) {
  for (const Line& line : file.content.lines) {
    if (line.is_ring()) continue;
    naming_file(file.name, [&] {
      refuse("feature {}: this is an open line, and {} takes polygons; close it", line.feature,
             option);
    });
  }
}

std::size_t segment_count(const std::vector<NamedLines>& files) {
  std::size_t count = 0;
  for (const NamedLines& file : files) {
    for (const Line& line : file.content.lines) count += line.points.size() - 1;
  }
  return count;
}

Rectangle box_around(const LineFile& file) {
  auto box = Rectangle::empty();
  for (const Line& line : file.lines) {
    for (const auto& [x, y, z] : line.points) box = box.joined({{x, y}, {x, y}});
  }
  return box;
}

std::string extent_text(const Rectangle& box, const CoordinateSystem& system) {
  const std::string name = system_name(system);
  return fmt::format("({:.10g}, {:.10g}) to ({:.10g}, {:.10g}){}", box.low[0], box.low[1],
                     box.high[0], box.high[1], name.empty() ? "" : " in " + name);
}

}  // namespace

LineFiles::LineFiles(const Context& context) {
  const Recipe& recipe = context.recipe;
  Options call = context.stages.quiet();
  call.memory_limit = context.memory.ceiling();
  if (!recipe.segments.empty()) segments.emplace(recipe.segments, call);
  const auto read = [&](const std::vector<std::filesystem::path>& paths) {
    std::vector<NamedLines> files;
    for (const std::filesystem::path& path : paths)
      files.push_back({input_name(path), read_lines(path, call)});
    return files;
  };
  lakes = read(recipe.lakes);
  clips = read(recipe.clip);
  breaklines = read(recipe.breaklines);
  for (const NamedLines& file : lakes) require_rings(file, "`lakes`");
  for (const NamedLines& file : clips) {
    require_rings(file, "`clip`");
    if (file.content.lines.empty())
      naming_file(file.name, [] { refuse("there is no polygon to clip to"); });
  }
}

std::vector<const NamedLines*> LineFiles::all() const {
  std::vector<const NamedLines*> files;
  for (const auto* group : {&lakes, &breaklines, &clips}) {
    for (const NamedLines& file : *group) files.push_back(&file);
  }
  return files;
}

std::size_t LineFiles::forced_segment_count() const {
  return (segments ? segments->size() : 0) + segment_count(lakes) + segment_count(breaklines);
}

std::size_t LineFiles::clip_segment_count() const { return segment_count(clips); }

const NamedLines* LineFiles::first_to_drape() const {
  for (const auto* group : {&lakes, &breaklines}) {
    for (const NamedLines& file : *group) {
      if (!std::ranges::all_of(file.content.lines, &Line::has_z)) return &file;
    }
  }
  return nullptr;
}

void LineFiles::require_near(const Rectangle& points, const CoordinateSystem& system) const {
  if (points.low[0] > points.high[0]) return;
  for (const NamedLines* file : all()) {
    const Rectangle lines = box_around(file->content);
    if (file->content.lines.empty() || meet(lines, points)) continue;
    naming_file(file->name, [&] {
      refuse(
          "its lines, from {}, miss the points, from {}; they are probably in another coordinate "
          "system, from which 'ogr2ogr -t_srs' converts",
          extent_text(lines, file->content.coordinate_system), extent_text(points, system));
    });
  }
}

void LineFiles::require_land(std::uint64_t kept) const {
  if (kept > 0 || lakes.empty()) return;
  naming_file(lakes[0].name, [] { refuse("there is no point outside the lakes"); });
}

// Only a database could tell that some pairs of records are one system, so a pair that seems to
// differ is no error.
Warnings LineFiles::warnings(const CoordinateSystem& system) const {
  Warnings found;
  for (const NamedLines* file : all()) {
    const CoordinateSystem& own_system = file->content.coordinate_system;
    for (const std::string& cause : file->content.warnings) found.push_back({file->name, cause});
    if (system_name(own_system).empty() || system_name(system).empty() ||
        same_system(own_system, system))
      continue;
    found.push_back(
        {file->name, fmt::format("its coordinate system, {}, is taken to be that of the points, {}",
                                 system_name(own_system), system_name(system))});
  }
  return found;
}

}  // namespace naw::io
