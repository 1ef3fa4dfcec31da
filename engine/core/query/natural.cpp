// A batch of cavities is flooded breadth first, a round of doorways at a time. Coordinates choose
// the edge at which a flood starts, and each round keeps its order, so they also decide the order
// of every sum.
#include "query/natural.hpp"

#include <algorithm>
#include <atomic>
#include <cfloat>
#include <cmath>

#include "query/barycentric.hpp"
#include "query/natural_exact.hpp"

namespace naw::detail {
namespace {

/// With this much doubt for its weight, a height is within about 1e-11 of its neighbours' range at
/// worst. Among evenly spread points the ratio is near 1.
constexpr double most_natural_doubt = 0x1p14;
/// Doubt is a sum over the facets, so a large cavity has much of it however well it is shaped. Each
/// triangle may add this much, which adds 2e-13 of the range to the worst error.
constexpr double natural_doubt_per_triangle = 0x1p8;
/// Above these, no product of a weight and a height that matters can underflow.
constexpr double least_natural_weight = 0x1p-200;
constexpr double least_natural_relief = 0x1p-500;
/// A batch with a wider round than this is flooded one place at a time, to bound its memory.
constexpr std::size_t widest_natural_round = 1 << 16;
/// A round costs a few nanoseconds a doorway, so a call can be stopped every millisecond or so.
constexpr std::size_t doorways_per_checkpoint = 1 << 16;

/// Finds the least corner in (x, y) order, with no branch to mispredict.
std::size_t least_corner_of(const std::array<Point2, 3>& corners) {
  const auto is_before = [](const Point2& a, const Point2& b) {
    return std::size_t{a[0] < b[0]} | (std::size_t{a[0] == b[0]} & std::size_t{a[1] < b[1]});
  };
  const std::size_t of_two = is_before(corners[1], corners[0]);
  return std::max(of_two, 2 * is_before(corners[2], corners[of_two]));
}

/// Finds the power of two that brings a size nearest to 1, among those that are normal numbers.
double scale_towards_one(double size) {
  return std::ldexp(1.0, -std::ilogb(std::clamp(size, DBL_MIN, 1 / DBL_MIN)));
}

}  // namespace

void NaturalInterpolator::add(std::uint32_t triangle, const std::array<Point2, 3>& corners,
                              const Point2& place, std::size_t target) {
  const Weights weights(corners, place);
  if (weights.least() > weights.error) [[likely]] {
    add_seed(triangle, least_corner_of(corners), place, target);
  } else if (!(weights.least() < -weights.error)) {
    add_near_edge(triangle, corners, place, target);
  }
}

void NaturalInterpolator::add_near_edge(std::uint32_t triangle,
                                        const std::array<Point2, 3>& corners, const Point2& place,
                                        std::size_t target) {
  require_finite(corners);
  const Barycentric position(corners, place);
  const std::array sides = position.sides();
  const std::size_t edge = std::ranges::min_element(sides) - sides.begin();
  if (sides[edge] < 0) return;
  if (sides[edge] > 0) return add_seed(triangle, least_corner_of(corners), place, target);

  const std::uint32_t other = mesh_.across(triangle, edge);
  const Triangle& rows = mesh_.triangles()[triangle];
  if (other == none || std::ranges::count(sides, 0) > 1) {
    const Mix mix = position.mix(rows).value_or(Mix{});
    return set(target, mix_of_any(mix, [&](std::uint32_t row) { return heights_[row]; }));
  }
  // Of the two triangles that hold the place, the one in which their edge ascends is the start.
  const std::size_t from = corner_after[edge];
  const std::size_t to = corner_before[edge];
  if (corners[from] < corners[to]) return add_seed(triangle, edge, place, target);
  const std::uint32_t apex = mesh_.apex({rows[from], rows[to], other});
  add_seed(other, corner_of(mesh_.triangles()[other], apex), place, target);
}

void NaturalInterpolator::add_seed(std::uint32_t triangle, std::size_t edge, const Point2& place,
                                   std::size_t target) {
  const Triangle& rows = mesh_.triangles()[triangle];
  const std::uint32_t from = rows[corner_after[edge]];
  const std::uint32_t to = rows[corner_before[edge]];
  Request& request = requests_[size_++];
  request.seed.place = place;
  request.seed.doors[0] = {to, from, triangle};
  request.seed.doors[1] = {from, to, mesh_.across(triangle, edge)};
  request.target = target;
  if (size_ == batch) flush();
}

// Sums that are too small or too large for doubles are found again at a better scale. Only what
// fails then, or is badly shaped, needs long integers.
void NaturalInterpolator::flush() {
  find_sums();
  std::uint32_t retries = 0;
  for (std::size_t i = 0; i < size_; ++i) {
    if (const std::optional height = rounded_height(i, 1)) [[likely]] {
      set(requests_[i].target, *height);
    } else if (!is_in_range(i) && std::isfinite(sums_[i].relief)) {
      scales_[retries] = better_scales(i);
      requests_[retries++] = requests_[i];
    } else {
      set(requests_[i].target, exact_height(i));
    }
  }
  size_ = retries;
  if (size_ == 0) return;

  is_rescaling_ = true;
  find_sums();
  is_rescaling_ = false;
  for (std::size_t i = 0; i < size_; ++i) {
    const std::optional height = rounded_height(i, scales_[i].height);
    set(requests_[i].target, height ? *height : exact_height(i));
  }
  size_ = 0;
}

void NaturalInterpolator::find_sums() {
  if (flood(0, size_)) return;
  for (std::uint32_t i = 0; i < size_; ++i) flood(i, i + 1);
}

/// Finds the sums of some requests. It gives up, and returns false, if they are several and their
/// cavities are huge.
bool NaturalInterpolator::flood(std::uint32_t begin, std::uint32_t end) {
  job_.control().checkpoint();
  std::size_t count = 0;
  if (round_.size() < 2 * batch) round_.resize(2 * batch);
  for (std::uint32_t i = begin; i < end; ++i) {
    Request& request = requests_[i];
    request.base = heights_[request.seed.doors[0].from];
    sums_[i] = {};
    cavity_sizes_[i] = 0;
    for (const Doorway& door : request.seed.doors) round_[count++] = {door, i};
  }
  const std::size_t most_doorways = (end - begin) * (2 * mesh_.triangles().size() + 2);
  for (std::size_t passed = 0; count != 0;) {
    if (count > widest_natural_round && end - begin > 1) return false;
    if (passed % doorways_per_checkpoint + count >= doorways_per_checkpoint) {
      job_.control().checkpoint();
    }
    passed += count;
    require_argument(passed <= most_doorways, other_points);

    if (next_round_.size() < 2 * count) next_round_.resize(2 * count);
    Step* next = next_round_.data();
    for (std::size_t first = 0; first < count; first += NaturalLanes::most) {
      const std::span<const Step> steps(&round_[first],
                                        std::min(NaturalLanes::most, count - first));
      load(steps);
      if (lanes_.judge(job_.isa(), steps.size()) != 0) settle_verdicts(steps);
      if (is_rescaling_) rescale(steps);
      lanes_.weigh(job_.isa(), steps.size());
      next = advance(steps, next);
    }
    count = next - next_round_.data();
    round_.swap(next_round_);
  }
  return true;
}

// A wall gets one of its own ends for an apex, which leaves its verdict unsure.
void NaturalInterpolator::load(std::span<const Step> steps) {
  const Points2 points = mesh_.points();
  const Column heights = heights_;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const Doorway& door = steps[i].door;
    const std::uint32_t apex = door.beyond == none ? door.from : mesh_.apex(door);
    apexes_[i] = apex;
    __builtin_prefetch(static_cast<const char*>(points.data()) + apex * points.stride());
    __builtin_prefetch(&heights[apex]);
  }
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const Doorway& door = steps[i].door;
    const Request& request = requests_[steps[i].request];
    const double base = request.base;
    lanes_.place.set(i, request.seed.place);
    lanes_.from.set(i, points[door.from]);
    lanes_.to.set(i, points[door.to]);
    lanes_.apex.set(i, points[apexes_[i]]);
    lanes_.from_height[i] = heights[door.from] - base;
    lanes_.to_height[i] = heights[door.to] - base;
    lanes_.apex_height[i] = heights[apexes_[i]] - base;
  }
}

void NaturalInterpolator::settle_verdicts(std::span<const Step> steps) {
  for (std::size_t i = 0; i < steps.size(); ++i) {
    if (lanes_.verdict[i] != 0) continue;
    lanes_.verdict[i] = -1;
    if (steps[i].door.beyond == none) continue;
    const std::array corners = {lanes_.to[i], lanes_.from[i], lanes_.apex[i]};
    require_finite(corners);
    if (incircle(corners[0], corners[1], corners[2], lanes_.place[i]) > 0) lanes_.verdict[i] = 1;
  }
}

// This follows the verdicts, which must be those of the true coordinates.
void NaturalInterpolator::rescale(std::span<const Step> steps) {
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const Scales& scales = scales_[steps[i].request];
    for (NaturalLanes::Places* places : {&lanes_.place, &lanes_.from, &lanes_.to, &lanes_.apex}) {
      places->x[i] *= scales.plane;
      places->y[i] *= scales.plane;
    }
    lanes_.from_height[i] *= scales.height;
    lanes_.to_height[i] *= scales.height;
    lanes_.apex_height[i] *= scales.height;
  }
}

/// Adds the steps' terms to their sums, writes the steps that follow them from `next` on, and
/// returns the end of those.
NaturalInterpolator::Step* NaturalInterpolator::advance(std::span<const Step> steps, Step* next) {
  std::array<std::uint32_t, NaturalLanes::most> entered;
  std::size_t count = 0;
  for (std::uint32_t i = 0; i < steps.size(); ++i) {
    Sums& sums = sums_[steps[i].request];
    sums.moment += lanes_.moment[i];
    sums.weight += lanes_.weight[i];
    sums.doubt += lanes_.doubt[i];
    sums.relief += lanes_.relief[i];
    entered[count] = i;
    count += lanes_.verdict[i] > 0;
  }
  for (const std::uint32_t i : std::span(entered).first(count)) {
    const Step step = steps[i];
    ++cavity_sizes_[step.request];
    const auto [first, second] = mesh_.onward(step.door, apexes_[i]);
    *next++ = {first, step.request};
    *next++ = {second, step.request};
  }
  return next;
}

/// Gives the height that the sums imply, unless they cannot be trusted.
inline std::optional<double> NaturalInterpolator::rounded_height(std::size_t i,
                                                                 double height_scale) const {
  const Sums& sums = sums_[i];
  const double most_doubt = most_natural_doubt + natural_doubt_per_triangle * cavity_sizes_[i];
  const bool is_well_shaped = sums.doubt < most_doubt * sums.weight;
  const double height = requests_[i].base + sums.moment / sums.weight / height_scale;
  if (is_well_shaped && is_in_range(i) && std::isfinite(height)) return height;
  return std::nullopt;
}

double NaturalInterpolator::exact_height(std::size_t i) const {
  job_.control().checkpoint();
  return exact_natural_height(job_, mesh_, requests_[i].seed, heights_);
}

/// Says whether the sums are safe from underflow and overflow.
inline bool NaturalInterpolator::is_in_range(std::size_t i) const {
  const Sums& sums = sums_[i];
  return sums.weight > least_natural_weight && sums.weight < infinite &&
         std::isfinite(sums.moment) && (sums.relief > least_natural_relief || sums.relief == 0);
}

/// Chooses scales that bring the first edge and the relief near 1. Only the cavity decides them.
NaturalInterpolator::Scales NaturalInterpolator::better_scales(std::size_t i) const {
  const Doorway& edge = requests_[i].seed.doors[0];
  const Point2 from = mesh_.points()[edge.from];
  const Point2 to = mesh_.points()[edge.to];
  const double length = std::max(std::abs(to[0] - from[0]), std::abs(to[1] - from[1]));
  return {scale_towards_one(length), scale_towards_one(sums_[i].relief)};
}

void NaturalInterpolator::set(std::size_t target, double height) const {
  std::atomic_ref(results_[target]).store(height, std::memory_order_relaxed);
}

}  // namespace naw::detail
