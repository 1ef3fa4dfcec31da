#include "pipeline/run/production.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <iterator>
#include <utility>

#include "formats/writers/prj.hpp"
#include "pipeline/recipe/options.hpp"
#include "predicates/point.hpp"

namespace naw::io {
namespace {

std::vector<Stages::Plan> stages_of(const ProductKind& kind) {
  std::vector<Stages::Plan> stages = {{"read", 2}};
  for (const Stages::Plan& stage : kind.stages) {
    if (!stage.name.empty()) stages.push_back(stage);
  }
  stages.push_back({"write", 2});
  return stages;
}

struct PointCounter final : PointSink {
  std::atomic<std::uint64_t> kept = 0;

  void expect(std::uint64_t /*rows*/) override {}
  void take(std::uint64_t /*first_row*/, std::span<const Row> rows, std::size_t skipped) override {
    kept += rows.size() - skipped;
  }
};

std::string recipe_spelling(std::string_view name, std::string_view value) {
  const bool is_for_reading = (find_option(name)->uses & reading_alone) != 0;
  return field_spelling(is_for_reading ? "Recipe::read." : "Recipe::")(name, value);
}

void check_lines(const Recipe& recipe, const Format& format) {
  if (!is_of_a_surface(recipe.product)) return;
  if (recipe.inside && recipe.segments.empty())
    refuse_argument("`inside` needs `segments`; for polygons in a file of their own, give `clip`");
  const bool has_linework = !recipe.breaklines.empty() || !recipe.lakes.empty();
  if (has_linework && !recipe.segments.empty())
    refuse_argument("`segments` does not go with `breaklines` or `lakes`; give them as breaklines");
  if ((has_linework || !recipe.clip.empty()) && !holds_points(recipe, format)) {
    refuse_argument(
        "`breaklines`, `lakes` and `clip` add points, and {} holds only indices; write ply, obj or "
        "off",
        format.name);
  }
  if (recipe.segments == "-" && std::ranges::count(recipe.inputs, "-") > 0)
    refuse_argument("standard input can be read only once");
}

}  // namespace

const Format& check_recipe(const Recipe& recipe) {
  const Content content = kind_of(recipe.product).content;
  if (recipe.product == Product::raster && !(recipe.cell > 0 && std::isfinite(recipe.cell))) {
    refuse_argument("a raster needs `cell`, the side of a cell");
  }
  const auto has_area = [](const Bounds& box) {
    return box.min_x < box.max_x && box.min_y < box.max_y;
  };
  if (recipe.product == Product::raster &&
      (!has_area(recipe.box.value_or(Bounds{0, 0, 1, 1})) || !detail::is_finite(recipe.origin))) {
    refuse_argument("`box` must have some area, and `origin` must be finite");
  }
  const Format& format = output_format(content, recipe.output, recipe.format);
  if (content == Content::mesh && recipe.compact &&
      format.mesh.coordinates == Coordinates::nowhere) {
    refuse_argument(
        "`compact` renumbers the vertices, which {} does not hold; write ply, obj or off",
        format.name);
  }
  if (recipe.product == Product::raster && !format.is_tiled &&
      (recipe.compress || recipe.type != CellType::float64)) {
    refuse_argument("`compress` and `type` are for tif, and not for {}", format.name);
  }
  check_lines(recipe, format);
  return format;
}

Production::Production(Recipe recipe, const Options& call, Spelling spelling)
    : recipe_(std::move(recipe)),
      spelling_(std::move(spelling)),
      stages_(call),
      budget_(recipe_, call) {
  wording_faults(spelling_, [&] {
    if (recipe_.output.empty()) refuse_argument("the output has no name");
    const Format& format = check_recipe(recipe_);
    stages_.plan(stages_of(kind_of(recipe_.product)));
    stages_.next();
    const LineFiles& lines = lines_.emplace(recipe_, quietly(stages_.call()));
    sheet_.emplace(Worksheet{recipe_, format, stages_, inputs_.emplace(recipe_), lines, budget_});
    inputs_->list();
    inputs_->open(stages_.call());
  });
}

void Production::compute_at_once() {
  if (!inputs_->are_filtered() && inputs_->known_rows() > budget_.points()) throw BeyondMemory{};
  Worksheet& sheet = *sheet_;
  {
    PointCollector collector(inputs_->known_rows(), budget_.points());
    for (std::size_t i = 0; i < inputs_->size(); collector.next_input(), ++i) {
      inputs_->read(i, collector, budget_,
                    stages_.call(inputs_->share_before(i), inputs_->share_before(i + 1)));
    }
    inputs_->close_files();
    sheet.kept = std::move(collector).finish(stages_.call());
  }
  describe_input(sheet, sheet.kept.points.size());
  const std::uint64_t need = budget_.need(sheet.kept.points.size() + lines_->segment_count());
  if (need > budget_.limit()) throw BeyondMemory{need};
  draft_ = kind_of(recipe_.product).derive(sheet);
}

void Production::refuse_for_memory(const std::string& what, std::uint64_t need) {
  PointCounter counter;
  const bool must_count = inputs_->are_filtered() || inputs_->known_rows() <= budget_.points();
  for (std::size_t i = 0; must_count && i < inputs_->size(); ++i)
    inputs_->read(i, counter, budget_, stages_.call());
  const std::uint64_t points = must_count ? counter.kept.load() : inputs_->known_rows();
  naming_file(inputs_->name(), [&] { check_point_count(points); });
  budget_.refuse(fmt::format("{} cannot be made in parts, and for {} points it", what, points),
                 std::max(need, budget_.need(points + lines_->segment_count())));
}

void Production::compute_in_parts(std::uint64_t need) {
  sheet_->kept = {};
  const std::string whole = what_needs_whole(recipe_, sheet_->format, *lines_);
  if (!whole.empty()) refuse_for_memory(whole, need);
  survey_.emplace(recipe_, sheet_->format, budget_, *inputs_, *lines_,
                  scratch_.emplace(recipe_.scratch).path(), stages_.call());
  survey_->run_all(stages_);
  draft_ = survey_->gather(*sheet_);
}

void Production::compute() {
  wording_faults(spelling_, [&] {
    const WithinBudget within(budget_);
    std::optional<BeyondMemory> beyond;
    try {
      compute_at_once();
    } catch (const BeyondMemory& found) {
      beyond = found;
    }
    if (beyond) compute_in_parts(beyond->need);
    stages_.pause();
  });
}

void Production::gather(const std::filesystem::path& scratch) {
  wording_faults(spelling_, [&] {
    const WithinBudget within(budget_);
    stages_.plan({{"write", 1}});
    if (recipe_.product == Product::hull) stages_.plan({{"wrap", 1}, {"write", 1}});
    draft_ =
        survey_
            .emplace(recipe_, sheet_->format, budget_, *inputs_, *lines_, scratch, stages_.call())
            .gather(*sheet_);
  });
}

Report Production::write() {
  return wording_faults(spelling_, [&] {
    const WithinBudget within(budget_);
    stages_.next();
    const Options call = stages_.call();
    Warnings warnings = inputs_->warnings();
    std::ranges::copy(lines_->warnings(sheet_->input.coordinate_system),
                      std::back_inserter(warnings));
    std::ranges::copy(sheet_->warnings, std::back_inserter(warnings));
    const Destination file{recipe_.output, call, warnings};
    file.write(draft_);
    write_prj_beside(file, sheet_->format, sheet_->input.coordinate_system, inputs_->paths());
    Report report = std::move(sheet_->report);
    scratch_.reset();
    report.stages = stages_.finish();
    report.warnings = worded(spelling_, warnings);
    return report;
  });
}

std::vector<Wave> run_survey_step(const Recipe& recipe, const std::filesystem::path& scratch,
                                  Step step, const Options& call) {
  const Format& format = check_recipe(recipe);
  const MemoryBudget budget(recipe, call);
  const WithinBudget within(budget);
  Inputs inputs(recipe);
  if (!step.is_of_a_zone()) inputs.list();
  if (step.kind == Step::Kind::begin) inputs.open(call);
  const LineFiles lines(recipe, quietly(call));
  if (!what_needs_whole(recipe, format, lines).empty()) return {};
  return Survey(recipe, format, budget, inputs, lines, scratch, call).run(step, call);
}

Report make(const Recipe& recipe, const Options& call, const Spelling& spelling) {
  Production production(recipe, call, spelling);
  production.compute();
  return production.write();
}

Report make(const Recipe& recipe, const Options& call) {
  return wording_faults(recipe_spelling, [&] { return make(recipe, call, recipe_spelling); });
}

}  // namespace naw::io
