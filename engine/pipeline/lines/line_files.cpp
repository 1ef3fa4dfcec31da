#include "pipeline/lines/line_files.hpp"

#include <algorithm>
#include <cmath>

#include "formats/crs/compare.hpp"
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

bool has_height(const Row& point) { return !std::isnan(point[2]); }

/// Takes away the heights that `drape` and `nodata` say to ignore.
void ignore_heights(LineFile& file, const Recipe& recipe) {
  const std::optional<double>& nodata = recipe.read.nodata;
  const StoredHeight mark(nodata.value_or(0), 0);
  for (Line& line : file.lines) {
    for (auto& [x, y, z] : line.points) {
      if (recipe.drape || (nodata && mark.is(z))) z = skipped_row[2];
    }
    line.has_z = std::ranges::any_of(line.points, has_height);
  }
}

void inspect_heights(NamedLines& file) {
  MarkerWatch watch;
  std::uint64_t heights = 0, zeros = 0;
  for (const Line& line : file.content.lines) {
    watch.add(line.points);
    for (const Row& point : line.points) {
      heights += has_height(point) ? 1 : 0;
      zeros += point[2] == 0 ? 1 : 0;
    }
  }
  file.is_at_zero = heights > 0 && zeros == heights;
  for (const auto& [z, count] : watch.marks(heights)) {
    file.has_marks = true;
    file.content.warnings.push_back(
        fmt::format("z is {0} at {1} of its vertices, which looks like a mark for no data; "
                    "`nodata={0}` drapes such vertices",
                    z, count));
  }
}

}  // namespace

void NamedLines::find_box() {
  box = Rectangle::empty();
  for (const Line& line : content.lines) {
    for (const auto& [x, y, z] : line.points) box = box.joined({{x, y}, {x, y}});
  }
}

LineFiles::LineFiles(const Context& context) {
  const Recipe& recipe = context.recipe;
  const Options call = context.reading_call();
  if (!recipe.segments.empty()) segments = std::make_shared<SegmentFile>(recipe.segments, call);
  const auto read = [&](const std::vector<std::filesystem::path>& paths, bool uses_heights) {
    std::vector<NamedLines> files;
    for (const std::filesystem::path& path : paths) {
      const std::string z_field = uses_heights ? recipe.read.z_field : "";
      files.push_back({input_name(path), read_lines(path, call, z_field)});
      files.back().find_box();
      if (!uses_heights) continue;
      ignore_heights(files.back().content, recipe);
      inspect_heights(files.back());
    }
    return files;
  };
  lakes = read(recipe.lakes, true);
  clips = read(recipe.clip, false);
  breaklines = read(recipe.breaklines, true);
  for (const NamedLines& file : lakes) require_rings(file, "`lakes`");
  for (const NamedLines& file : clips) {
    require_rings(file, "`clip`");
    if (file.content.lines.empty())
      naming_file(file.name, [] { refuse("there is no polygon to clip to"); });
  }
}

std::vector<const NamedLines*> LineFiles::linework() const {
  std::vector<const NamedLines*> files;
  for (const auto* group : {&lakes, &breaklines}) {
    for (const NamedLines& file : *group) files.push_back(&file);
  }
  return files;
}

std::vector<const NamedLines*> LineFiles::all() const {
  std::vector<const NamedLines*> files = linework();
  for (const NamedLines& file : clips) files.push_back(&file);
  return files;
}

std::size_t LineFiles::forced_segment_count() const {
  return (segments ? segments->size() : 0) + segment_count(lakes) + segment_count(breaklines);
}

std::size_t LineFiles::clip_segment_count() const { return segment_count(clips); }

const NamedLines* LineFiles::first_to_drape() const {
  for (const NamedLines* file : linework()) {
    for (const Line& line : file->content.lines) {
      if (!std::ranges::all_of(line.points, has_height)) return file;
    }
  }
  return nullptr;
}

Fields LineFiles::fields() const {
  Fields found;
  for (const NamedLines* file : linework()) found.add(file->content.fields);
  return found;
}

// A file in another system than the first is left to be reprojected, as lines beside points are.
// One that is all at 0, beside others that are not, is left to be judged by their surface.
std::unique_ptr<Source> LineFiles::as_points(const Recipe& recipe) const {
  if (segments) refuse_argument("`segments` joins rows of the input, and there is none");
  std::vector<Row> points;
  CoordinateSystem system;
  const bool has_other_heights = std::ranges::any_of(breaklines, [](const NamedLines& file) {
    return !file.is_at_zero && std::ranges::any_of(file.content.lines, &Line::has_z);
  });
  for (const NamedLines& file : breaklines) {
    if (file.is_at_zero && has_other_heights) continue;
    const CoordinateSystem& own = file.content.coordinate_system;
    if (!meaning_of(system).is_defined) system = own;
    if (meaning_of(own).is_defined && compare_systems(own, system) == Likeness::other_plane)
      continue;
    for (const Line& line : file.content.lines)
      std::ranges::copy_if(line.points, std::back_inserter(points), has_height);
  }
  if (points.empty() && recipe.drape) refuse_argument("`drape` needs points to drape the lines on");
  naming_file(breaklines[0].name, [&] {
    if (!points.empty()) return;
    fields().require(recipe.read.z_field);
    refuse("it has no z, and there are no points; `z_field` takes heights from an attribute");
  });
  return std::make_unique<Source>(breaklines[0].name, std::move(points), std::move(system));
}

void LineFiles::require_land(std::uint64_t kept) const {
  if (kept > 0 || lakes.empty()) return;
  naming_file(lakes[0].name, [] { refuse("there is no point outside the lakes"); });
}

}  // namespace naw::io
