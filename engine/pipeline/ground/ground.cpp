#include "pipeline/ground/ground.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include <fmt/ranges.h>

#include "runtime/compact.hpp"

namespace naw::io {
namespace {

/// The points that a part has measured, and those of them that are beyond the ground's hull.
struct MeasuredCounts {
  std::uint64_t points = 0;
  std::uint64_t beyond = 0;
};
constexpr Entry<MeasuredCounts> measured_entry = {"measured"};

/// The heights of a surface's vertices, by which is nearest. The lowest row wins a tie, in any
/// part.
class NearestVertex {
 public:
  NearestVertex(const Surface& surface, const Options& call)
      : vertices_(vertices_by_row(surface)),
        locator_(delaunay(Points2(vertices_), call), Points2(vertices_), call) {}

  [[nodiscard]] std::vector<double> heights_at(Points2 places, const Options& call) const {
    std::vector<double> heights;
    heights.reserve(places.size());
    for (const std::uint32_t v : locator_.nearest(places, call)) heights.push_back(vertices_[v][2]);
    return heights;
  }

 private:
  static std::vector<Row> vertices_by_row(const Surface& surface) {
    const Part& part = surface.part;
    std::vector<std::uint32_t> order;
    for (std::uint32_t p = 0; p < part.points.size(); ++p) {
      if (surface.mesh.whole().representatives()[p] == p) order.push_back(p);
    }
    const auto row_of = [&](std::uint32_t p) { return part.row(p); };
    if (!std::ranges::is_sorted(order, {}, row_of)) std::ranges::sort(order, {}, row_of);
    std::vector<Row> vertices;
    vertices.reserve(order.size());
    for (const std::uint32_t p : order) vertices.push_back(part.points[p]);
    return vertices;
  }

  std::vector<Row> vertices_;
  Locator locator_;
};

/// Takes the height of one part of the ground from the z of the points over it.
class GroundLevel {
 public:
  GroundLevel(const Surface& surface, const Plan& plan)
      : surface_(surface),
        plan_(plan),
        heights_(surface.heights(plan)),
        locator_(surface.mesh.whole(), surface.part.view<2>(), plan.stages.quiet()) {}

  /// `rows` are those of the points, or empty.
  void subtract_from(std::span<Row> points, std::span<const std::uint64_t> rows) {
    plan_.run_job(points.size(), [&](const detail::Job& job) {
      const Marks is_done = subtract_at_vertices(job, points, rows);
      const auto rest =
          indices_where(job, points.size(), [&](std::size_t i) { return is_done[i] == 0; });
      if (rest.size() == 0) return;
      const auto places = job.buffer<detail::Point2>(rest.size());
      job.for_indices(rest.size(), [&](std::size_t k) { places[k] = xy_of(points[rest[k]]); });
      const std::vector<double> ground = heights_at(places.span());
      job.for_indices(rest.size(), [&](std::size_t k) { subtract(points[rest[k]], ground[k]); });
    });
    counts_.points += points.size();
  }

  [[nodiscard]] const MeasuredCounts& counts() const { return counts_; }

 private:
  /// Adding 0 makes -0 into 0.
  static void subtract(Row& point, double ground) { point[2] = point[2] - ground + 0.0; }

  /// A point that is one of the ground's own rows needs no search. Returns which those are.
  [[nodiscard]] Marks subtract_at_vertices(const detail::Job& job, std::span<Row> points,
                                           std::span<const std::uint64_t> rows) const {
    Marks is_done(points.size());
    const Triangulation& mesh = surface_.mesh.whole();
    if (plan_.shared_inputs == nullptr || mesh.dimension() < 2) return is_done;
    const Part& part = surface_.part;
    const std::span<const std::uint32_t> representatives = mesh.representatives();
    job.for_chunks(rows.size(), [&](std::size_t begin, std::size_t end) {
      std::size_t p = part.first_own_from(rows[begin]);
      for (std::size_t i = begin; i < end; ++i) {
        while (p < part.own && part.row(p) < rows[i]) ++p;
        if (p == part.own || part.row(p) != rows[i]) continue;
        subtract(points[i], heights_[representatives[p]]);
        is_done[i] = 1;
      }
    });
    return is_done;
  }

  std::vector<double> heights_at(std::span<const detail::Point2> places) {
    std::vector<double> ground = locator_.interpolate(Points2(places[0].data(), places.size()),
                                                      heights_, plan_.stages.quiet());
    std::vector<std::size_t> beyond;
    std::vector<detail::Point2> outer_places;
    for (std::size_t i = 0; i < places.size(); ++i) {
      if (!std::isnan(ground[i])) continue;
      beyond.push_back(i);
      outer_places.push_back(places[i]);
    }
    if (beyond.empty()) return ground;
    const std::vector<double> nearest = nearest_heights(outer_places);
    for (std::size_t k = 0; k < beyond.size(); ++k) ground[beyond[k]] = nearest[k];
    counts_.beyond += beyond.size();
    return ground;
  }

  /// The surface's own mesh will do if it is Delaunay, and its points are in the order of the rows.
  std::vector<double> nearest_heights(Points2 places) {
    const Options call = plan_.stages.quiet();
    if (!surface_.part.is_whole() || surface_.mesh.whole().is_constrained()) {
      if (!nearest_) nearest_.emplace(surface_, call);
      return nearest_->heights_at(places, call);
    }
    std::vector<double> heights;
    heights.reserve(places.size());
    for (const std::uint32_t v : locator_.nearest(places, call)) heights.push_back(heights_[v]);
    return heights;
  }

  const Surface& surface_;
  const Plan& plan_;
  std::vector<double> heights_;
  Locator locator_;
  std::optional<NearestVertex> nearest_;
  MeasuredCounts counts_;
};

MeasuredCounts measured_counts(const Plan& plan) {
  MeasuredCounts all;
  for (const std::size_t part : plan.parts.leaves()) {
    const MeasuredCounts counts = plan.store.load_one(measured_entry, part);
    all.points += counts.points;
    all.beyond += counts.beyond;
  }
  return all;
}

[[noreturn]] void refuse_lack_of_ground(const Plan& plan) {
  const std::vector<std::uint8_t>& wanted = plan.recipe.ground;
  std::string cause = "there are no ground points";
  if (!wanted.empty()) {
    const std::vector<unsigned> found = plan.inputs.classes(plan.memory, plan.stages.quiet());
    cause += fmt::format(" of class {}", fmt::join(wanted, " or "));
    if (found.empty()) {
      cause += ", nor any others";
    } else {
      cause += fmt::format("; the classes found are {}, so choose among them with `ground`",
                           fmt::join(found, ", "));
    }
  }
  throw Fault{.code = ErrorCode::bad_file, .cause = cause, .file = plan.inputs.name()};
}

struct GroundMaker final : Maker {
  /// The bytes are doubled, which leaves half of the memory for the points that are measured.
  [[nodiscard]] Needs needs(const Recipe& recipe, const Format& /*format*/) const override {
    // The search for the nearest vertex may take a second triangulation.
    const std::uint64_t searching = sizeof(Row) + delaunay_memory(max_points) / max_points;
    return {.bytes_per_point = 2 * bytes_with_surface(recipe, searching),
            .stage = {"measure", 12},
            .has_wide_halo = true};
  }

  void check(const Plan& plan) const override {
    if (plan.parts.total().kept == 0) refuse_lack_of_ground(plan);
    plan.inputs.require_z("take for the ground");
  }

  void finish(Plan& plan, std::size_t part, const Surface& surface) const override {
    plan.stages.enter("measure");
    if (surface.part.points.empty()) plan.files->require_land(0);
    GroundLevel level(surface, plan);
    const Options call = plan.stages.call();
    const auto all = static_cast<double>(plan.above->total().kept);
    plan.above->change_heights(
        surface.part.area, part, [&](std::span<Row> points, std::span<const std::uint64_t> rows) {
          level.subtract_from(points, rows);
          if (call.progress) call.progress({static_cast<double>(level.counts().points) / all});
        });
    plan.store.save_one(measured_entry, part, level.counts());
  }

  [[nodiscard]] Draft gather(Plan& plan, Report& report) const override {
    report.summary = ", above " + counted(report.points - report.skipped, "ground point");
    if (const std::uint64_t beyond = measured_counts(plan).beyond; beyond > 0)
      report.summary += " (" + counted(beyond, "point") + " beyond their hull)";
    return {};
  }
};

}  // namespace

Recipe recipe_of_ground(const Recipe& recipe) {
  constexpr std::uint8_t las_ground_class = 2;
  const bool is_apart = !recipe.ground_from.empty();
  const ReadOptions& read = recipe.read;
  Recipe ground = {.product = Product::heights,
                   .inputs = is_apart ? recipe.ground_from : recipe.inputs,
                   .output = recipe.output,
                   .read = {.skip_invalid = read.skip_invalid,
                            .keep_withheld = read.keep_withheld,
                            .nodata = read.nodata,
                            .z_field = read.z_field},
                   .algorithm = recipe.algorithm,
                   .duplicates = recipe.duplicates,
                   .memory_limit = recipe.memory_limit,
                   .scratch = recipe.scratch,
                   .crossings = recipe.crossings,
                   .breaklines = recipe.breaklines,
                   .lakes = recipe.lakes,
                   .recursive = recipe.recursive,
                   .crs = recipe.crs,
                   .drape = recipe.drape,
                   .line_step = recipe.line_step,
                   .cut_lines = recipe.cut_lines,
                   .ground = recipe.ground};
  if (!is_apart && ground.ground.empty()) ground.ground = {las_ground_class};
  return ground;
}

Recipe recipe_above_ground(Recipe recipe) {
  recipe.ground.clear();
  recipe.breaklines = recipe.lakes = {};
  recipe.drape = recipe.cut_lines = false;
  recipe.line_step = 0;
  return recipe;
}

const Maker& ground_maker() {
  static const GroundMaker maker;
  return maker;
}

Warnings ground_warnings(const Plan& ground) {
  Warnings warnings;
  if (ground.shared_inputs == nullptr) warnings = ground.inputs.warnings();
  const auto [points, beyond] = measured_counts(ground);
  if (points > 0 && beyond == points) {
    warnings.push_back({ground.inputs.name(),
                        "no point is within the hull of this ground, so each is measured from the "
                        "nearest ground point"});
  }
  return warnings;
}

}  // namespace naw::io
