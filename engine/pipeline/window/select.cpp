#include "pipeline/window/select.hpp"

#include <algorithm>
#include <cmath>

#include "pipeline/recipe/options.hpp"
#include "pipeline/window/search.hpp"

namespace naw::io {
namespace {

Bounds as_bounds(const Rectangle& box) {
  return {box.low[0], box.low[1], box.high[0], box.high[1]};
}

/// By more than the rounding within which a cell may take its height from an edge.
Rectangle widened(const Rectangle& box, double cell) {
  const double margin = cell / 16;
  return {{box.low[0] - margin, box.low[1] - margin}, {box.high[0] + margin, box.high[1] + margin}};
}

Rectangle box_of_centres(const Recipe& recipe, const Bounds& box) {
  const auto frame = detail::GridFrame::over(box, recipe.cell, recipe.origin, SIZE_MAX);
  return {{frame.centre_x(0), frame.centre_y(frame.rows - 1)},
          {frame.centre_x(frame.columns - 1), frame.centre_y(0)}};
}

/// Every double in the box is a multiple of this.
double finest_step(const Rectangle& box) {
  const auto nearest = [&](detail::Axis k) { return std::max({0.0, box.low[k], -box.high[k]}); };
  const double least = std::min(nearest(0), nearest(1));
  return std::nextafter(least, HUGE_VAL) - least;
}

/// Its steps return false if everything must be read.
class Selector {
 public:
  explicit Selector(Plan& plan) : plan_(plan), stock_(plan.inputs, plan) {}

  Selection select(LineCache& cache) && {
    if (!(fit_lines(cache) && find_window() && find_ground() && find_surface() && place_lines()) ||
        stock_.untrue_file())
      return {{.untrue_file = stock_.untrue_file().value_or(Selection::no_file)}};
    const Selection::Scope scope = {window_, with_plain_zeros(kept_),
                                    with_plain_zeros(stock_.known_box())};
    return {scope, std::move(stock_).hand_over()};
  }

 private:
  /// For now, the lines are fitted to the headers' boxes. If that fails, it is for the points' own
  /// box to say why.
  bool fit_lines(LineCache& cache) {
    if (!names_shapes(plan_.recipe)) return true;
    try {
      fitted_ = cache.fit(claimed_, plan_.inputs.description().coordinate_system, plan_);
      lines_ = fitted_->undraped_lines(plan_);
      clip_ = fitted_->clip(plan_);
    } catch (const Fault&) {
      return false;
    }
    // Whether heights of 0 are heights at all may depend on the whole cloud's.
    return std::ranges::none_of(fitted_->files.linework(), &NamedLines::is_at_zero);
  }

  bool find_window() {
    const Recipe& recipe = plan_.recipe;
    window_ = recipe.box ? box_of_centres(recipe, *recipe.box) : clip_->box();
    if (clip_ && is_empty(clip_->box())) return false;
    if (clip_) window_ = clamped(window_, clip_->box());
    window_ = widened(window_, recipe.cell);
    return true;
  }

  /// Draping needs the ground under all the lines. Their course then depends only on its hull.
  bool find_ground() {
    if (!lines_ || (!plan_.recipe.cut_lines && fitted_->files.first_to_drape() == nullptr))
      return true;
    Rectangle under = Rectangle::empty();
    const Points2 places = lines_->places();
    for (std::size_t p = 0; p < places.size(); ++p) under = under.joined({places[p], places[p]});
    if (is_empty(under)) return false;
    const std::optional ground =
        search_around(widened(clamped(under, claimed_), plan_.recipe.cell), nullptr, stock_, plan_);
    if (!ground || !ground->meets_hull) return false;
    kept_ = ground->box;
    const Ground level{delaunay(ground->points, plan_.stages.quiet()),
                       ground->points,
                       std::vector<double>(ground->points.size()),
                       {0, 0}};
    lines_ = std::make_shared<Linework>(fitted_->files, &level, plan_);
    return true;
  }

  bool find_surface() {
    if (lines_) {
      const std::vector<Row>& vertices = lines_->settled().vertices;
      around_lines_ = plan_view(detail::Box<3>::around(vertices.data(), vertices.size()));
    }
    const Rectangle limits = widened(claimed_.joined(around_lines_), plan_.recipe.cell);
    const std::optional surface =
        search_around(clamped(window_, limits), lines_.get(), stock_, plan_);
    if (!surface) return false;
    kept_ = kept_.joined(surface->box);
    if (!plan_.recipe.box) reach_out_to(clip_->box());
    if (!surface->is_inside_hull || trims(plan_.recipe)) settle_rounding();
    return true;
  }

  /// Lines that meet the headers' boxes must meet the points' own too, or they were fitted wrongly.
  bool place_lines() {
    if (!fitted_) return true;
    return std::ranges::all_of(fitted_->files.all(), [&](const NamedLines* file) {
      if (!meet(file->box, claimed_)) return true;
      // The goal is inside out: each side need only reach the near side of the lines' box.
      reach_out_to({file->box.high, file->box.low});
      return meet(file->box, plan_view(stock_.known_box()));
    });
  }

  /// Reads the unread node that has the greatest measure(box), if that is more than the known box
  /// has. Returns whether there was one.
  template <class Measure>
  bool read_outermost(const Measure& measure) {
    std::optional<std::size_t> outermost;
    double most = measure(plan_view(stock_.known_box()));
    for (std::size_t node = 0; node < stock_.size(); ++node) {
      if (stock_.is_read(node) || measure(stock_.box_of(node)) <= most) continue;
      outermost = node;
      most = measure(stock_.box_of(node));
    }
    if (outermost) stock_.look_at(*outermost);
    return outermost.has_value();
  }

  /// Until each side of the known box is as far out as that of `goal`, or is that of all the
  /// points.
  void reach_out_to(const Rectangle& goal) {
    const auto reach_out = [&](const auto& measure) {
      while (measure(plan_view(stock_.known_box())) < measure(goal) && read_outermost(measure)) {
      }
    };
    for (detail::Axis k = 0; k < 2; ++k) {
      reach_out([&](const Rectangle& box) { return -box.low[k]; });
      reach_out([&](const Rectangle& box) { return box.high[k]; });
    }
  }

  /// A centre's distance from the rim is a difference of two doubles in the window. So two
  /// roundings give the same cells unless a multiple of the finest step there lies between them.
  void settle_rounding() {
    const double step = finest_step(window_);
    const auto rounding = [&](const Rectangle& box) {
      const double exact =
          detail::rounding_in(as_bounds(box.joined(around_lines_)), plan_.recipe.cell);
      return exact - std::fmod(exact, step);
    };
    while (read_outermost(rounding)) {
    }
  }

  Plan& plan_;
  Stock stock_;
  /// Around the boxes of all the inputs.
  Rectangle claimed_ = stock_.claimed_box();
  /// These three are null if the recipe has none.
  std::shared_ptr<const FittedLines> fitted_;
  std::shared_ptr<const Linework> lines_;
  std::shared_ptr<const Clip> clip_;
  Rectangle around_lines_ = Rectangle::empty();
  Rectangle window_{};
  Rectangle kept_ = Rectangle::empty();
};

}  // namespace

// The search makes sure only of the triangles over the window, among all the points. Segments name
// rows, whose numbers depend on every file.
bool may_read_less(const Recipe& recipe) {
  const bool needs_more = !recipe.segments.empty() || recipe.tolerance || recipe.above_ground ||
                          recipe.method != Interpolation::linear;
  return recipe.trust_bounds && (recipe.box || !recipe.clip.empty()) && !needs_more;
}

Selection select_for_window(Plan& plan, LineCache& cache) {
  if (!plan.inputs.has_nodes()) return {};
  return Selector(plan).select(cache);
}

}  // namespace naw::io
