#include "pipeline/run/production.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

#include "formats/writers/prj.hpp"
#include "pipeline/ground/ground.hpp"
#include "pipeline/recipe/options.hpp"
#include "pipeline/recipe/paths.hpp"
#include "pipeline/simplify/steps.hpp"
#include "pipeline/surface/doubts.hpp"
#include "pipeline/window/select.hpp"

namespace naw::io {
namespace {

std::string recipe_spelling(std::string_view name, std::string_view value) {
  const bool is_for_reading = (find_option(name)->uses & reading_alone) != 0;
  return field_spelling(is_for_reading ? "Recipe::read." : "Recipe::")(name, value);
}

std::unique_ptr<Plan> plan_for(const Recipe& given, const Options& call,
                               std::shared_ptr<Budget> budget) {
  if (given.output.empty()) refuse_argument("the output has no name");
  const Format& format = check_recipe(given);
  Recipe recipe = without_ignored(given);
  if (recipe.above_ground) recipe = recipe_above_ground(recipe);
  // Without an input there are no rows to keep, and the lines' vertices are listed once.
  if (recipe.inputs.empty() || format.mesh.is_compact) recipe.compact = true;
  // A simplified mesh would otherwise still list every row.
  if (recipe.tolerance && format.mesh.coordinates == Coordinates::in_list) recipe.compact = true;
  const Needs needs = kind_of(recipe.product).maker().needs(recipe, format);
  if (!budget) budget = std::make_shared<Budget>(recipe, call);
  // NOLINTNEXTLINE(modernize-make-unique): that cannot make an aggregate of immovable members.
  return std::unique_ptr<Plan>(
      new Plan{{recipe, format, needs, Stages(call), Memory(budget, needs.bytes_per_point)}});
}

// The points' coordinate system, for the steps that open no input.
constexpr Entry<std::uint16_t> system_keys_entry = {"system-keys"};
constexpr Entry<double> system_doubles_entry = {"system-doubles"};
constexpr Entry<char> system_ascii_entry = {"system-ascii"};
constexpr Entry<char> system_text_entry = {"system-text"};

void save_system(Store& store, const CoordinateSystem& system) {
  const auto save = [&]<class T>(Entry<T> entry, const auto& values) {
    store.save(entry, 0, std::vector<T>(values.begin(), values.end()));
  };
  save(system_keys_entry, system.geo_keys);
  save(system_doubles_entry, system.geo_doubles);
  save(system_ascii_entry, system.geo_ascii);
  save(system_text_entry, system.wkt);
}

CoordinateSystem load_system(const Store& store) {
  CoordinateSystem system;
  const auto load = [&](auto entry, auto& values) {
    const auto stored = store.load(entry, 0);
    values.assign(stored.begin(), stored.end());
  };
  load(system_keys_entry, system.geo_keys);
  load(system_doubles_entry, system.geo_doubles);
  load(system_ascii_entry, system.geo_ascii);
  load(system_text_entry, system.wkt);
  return system;
}

/// The ground's files may be those of the input too, and have the same flaws.
void add_new_warnings(Warnings& warnings, const Warnings& more) {
  for (const Warning& warning : more) {
    const auto is_same = [&](const Warning& known) {
      return known.file == warning.file && known.cause == warning.cause;
    };
    if (std::ranges::none_of(warnings, is_same)) warnings.push_back(warning);
  }
}

/// From where to where a wave takes its stage. The levels of seams take about equal times. In any
/// other stage, one wave takes nearly all.
std::array<double, 2> share_of_stage(std::span<const Wave> waves, std::size_t index) {
  const auto is_of_seams = [](const Wave& wave) { return wave[0].kind == Step::Kind::seam; };
  if (!is_of_seams(waves[index])) return {0, 1};
  const auto levels = static_cast<double>(std::ranges::count_if(waves, is_of_seams));
  const auto done = static_cast<double>(std::ranges::count_if(waves.first(index), is_of_seams));
  return {done / levels, (done + 1) / levels};
}

constexpr Entry<Selection::Scope> scope_entry = {"scope"};
constexpr Entry<NodeIndex> nodes_entry = {"nodes"};

}  // namespace

Production::Production(const Recipe& recipe, const Options& call, Spelling spelling,
                       const Commons& commons)
    : spelling_(std::move(spelling)),
      lines_(commons.lines ? commons.lines : std::make_shared<LineCache>()),
      plan_(wording_faults(spelling_, [&] { return plan_for(recipe, call, commons.budget); })),
      maker_(kind_of(recipe.product).maker()) {
  plan_->is_tile = lines_->is_for_tiles();
  // NOLINTNEXTLINE(modernize-make-unique): the constructor is private.
  if (plan_->recipe.above_ground) ground_.reset(new Production(recipe_of_ground(recipe), *this));
}

void Production::begin_stages() {
  plan_->stages.plan({{"read", 1}, {"the rest", 4}});
  plan_->stages.next();
}

void Production::use_shared(const std::filesystem::path& scratch) {
  plan_->store.use_shared(scratch);
  if (ground_) ground_->plan_->store.use_shared(scratch, "of-ground-");
}

void Production::read_lines() {
  const Recipe& recipe = plan_->recipe;
  if (!recipe.segments.empty()) refuse_overwriting(recipe.segments, recipe.output);
  for (const auto* files : {&recipe.lakes, &recipe.clip, &recipe.breaklines}) {
    for (const std::filesystem::path& file : *files) refuse_overwriting(file, recipe.output);
  }
  plan_->files = &lines_->read(*plan_);
  if (!recipe.clip.empty() && plan_->needs.cuts_at_clip) plan_->memory.leave_room_for_strip();
  charge_lines();
  if (ground_) ground_->read_lines();
}

void Production::charge_lines() {
  const Plan& plan = *plan_;
  // A crossing is one more vertex, and two more segments.
  const std::size_t forced = plan.files->forced_segment_count() +
                             (plan.lines ? 2 * plan.lines->settled().crossing_count : 0);
  const std::size_t clipping =
      plan.files->clip_segment_count() + (plan.clip ? 2 * plan.clip->crossing_count() : 0);
  // Once it has been triangulated, a clip keeps only the result.
  constexpr std::uint64_t bytes_per_held_segment = 180;
  if (plan.needs.cuts_at_clip) return plan_->memory.charge_lines(forced + clipping, 0);
  plan_->memory.charge_lines(forced, clipping * bytes_per_held_segment);
}

void Production::list_inputs() {
  const Recipe& recipe = plan_->recipe;
  if (recipe.inputs.empty() && !recipe.breaklines.empty()) {
    plan_->inputs.stand_in(plan_->files->as_points(recipe));
  } else {
    plan_->inputs.list();
  }
  if (ground_ && ground_->plan_->shared_inputs == nullptr) ground_->list_inputs();
}

void Production::open_inputs() {
  plan_->inputs.open(plan_->reading_call());
  Fields fields = plan_->inputs.description().fields;
  fields.add(plan_->files->fields());
  if (ground_) open_ground(fields);
  fields.require(plan_->recipe.read.z_field);
}

void Production::select_inputs() {
  Plan& plan = *plan_;
  if (!may_read_less(plan.recipe)) return;
  const Selection selection = select_for_window(plan, *lines_);
  plan.inputs.select(selection);
  if (!plan.store.is_shared()) return;
  plan.store.save_one(scope_entry, 0, selection.scope);
  plan.store.save(nodes_entry, 0, selection.nodes);
}

void Production::recall_selection() {
  Plan& plan = *plan_;
  if (!may_read_less(plan.recipe)) return;
  const auto nodes = plan.store.load(nodes_entry, 0);
  plan.inputs.select({plan.store.load_one(scope_entry, 0), {nodes.begin(), nodes.end()}});
}

void Production::fit_lines() {
  Plan& plan = *plan_;
  if (plan.fitted || !names_shapes(plan.recipe)) return;
  const CoordinateSystem system =
      is_open_ ? plan.inputs.description().coordinate_system : load_system(plan.store);
  detail::Box<3> box = plan.parts.total().box;
  // A lake may lie beside the ground, and still under some of the points that are measured.
  if (plan.above != nullptr) box = box.joined(plan.above->total().box);
  plan.fitted = lines_->fit(plan_view(box), system, plan);
  plan.files = &plan.fitted->files;
  charge_lines();
}

void Production::settle_lines() {
  if (std::exchange(is_settled_, true)) return;
  fit_lines();
  Plan& plan = *plan_;
  if (plan.fitted) {
    plan.lines = plan.fitted->undraped_lines(plan);
    plan.clip = plan.fitted->clip(plan);
  }
  charge_lines();
  plan.memory.require(plan.memory.need(0), "holding the lines and their crossings");
}

void Production::drape() {
  Plan& plan = *plan_;
  if (std::exchange(is_draped_, true) || !needs_draping(plan)) return;
  const auto make = [&] { return drape_lines(plan); };
  plan.lines = plan.store.is_shared() ? plan.fitted->draped.get("", make) : make();
}

std::string_view Production::whole() const {
  const bool has_segments = !plan_->recipe.segments.empty();
  return plan_->needs.whole.empty() && has_segments ? "a surface with `segments`"
                                                    : plan_->needs.whole;
}

void Production::open() {
  if (std::exchange(is_open_, true)) return;
  wording_faults(spelling_, [&] {
    begin_stages();
    read_lines();
    list_inputs();
    open_inputs();
  });
}

void Production::wait_for_memory() {
  if (ground_) set_aside_for_ground();
  plan_->memory.wait_for(plan_->memory.need(plan_->inputs.most_rows()), plan_->stages.quiet());
}

std::vector<Wave> Production::begin() const {
  const std::uint64_t rows = plan_->inputs.known_rows();
  maker_.check_size(*plan_, rows, plan_->inputs.are_filtered() ? 0 : rows);
  plan_->memory.require_room_for_parts(plan_->inputs.most_rows());
  Wave bins;
  for (std::size_t i = 0; i < plan_->inputs.size(); ++i) bins.push_back({Step::Kind::bin, i});
  return {bins, {{Step::Kind::cut}}};
}

// A raster is often too large only because a stray line has widened it.
void Production::check_product() const {
  try {
    maker_.check(*plan_);
    if (plan_->recipe.tolerance) plan_->inputs.require_z("simplify");
  } catch (const Error& error) {
    const std::optional<Warning> doubt = doubt_about_extent(*plan_);
    if (!doubt) throw;
    throw Fault{.code = error.code(),
                .cause = fmt::format("{}; {}", unmarked(error.what()), doubt->cause),
                .file = doubt->file};
  }
}

std::vector<Wave> Production::waves_of_zones() const {
  const Plan& plan = *plan_;
  const Tally& total = plan.parts.total();
  maker_.check_size(plan, total.rows, total.kept);
  check_product();

  const std::vector<Zone>& zones = plan.parts.zones();
  std::vector<std::vector<std::size_t>> cut_by_depth(zones.back().depth);
  for (std::size_t z = 0; z < zones.size(); ++z) {
    if (!zones[z].is_part()) cut_by_depth[zones[z].depth].push_back(z);
  }
  std::vector<Wave> waves;
  const auto add = [&](Step::Kind kind, const std::vector<std::size_t>& indices) {
    waves.emplace_back();
    for (const std::size_t zone : indices) waves.back().push_back({kind, zone});
  };
  // The whole plane passes nothing on.
  const auto add_upwards = [&](Step::Kind kind) {
    if (zones.size() > 1) add(kind, plan.parts.leaves());
    for (std::size_t depth = cut_by_depth.size(); depth-- > 1;) add(kind, cut_by_depth[depth]);
  };
  const auto add_downwards = [&](Step::Kind kind) {
    for (const auto& cut : cut_by_depth) add(kind, cut);
  };
  if (needs_draping(plan)) add_upwards(Step::Kind::drape);
  add_upwards(Step::Kind::frontier);
  if (!plan.needs.has_surface) return waves;
  add_downwards(Step::Kind::halo);
  if (plan.recipe.tolerance && zones.size() > 1) {
    add(Step::Kind::simplify, plan.parts.leaves());
    for (std::size_t depth = cut_by_depth.size(); depth-- > 0;)
      add(Step::Kind::seam, cut_by_depth[depth]);
    add_upwards(Step::Kind::kept_frontier);
    add_downwards(Step::Kind::kept_halo);
  }
  add(Step::Kind::finish, plan.parts.leaves());
  return waves;
}

std::vector<Wave> Production::run(Step step) {
  Plan& plan = *plan_;
  const Step::Kind kind = step.kind;
  const std::size_t index = step.index;
  detail::throw_if_stopped(plan.stages.quiet());
  if (kind == Step::Kind::cut) plan.parts.recall_inputs();
  if (kind > Step::Kind::cut) plan.parts.recall_zones();
  if (kind >= Step::Kind::cut) settle_lines();
  if (kind > Step::Kind::drape) drape();
  switch (kind) {
    case Step::Kind::begin:
      return begin();
    case Step::Kind::bin:
      plan.parts.bin(index);
      break;
    case Step::Kind::respill:
      plan.parts.recall_change();
      ground_->plan_->parts.recall_zones();
      plan.parts.spill_changed(index, ground_->plan_->parts.zones());
      break;
    case Step::Kind::cut:
      plan.memory.require_room_for_parts(plan.parts.total().kept);
      plan.parts.cut();
      return waves_of_zones();
    case Step::Kind::drape:
      sift_for_draping(plan, index);
      break;
    case Step::Kind::frontier:
      maker_.sift(plan, index);
      break;
    case Step::Kind::halo:
      find_halos(plan, index, maker_.margin(plan));
      break;
    case Step::Kind::simplify:
      simplify_part(full_surface(plan, index), index, plan);
      break;
    case Step::Kind::seam:
      simplify_seam(plan, index);
      break;
    case Step::Kind::kept_frontier:
      find_kept_frontier(plan, index, maker_.margin(plan));
      break;
    case Step::Kind::kept_halo:
      find_kept_halos(plan, index, maker_.margin(plan));
      break;
    case Step::Kind::finish:
      if (maker_.finishes(plan, index))
        maker_.finish(plan, index, final_surface(plan, index, maker_.margin(plan)));
  }
  return {};
}

void Production::plan_stages() {
  const Plan& plan = *plan_;
  const bool drapes = needs_draping(plan);
  const Stages::Plan simplify = {"simplify", plan.recipe.tolerance ? 20.0 : 0.0};
  if (plan.parts.zones().size() == 1)
    return plan_->stages.plan({{"triangulate", 4}, simplify, plan.needs.stage, {"write", 2}});
  const Stages::Plan last =
      plan.needs.has_surface ? Stages::Plan{"finish", 6} : Stages::Plan{plan.needs.stage.name, 0.1};
  const Stages::Plan seams = {"seams", simplify.weight};
  plan_->stages.plan(
      {{"drape", drapes ? 4.0 : 0.0}, {"frontier", 4}, simplify, seams, last, {"write", 2}});
}

void Production::enter_stage_of(const Wave& wave) {
  Stages& stages = plan_->stages;
  const Step::Kind kind = wave[0].kind;
  if (kind == Step::Kind::drape) stages.enter("drape");
  if (kind == Step::Kind::frontier) stages.enter("frontier");
  if (kind == Step::Kind::simplify) stages.enter("simplify");
  if (kind == Step::Kind::seam) stages.enter("seams");
  if (kind == Step::Kind::finish) stages.enter(wave.size() == 1 ? "triangulate" : "finish");
}

// What the lines take shows only once they are fitted to the points, and again once they are
// settled.
bool Production::read_at_once() {
  Parts& parts = plan_->parts;
  const bool holds_ground = ground_ && ground_->plan_->shared_inputs != nullptr;
  if (!parts.read_at_once(whole(), holds_ground ? &ground_->plan_->parts : nullptr)) return false;
  fit_lines();
  if (!parts.keep_if_room(whole())) return false;
  settle_lines();
  return parts.keep_if_room(whole());
}

void Production::compute() {
  open();
  wording_faults(spelling_, [&] {
    const WithinBudget within(plan_->memory);
    run_here();
  });
}

void Production::run_here() {
  Plan& plan = *plan_;
  select_inputs();
  const bool is_in_memory = read_at_once();
  if (!is_in_memory) {
    run({Step::Kind::begin});
    for (std::size_t input = 0; input < plan.inputs.size(); ++input) {
      plan.stages.begin_step(plan.inputs.share_before(input), plan.inputs.share_before(input + 1));
      run({Step::Kind::bin, input});
    }
  }
  if (ground_) measure_heights(is_in_memory);
  const std::vector<Wave> waves = is_in_memory ? waves_of_zones() : run({Step::Kind::cut});
  plan_stages();
  for (std::size_t w = 0; w < waves.size(); ++w) run_wave(waves[w], share_of_stage(waves, w));
  gather_shares();
}

void Production::run_wave(const Wave& wave, std::array<double, 2> share) {
  enter_stage_of(wave);
  const auto progress_after = [&](std::size_t steps) {
    return std::lerp(share[0], share[1],
                     static_cast<double>(steps) / static_cast<double>(wave.size()));
  };
  for (std::size_t s = 0; s < wave.size(); ++s) {
    plan_->stages.begin_step(progress_after(s), progress_after(s + 1));
    run(wave[s]);
    // A seam's calls report nothing, since it cannot tell how many it will make.
    if (wave[s].kind == Step::Kind::seam) plan_->stages.report(progress_after(s + 1));
  }
}

void Production::gather(const std::filesystem::path& scratch) {
  open();
  wording_faults(spelling_, [&] {
    const WithinBudget within(plan_->memory);
    use_shared(scratch);
    gather_stored();
  });
}

void Production::gather_stored() {
  if (ground_) {
    plan_->parts.recall_change();
    ground_->gather_stored();
    retire_ground();
  }
  recall_selection();
  plan_->parts.recall_zones();
  plan_->parts.recall_inputs();
  settle_lines();
  plan_stages();
  drape();
  gather_shares();
}

void Production::gather_shares() {
  const Tally& total = plan_->parts.total();
  report_.points = total.rows;
  report_.skipped = total.rows - total.kept;
  report_.has_z = plan_->inputs.description().has_z;
  if (plan_->needs.has_surface) count_surface(*plan_, report_);
  line_warnings_ = line_warnings(*plan_);
  draft_ = maker_.gather(*plan_, report_);
  report_.summary += of_ground_.summary;
  if (plan_->recipe.trust_bounds) report_.summary += ", " + plan_->inputs.reading_summary();
  plan_->stages.pause();
}

Report Production::write() {
  return wording_faults(spelling_, [&] {
    Plan& plan = *plan_;
    const WithinBudget within(plan.memory);
    plan.stages.enter("write");
    const Options call = plan.stages.call();
    const CoordinateSystem system = plan.inputs.description().coordinate_system;
    Warnings warnings = plan.inputs.warnings();
    add_new_warnings(warnings, of_ground_.warnings);
    std::ranges::copy(line_warnings_, std::back_inserter(warnings));
    const Destination file{plan.recipe.output, call, warnings};
    file.write(draft_);
    write_prj_beside(file, plan.format, system, plan.inputs.paths());
    plan.store.remove_folder();
    report_.stages = plan.stages.finish();
    report_.warnings = worded(spelling_, warnings);
    return std::move(report_);
  });
}

std::vector<std::string> Production::unmet_files() const {
  std::vector<std::string> files = of_ground_.unmet_files;
  if (plan_->fitted) std::ranges::copy(plan_->fitted->away, std::back_inserter(files));
  return files;
}

std::vector<Wave> run_survey_step(const Recipe& recipe, const std::filesystem::path& scratch,
                                  Step step, const Options& call, const Commons& commons) {
  check_recipe(recipe);
  Production production(recipe, call, recipe_spelling, commons);
  if (!production.whole().empty()) return {};
  Plan& plan = *production.plan_;
  const WithinBudget within(plan.memory);
  production.use_shared(scratch);
  production.read_lines();
  if (step.kind <= Step::Kind::cut) production.list_inputs();
  if (step.kind == Step::Kind::begin) {
    production.open_inputs();
    for (const Production* each : {&production, production.ground_.get()}) {
      if (each == nullptr) continue;
      save_system(each->plan_->store, each->plan_->inputs.description().coordinate_system);
    }
    production.select_inputs();
  } else {
    production.recall_selection();
  }
  return production.ground_ ? production.run_with_ground(step) : production.run(step);
}

Report make(const Recipe& recipe, const Options& call, const Spelling& spelling,
            const Commons& commons) {
  Production production(recipe, call, spelling, commons);
  production.compute();
  return production.write();
}

Report make(const Recipe& recipe, const Options& call) {
  return make(recipe, call, recipe_spelling);
}

}  // namespace naw::io
