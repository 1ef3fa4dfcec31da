// The members of Production that run the ground's steps before the product's own.
#include <algorithm>
#include <iterator>

#include "pipeline/ground/ground.hpp"
#include "pipeline/run/production.hpp"

namespace naw::io {

Production::Production(const Recipe& recipe, Production& product)
    : spelling_(product.spelling_), lines_(product.lines_->of_ground()), maker_(ground_maker()) {
  Plan& above = *product.plan_;
  const Needs needs = maker_.needs(recipe, above.format);
  // NOLINTNEXTLINE(modernize-make-unique): that cannot make an aggregate of immovable members.
  plan_.reset(new Plan{{recipe, above.format, needs, Stages(above.stages.call()),
                        Memory(above.memory.separate_budget(), needs.bytes_per_point)},
                       &above.parts,
                       above.recipe.ground_from.empty() ? &above.inputs : nullptr});
  plan_->is_tile = above.is_tile;
}

void Production::open_ground(Fields& fields) {
  Plan& ground = *ground_->plan_;
  ground_->is_open_ = is_open_;
  fields.add(ground.files->fields());
  if (ground.shared_inputs != nullptr) return;
  ground.inputs.open(ground.reading_call());
  fields.add(ground.inputs.description().fields);
  plan_->inputs.share_system_with(ground.inputs);
}

void Production::set_aside_for_ground() {
  // The ground's bytes a point are doubled, so that it takes half of the limit at most.
  const Plan& ground = *ground_->plan_;
  const std::uint64_t need = ground.memory.need(ground.inputs.most_rows());
  plan_->memory.set_aside(std::min(need, plan_->memory.limit()) / 2);
}

void Production::measure_heights(bool is_in_memory) {
  Plan& plan = *plan_;
  plan.stages.plan({{"ground", 4}, {"the rest", plan.needs.has_surface ? 4.0 : 1.0}});
  plan.stages.next();
  plan.parts.prepare_change();
  ground_->begin_stages();
  ground_->run_here();
  if (is_in_memory) {
    plan.parts.finish_change();
  } else {
    for (std::size_t input = 0; input < plan.inputs.size(); ++input)
      run({Step::Kind::respill, input});
  }
  retire_ground();
}

void Production::retire_ground() {
  of_ground_ = {ground_->report_.summary, ground_warnings(*ground_->plan_), ground_->unmet_files()};
  std::ranges::copy(ground_->line_warnings_, std::back_inserter(of_ground_.warnings));
  ground_.reset();
  plan_->memory.set_aside(0);
}

// The ground and the points are spilled side by side. The points are cut once they have been
// spilled again, with their heights.
std::vector<Wave> Production::run_with_ground(Step step) {
  Plan& plan = *plan_;
  const bool is_first = step.kind == Step::Kind::begin;
  if (!is_first && !step.is_for_ground) return run(step);
  if (step.kind == Step::Kind::cut) plan.parts.prepare_change();
  if (step.kind > Step::Kind::cut) plan.parts.recall_change();

  std::vector<Wave> waves = ground_->run({step.kind, step.index});
  for (Wave& wave : waves) {
    for (Step& added : wave) added.is_for_ground = true;
  }
  if (is_first) {
    const std::vector<Wave> own = begin();
    std::ranges::copy(own.front(), std::back_inserter(waves.front()));
  } else if (step.kind == Step::Kind::cut) {
    Wave& respills = waves.emplace_back();
    for (std::size_t i = 0; i < plan.inputs.size(); ++i)
      respills.push_back({Step::Kind::respill, i});
    waves.push_back({{Step::Kind::cut}});
  }
  return waves;
}

}  // namespace naw::io
