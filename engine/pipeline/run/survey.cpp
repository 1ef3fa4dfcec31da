#include "pipeline/run/survey.hpp"

#include <algorithm>

#include <naw/naw.hpp>

#include "formats/readers/binary.hpp"
#include "pipeline/cloud/frontier.hpp"
#include "pipeline/products/parts.hpp"
#include "pipeline/products/summary.hpp"
#include "pipeline/recipe/options.hpp"

namespace naw::io {
namespace {

/// An input's warnings, each ended by a NUL.
constexpr ScratchKind<char> warnings_file = {"warnings"};

/// So that the step of a zone need not open a file for each input.
constexpr ScratchKind<Spilled> all_spilled_file = {"inputs"};

/// What the cuts aim for, beside the lines, which every part holds. The rest of the memory is for
/// the samples' error, the halo and a raster's cells. Larger parts than the most gain nothing, and
/// are coarse steps for many machines. Lines take three quarters at most: each part triangulates
/// them anew.
std::uint64_t part_points(const MemoryBudget& budget, const LineFiles& lines) {
  constexpr std::uint64_t least = 32, most = 1 << 24;
  const std::uint64_t taken =
      std::min<std::uint64_t>(lines.segment_count(), budget.points() / 4 * 3);
  return std::clamp<std::uint64_t>((budget.points() - taken) / 10 * 7, least, most);
}

/// So many samples a part tell its size to 3% or better.
std::uint64_t sample_weight(const MemoryBudget& budget, const LineFiles& lines) {
  return part_points(budget, lines) / 1024 + 1;
}

Triangulation triangulate(const Plan& plan, const ZonePoints& points, Options call) {
  if (plan.lines) return plan.lines->triangulate(points.view<2>(), points.line_places, call);
  call.algorithm = plan.recipe.algorithm;
  return delaunay(points.view<2>(), call);
}

Hull wrap(const Plan& plan, const ZonePoints& points, Options call) {
  call.algorithm = plan.recipe.algorithm;
  return plan.recipe.planar ? convex_hull(points.view<2>(), call)
                            : convex_hull(points.view<3>(), call);
}

/// Drops those that are vertices of the lines, which every step has anyway.
std::vector<NumberedPoint> picked(const Plan& plan, const ZonePoints& points,
                                  std::span<const std::uint32_t> indices,
                                  std::span<const double> heights = {}) {
  std::vector<NumberedPoint> some;
  some.reserve(indices.size());
  for (const std::uint32_t i : indices) {
    if (points.all[i].row >= plan.total.rows) continue;
    some.push_back(points.all[i]);
    if (!heights.empty()) some.back().point[2] = heights[i];
  }
  return some;
}

ZoneCounts counts_of(const ZonePoints& points, const Triangulation& mesh) {
  ZoneCounts counts = {mesh.vertex_count(), 0, mesh.boundary().size(), mesh.dimension()};
  for (const std::uint32_t place : points.line_places) {
    if (mesh.representatives()[place] != place) continue;
    --counts.vertices;
    if (place < points.own) ++counts.line_vertices;
  }
  return counts;
}

PartSurface surface_of_part(const Plan& plan, std::size_t part, const Options& call) {
  PartSurface surface{plan.load(part, true, call), {}, {}};
  const Points2 xy = surface.points.view<2>();
  const Points3 xyz = surface.points.view<3>();
  const Options quiet = quietly(call);
  if (plan.lines) {
    const auto mesh = plan.lines->triangulate(xy, surface.points.line_places, call);
    surface.mesh = plan.lines->trim(mesh, xy, plan.recipe.trim, quiet);
    surface.heights = plan.lines->heights(mesh, xyz, plan.recipe.duplicates, quiet);
  } else {
    const Triangulation mesh = triangulate(plan, surface.points, call);
    surface.mesh = trim(mesh, xy, plan.recipe.trim, quiet);
    surface.heights = vertex_heights(mesh, xyz, plan.recipe.duplicates, quiet);
  }
  return surface;
}

/// Makes skipped rows of the points in lakes, and hands all on.
class LakeFilter final : public PointSink {
 public:
  LakeFilter(const Linework& lines, PointSink& next, const Options& call)
      : lines_(lines), next_(next), call_(quietly(call)) {}

  void expect(std::uint64_t rows) override { next_.expect(rows); }
  void take(std::uint64_t first_row, std::span<const Row> rows, std::size_t skipped) override {
    std::vector<Row> dry(rows.begin(), rows.end());
    const std::vector<std::uint8_t> is_flooded = lines_.floods(Points2(dry), call_);
    for (std::size_t i = 0; i < dry.size(); ++i) {
      if (is_flooded[i] == 0) continue;
      dry[i] = skipped_row;
      ++skipped;
    }
    next_.take(first_row, dry, skipped);
  }

 private:
  const Linework& lines_;
  PointSink& next_;
  Options call_;
};

/// A zone's area with the margin, as far as there are points.
Rectangle reach_of(const Plan& plan, std::size_t zone) {
  Rectangle area = plan.zones[zone].area;
  for (detail::Axis k = 0; k < 2; ++k) {
    area.low[k] = std::max(area.low[k] - plan.margin(), plan.box.low[k]);
    area.high[k] = std::min(area.high[k] + plan.margin(), plan.box.high[k]);
  }
  return area;
}

/// A raster's window may need only some of the parts. The trimmed triangles are counted in all.
std::vector<std::size_t> parts_to_finish(const Plan& plan) {
  std::vector<std::size_t> parts = plan.parts();
  if (plan.recipe.product != Product::raster) return parts;
  const detail::GridFrame frame = raster_frame(plan.recipe, plan.format, plan.bounds(), plan.clip);
  if (!trims(plan.recipe))
    std::erase_if(parts,
                  [&](std::size_t part) { return window_of(plan, frame, part).size() == 0; });
  return parts;
}

std::vector<Wave> waves_of(const Plan& plan) {
  std::vector<std::vector<std::size_t>> cut_by_depth(plan.zones.back().depth);
  for (std::size_t z = 0; z < plan.zones.size(); ++z) {
    if (!plan.zones[z].is_part()) cut_by_depth[plan.zones[z].depth].push_back(z);
  }
  std::vector<Wave> waves;
  const auto add = [&](Step::Kind kind, const std::vector<std::size_t>& zones) {
    waves.emplace_back();
    for (const std::size_t zone : zones) waves.back().push_back({kind, zone});
  };
  add(Step::Kind::frontier, plan.parts());
  for (std::size_t depth = cut_by_depth.size(); depth-- > 0;)
    add(Step::Kind::frontier, cut_by_depth[depth]);
  if (plan.recipe.product == Product::hull) return waves;
  for (const auto& zones : cut_by_depth) add(Step::Kind::halo, zones);
  add(Step::Kind::finish, parts_to_finish(plan));
  return waves;
}

/// The possible corners of the hull, for the usual steps to take from there.
Draft gather_hull(const Plan& plan, Worksheet& sheet) {
  const auto corners = plan.scratch.load(frontier_file, 0);
  KeptPoints& kept = sheet.kept;
  kept.storage = {nullptr, corners.size()};
  kept.points = kept.storage.span();
  kept.rows = {nullptr, corners.size()};
  std::ranges::transform(corners, kept.points.begin(), &NumberedPoint::point);
  std::ranges::transform(corners, kept.rows.begin(), &NumberedPoint::row);
  sheet.every_row = vertices_of_rows(plan, {});
  return kind_of(Product::hull).derive(sheet);
}

/// The frontier of the whole plane has all of its hull, so Euler's formula gives its triangles.
void count_surface(const Plan& plan, Report& report) {
  const ZoneCounts top = plan.scratch.load_one(counts_file, 0);
  std::uint64_t vertices = 0;
  std::uint64_t line_vertices = 0;
  for (const std::size_t part : plan.parts()) {
    const ZoneCounts counts = plan.scratch.load_one(counts_file, part);
    vertices += counts.vertices;
    line_vertices += counts.line_vertices;
  }
  const std::uint64_t triangles =
      top.dimension == 2 ? 2 * (vertices + line_vertices) - top.boundary - 2 : 0;
  report.dimension = top.dimension;
  report.triangles = triangles;
  if (trims(plan.recipe)) {
    report.triangles = 0;
    for (const std::size_t part : plan.parts())
      report.triangles += plan.scratch.load_one(triangle_count_file, part);
  }
  report.summary = surface_summary(report, vertices, triangles);
}

}  // namespace

std::string what_needs_whole(const Recipe& recipe, const Format& format, const LineFiles& lines) {
  const bool is_mesh = recipe.product == Product::delaunay;
  if (recipe.product == Product::outline || recipe.product == Product::voronoi)
    return std::string(kind_of(recipe.product).name);
  if (is_mesh && format.mesh.needs_whole) return std::string(format.name);
  if (lines.segments) return "a surface with `segments`";
  if (const NamedLines* file = lines.first_to_drape())
    return fmt::format("a surface that drapes the lines without z of {}", unmarked(file->name));
  return is_mesh && !lines.clips.empty() ? "a mesh with `clip`" : "";
}

Survey::Survey(const Recipe& recipe, const Format& format, const MemoryBudget& budget,
               Inputs& inputs, const LineFiles& files, const std::filesystem::path& scratch,
               const Options& call)
    : recipe_(recipe),
      format_(format),
      budget_(budget),
      inputs_(inputs),
      files_(files),
      scratch_(scratch) {
  if (files.has_linework()) lines_.emplace(files, recipe.crossings, std::nullopt, quietly(call));
  if (!files.clips.empty()) clip_.emplace(files.clips, quietly(call));
}

const Plan& Survey::plan() {
  if (plan_) return *plan_;
  const auto spilled = scratch_.load(all_spilled_file, 0);
  const auto zones = scratch_.load(zones_file, 0);
  return make_plan({spilled.begin(), spilled.end()}, {zones.begin(), zones.end()});
}

const Plan& Survey::make_plan(std::vector<Spilled> spilled, std::vector<Zone> zones) {
  return plan_.emplace(Plan{recipe_,
                            format_,
                            budget_,
                            scratch_,
                            files_,
                            lines_,
                            clip_,
                            {scratch_, std::move(spilled)},
                            std::move(zones)});
}

std::vector<Spilled> Survey::recall_inputs() {
  std::vector<Spilled> spilled;
  spilled.reserve(inputs_.size());
  for (std::size_t i = 0; i < inputs_.size(); ++i) {
    const Spilled& input = spilled.emplace_back(scratch_.load_one(spilled_file, i));
    Description found{.rows = input.rows, .has_z = input.has_z};
    const auto text = scratch_.load(warnings_file, i);
    for (std::string_view rest(text.data(), text.size()); !rest.empty();
         rest.remove_prefix(rest.find('\0') + 1)) {
      found.warnings.emplace_back(rest.substr(0, rest.find('\0')));
    }
    inputs_.note(i, found);
  }
  return spilled;
}

void Survey::check_counts(std::uint64_t rows, std::uint64_t kept) const {
  if (recipe_.product == Product::raster) return;
  const bool is_mesh = recipe_.product == Product::delaunay;
  const std::uint64_t in_use = is_mesh ? kept : 0;
  naming_file(output_name(recipe_.output), [&] {
    check_mesh_size(format_, recipe_.compact ? in_use : rows,
                    trims(recipe_) ? 0 : capped_product(in_use, 2));
  });
}

std::vector<Wave> Survey::begin() const {
  const std::uint64_t rows = inputs_.known_rows();
  check_counts(rows, inputs_.are_filtered() ? 0 : rows);
  Wave bins;
  for (std::size_t i = 0; i < inputs_.size(); ++i) bins.push_back({Step::Kind::bin, i});
  return {bins, {{Step::Kind::cut}}};
}

void Survey::bin(std::size_t input, const Options& call) {
  SpillWriter writer(scratch_, input, budget_.limit() / 2, sample_weight(budget_, files_));
  std::optional<LakeFilter> filter;
  PointSink* sink = &writer;
  if (lines_ && lines_->has_lakes()) sink = &filter.emplace(*lines_, writer, call);
  const Description found = inputs_.read(input, *sink, budget_, call);
  std::string warnings;
  for (const std::string& cause : found.warnings) warnings += cause + '\0';
  scratch_.save(warnings_file, input, warnings);
  writer.finish(found);
}

std::vector<Wave> Survey::cut() {
  inputs_.close_files();
  const Spilled total = make_plan(recall_inputs(), {}).total;
  check_counts(total.rows, total.kept);
  files_.require_near(total.box, inputs_.description().coordinate_system);
  files_.require_land(total.kept);
  if (recipe_.product == Product::raster) inputs_.require_heights(total.kept);
  std::vector<detail::Point2> samples;
  for (std::size_t i = 0; i < inputs_.size(); ++i) {
    const auto more = scratch_.load(samples_file, i);
    samples.insert(samples.end(), more.begin(), more.end());
  }
  plan_->zones = cut_zones(samples, sample_weight(budget_, files_), part_points(budget_, files_));
  for (const std::size_t part : plan_->parts())
    plan_->require_room(plan_->zones[part].points, "or so points that share one x and y");
  scratch_.save(all_spilled_file, 0, plan_->spill.inputs());
  scratch_.save(zones_file, 0, plan_->zones);
  return waves_of(*plan_);
}

void Survey::find_frontier(std::size_t zone, const Options& call) {
  const ZonePoints points = plan().load(zone, false, call);
  if (recipe_.product == Product::hull) {
    return scratch_.save(frontier_file, zone,
                         picked(*plan_, points, wrap(plan(), points, call).vertices()));
  }
  const Triangulation mesh = triangulate(plan(), points, call);
  const auto indices = in_job(points.own, call, [&](const detail::Job& job) {
    return frontier_of(job, mesh, points.view<2>(), plan_->zones[zone].area, plan_->margin());
  });
  std::vector<double> heights;
  if (recipe_.duplicates != HeightRule::first)
    heights = vertex_heights(mesh, points.view<3>(), recipe_.duplicates, quietly(call));
  scratch_.save(frontier_file, zone, picked(*plan_, points, indices.span(), heights));
  const ZoneCounts counts = counts_of(points, mesh);
  scratch_.save(counts_file, zone, {&counts, 1});
}

// Each triangle of the whole that meets a half and has a corner outside it has all three among
// these points, and so is one of their triangles too.
void Survey::find_halos(std::size_t zone, const Options& call) {
  const ZonePoints points = plan().load(zone, true, call);
  const Triangulation mesh = triangulate(plan(), points, call);
  const std::size_t first_half = plan().zones[zone].first_half;
  for (const std::size_t half : {first_half, first_half + 1}) {
    const auto corners = in_job(points.all.size(), call, [&](const detail::Job& job) {
      return corners_meeting(job, mesh, points.view<2>(), reach_of(*plan_, half));
    });
    std::vector<NumberedPoint> halo = picked(*plan_, points, corners.span());
    std::erase_if(halo, [&](const NumberedPoint& p) { return plan_->zones[half].holds(p.point); });
    scratch_.save(halo_file, half, halo);
  }
}

void Survey::finish(std::size_t part, const Options& call) {
  const PartSurface surface = surface_of_part(plan(), part, call);
  const Options quiet = quietly(call);
  if (recipe_.product == Product::raster) finish_raster(plan(), part, surface, quiet);
  if (recipe_.product == Product::raster && !trims(recipe_)) return;

  const auto own = in_job(surface.points.own, call,
                          [&](const detail::Job& job) { return own_triangles(job, surface); });
  if (recipe_.product == Product::delaunay) finish_mesh(plan(), part, surface, own.span(), quiet);
  const std::uint64_t count = own.size();
  scratch_.save(triangle_count_file, part, {&count, 1});
}

std::vector<Wave> Survey::run(Step step, const Options& call) {
  detail::throw_if_stopped(call);
  if (step.kind == Step::Kind::begin) return begin();
  if (step.kind == Step::Kind::cut) return cut();
  if (step.kind == Step::Kind::bin) bin(step.index, call);
  if (step.kind == Step::Kind::frontier) find_frontier(step.index, call);
  if (step.kind == Step::Kind::halo) find_halos(step.index, call);
  if (step.kind == Step::Kind::finish) finish(step.index, call);
  return {};
}

void Survey::run_all(Stages& stages) {
  const std::vector<Wave> reading = run({}, stages.call());
  for (const Step& step : reading[0])
    run(step, stages.call(inputs_.share_before(step.index), inputs_.share_before(step.index + 1)));
  const std::vector<Wave> waves = run(reading[1][0], stages.call());

  // Nearly all the time goes to the first wave and the last, which are those of the parts.
  const bool is_hull = recipe_.product == Product::hull;
  stages.plan({{"frontier", 4},
               is_hull ? Stages::Plan{"wrap", 0.1} : Stages::Plan{"finish", 6},
               {"write", 2}});
  for (const Wave& wave : waves) {
    const bool is_staged = &wave == &waves.front() || (&wave == &waves.back() && !is_hull);
    if (is_staged) stages.next();
    for (std::size_t s = 0; s < wave.size(); ++s) {
      const auto share = [&](std::size_t steps) {
        return static_cast<double>(steps) / static_cast<double>(wave.size());
      };
      run(wave[s], is_staged ? stages.call(share(s), share(s + 1)) : quietly(stages.call()));
    }
  }
}

Draft Survey::gather(Worksheet& sheet) {
  recall_inputs();
  describe_input(sheet, plan().total.kept);
  if (recipe_.product == Product::hull) return gather_hull(plan(), sheet);
  count_surface(plan(), sheet.report);
  if (lines_) report_lines(sheet, lines_->settled());
  return recipe_.product == Product::raster ? gather_raster(plan(), sheet)
                                            : gather_mesh(plan(), sheet);
}

}  // namespace naw::io
