#include "pipeline/production.hpp"

#include <cmath>
#include <utility>

#include "io/writers/prj.hpp"
#include "pipeline/options.hpp"
#include "pipeline/paths.hpp"
#include "runtime/float_mode.hpp"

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

std::string recipe_spelling(std::string_view name, std::string_view value) {
  const bool is_for_reading = (find_option(name)->uses & reading_alone) != 0;
  return field_spelling(is_for_reading ? "Recipe::read." : "Recipe::")(name, value);
}

}  // namespace

const Format& check_recipe(const Recipe& recipe) {
  const Content content = kind_of(recipe.product).content;
  if (recipe.product == Product::raster && !(recipe.cell > 0 && std::isfinite(recipe.cell))) {
    refuse_argument("a raster needs `cell`, the side of a cell");
  }
  const Format& format = output_format(content, recipe.output, recipe.format);
  if (content == Content::mesh && recipe.compact &&
      format.mesh.coordinates == Coordinates::nowhere) {
    refuse_argument(
        "`compact` renumbers the vertices, which {} does not hold; write ply, obj or off",
        format.name);
  }
  return format;
}

Production::Production(Recipe recipe, const Options& call, Spelling spelling)
    : recipe_(std::move(recipe)), spelling_(std::move(spelling)), stages_(call) {
  wording_faults(spelling_, [&] {
    if (recipe_.output.empty()) refuse_argument("the output has no name");
    sheet_.emplace(Worksheet{recipe_, check_recipe(recipe_), stages_});
    if (recipe_.inputs.size() != 1) refuse_argument("there must be one input");
    refuse_overwriting(recipe_.inputs[0], recipe_.output);
    stages_.plan(stages_of(kind_of(recipe_.product)));
    stages_.next();
    source_.emplace(recipe_.inputs[0], recipe_.read, stages_.call());
  });
}

void Production::read() {
  PointCollector collector;
  source_->read(collector, stages_.call());
  Worksheet& sheet = *sheet_;
  sheet.input_name = source_->name();
  sheet.input = source_->description();
  warnings_ = source_->warnings();
  source_.reset();
  sheet.kept = std::move(collector).finish(stages_.call());
  sheet.report.points = sheet.kept.row_count;
  sheet.report.skipped = sheet.kept.row_count - sheet.kept.points.size();
  sheet.report.has_z = sheet.input.has_z;
}

void Production::compute() {
  wording_faults(spelling_, [&] {
    const detail::DefaultFloatMode mode;
    read();
    draft_ = kind_of(recipe_.product).derive(*sheet_);
    stages_.pause();
  });
}

Report Production::write() {
  return wording_faults(spelling_, [&] {
    stages_.next();
    const Options call = stages_.call();
    const Destination file{recipe_.output, call, warnings_};
    file.write(draft_);
    write_prj_beside(file, sheet_->format, sheet_->input.coordinate_system, recipe_.inputs);
    Report report = std::move(sheet_->report);
    report.stages = stages_.finish();
    report.warnings = worded(spelling_, warnings_);
    return report;
  });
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
