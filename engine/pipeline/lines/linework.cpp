#include "pipeline/lines/linework.hpp"

#include "pipeline/lines/settle.hpp"

namespace naw::io {
namespace {

Line hull_line(const Ground& ground) {
  Line hull{.points = {}, .has_z = true};
  for (const std::uint32_t row : ground.mesh.boundary())
    hull.points.push_back({ground.points[row][0], ground.points[row][1], ground.heights[row]});
  hull.points.push_back(hull.points.front());
  return hull;
}

void refuse_crossing_lines(const Arrangement& lines, const NamedLines* rim,
                           const Context& context) {
  std::size_t count = 0;
  while (count < lines.segments().size() && lines.origin(count).file != rim) ++count;
  const std::span segments = std::span(lines.segments()).first(count);
  const std::size_t ends = segments.empty() ? 0 : segments.back()[1] + 1;
  const Points2 points(ends == 0 ? nullptr : lines.points()[0].data(), ends, sizeof(Row));
  const auto words = [&](std::size_t first, std::size_t second) {
    const NamedLines* file = lines.origin(second).file;
    return Warning{file->name,
                   fmt::format("{} crosses {}; `crossings=split` adds a point there",
                               lines.origin(second).text(file), lines.origin(first).text(file))};
  };
  force_edges(points, segments, context.memory, context.stages.quiet(), words);
}

}  // namespace

std::vector<double> SettledLines::heights_at(Points2 places, const Options& call) const {
  const Points2 corners(vertices);
  const Triangulation mesh = constrained_delaunay(corners, pieces, call);
  return Locator(mesh, corners, call)
      .interpolate(places, vertex_heights(mesh, vertices, HeightRule::first, call), call);
}

Linework::Linework(const LineFiles& files, const Ground* ground, const Context& context)
    : has_lakes_(!files.lakes.empty()) {
  std::vector<const NamedLines*> lines;
  lines.reserve(files.breaklines.size() + 1);
  for (const NamedLines& file : files.breaklines) lines.push_back(&file);
  if (ground != nullptr) {
    rim_.content.lines = {hull_line(*ground)};
    lines.push_back(&rim_);
  }
  const Arrangement& all = arrangement_.emplace(files.lakes, lines, context);
  if (context.recipe.crossings == Crossings::refuse && all.mesh().crossing_count() > 0)
    refuse_crossing_lines(all, &rim_, context);
  settled_ = settle(all, &rim_, ground, context);
}

void Linework::obstruct(Depths& depths) const {
  depths.add_obstacles(settled_.vertices, settled_.pieces);
  depths.add_obstacles(arrangement_->points(), arrangement_->covered_edges());
}

}  // namespace naw::io
