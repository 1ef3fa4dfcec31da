#include "query/clip.hpp"

#include <algorithm>
#include <cmath>

#include "predicates/determinants.hpp"
#include "predicates/predicates.hpp"
#include "predicates/stages.hpp"
#include "query/barycentric.hpp"

namespace naw::detail {
namespace {

unsigned beyond_bits(Axis k, bool below, bool above) {
  return (below ? 1U : 0U) << k | (above ? 4U : 0U) << k;
}

double longest_part(const Point2& p) { return std::max(std::abs(p[0]), std::abs(p[1])); }

/// A centre in plain doubles.
struct QuickCentre {
  Point2 at;
  double reach;       // the triangle's size and the centre's offset from it, together
  double twice_area;  // signed
  bool is_accurate;   // not for a sliver, or at an extreme scale
};

/// The offset is within 64 u (size + |offset|) size^2 / |divisor| of the truth: a 2^38th of the
/// reach. It is written to be vectorised.
[[gnu::always_inline]] inline QuickCentre quick_centre(const Point2 a, const Point2 b,
                                                       const Point2 c) {
  const Point2 u = {b[0] - a[0], b[1] - a[1]};
  const Point2 v = {c[0] - a[0], c[1] - a[1]};
  const auto [x, y, area] = cross_product(lifted(u), lifted(v));
  const double divisor = -2 * area;
  const double size = std::max(longest_part(u), longest_part(v));
  const int bounds_kept =
      int{size > 0x1p-300} + int{size < 0x1p300} + int{std::abs(divisor) > 0x1p-8 * size * size};
  const Point2 offset = {x / divisor, y / divisor};
  return {
      {a[0] + offset[0], a[1] + offset[1]}, size + longest_part(offset), area, bounds_kept == 3};
}

}  // namespace

Point2 circle_centre(const std::array<Point2, 3>& triangle) {
  const auto& [a, b, c] = triangle;
  const QuickCentre quick = quick_centre(a, b, c);
  return quick.is_accurate ? quick.at : big_integer::circumcentre(a, b, c, {});
}

// In plain form, each end is exact_centre(). A quick centre stands in for it unless it is near the
// line of a side. The margin is far wider than the error, so that a box which is much smaller than
// the circle gets a centre that is accurate at its own scale.
void Clipper::find_centres(Isa isa, const TriangleBurst& burst, EdgeEnd* ends) const {
  std::array<double, TriangleBurst::capacity> x;
  std::array<double, TriangleBurst::capacity> y;
  std::array<double, TriangleBurst::capacity> clearance;  // positive if the quick centre will do
  run_with(isa, [&, box = box_, size = burst.size] {
    for (std::size_t i = 0; i < size; ++i) {
      const QuickCentre quick = quick_centre(burst.at(i, 0), burst.at(i, 1), burst.at(i, 2));
      const auto beyond_margin = [&](Axis k) {
        const double at = quick.at[k];
        const double margin = 0x1p-10 * quick.reach + 4 * roundoff * std::abs(at);
        return std::min(std::abs(at - box.low[k]), std::abs(at - box.high[k])) - margin;
      };
      const double least = std::min(quick.twice_area, std::min(beyond_margin(0), beyond_margin(1)));
      x[i] = quick.at[0];
      y[i] = quick.at[1];
      clearance[i] = quick.is_accurate ? least : 0;
    }
  });
  for (std::size_t i = 0; i < burst.size; ++i) {
    if (clearance[i] > 0) [[likely]] {
      ends[i] = {beyond_bits(0, (x[i] < box_.low[0]), (x[i] > box_.high[0])) |
                     beyond_bits(1, (y[i] < box_.low[1]), (y[i] > box_.high[1])),
                 {x[i], y[i]}};
      continue;
    }
    const std::array corners = {burst.at(i, 0), burst.at(i, 1), burst.at(i, 2)};
    require_finite(corners);
    require_argument(orient(corners[0], corners[1], corners[2]) > 0, other_points);
    ends[i] = exact_centre(corners[0], corners[1], corners[2]);
  }
}

EdgeEnd Clipper::exact_centre(const Point2& a, const Point2& b, const Point2& c) const {
  const Point2 from_low = big_integer::circumcentre(a, b, c, box_.low);
  const Point2 from_high = big_integer::circumcentre(a, b, c, box_.high);
  EdgeEnd end{.at = big_integer::circumcentre(a, b, c, {})};
  for (Axis k = 0; k < 2; ++k) {
    end.beyond |= beyond_bits(k, from_low[k] < 0, from_high[k] > 0);
    end.at[k] = from_low[k] == 0    ? box_.low[k]
                : from_high[k] == 0 ? box_.high[k]
                                    : std::clamp(end.at[k], box_.low[k], box_.high[k]);
  }
  return end;
}

EdgeEnd Clipper::far_left_of(const Point2& a, const Point2& b) {
  return {beyond_bits(0, (a[1] < b[1]), (a[1] > b[1])) |
          beyond_bits(1, (b[0] < a[0]), (b[0] > a[0]))};
}

// An edge meets the box if its line does, and its ends are not both beyond one side. Going left,
// the line comes in through a side that runs from a's half of the plane to b's.
void Clipper::clip(const Point2& a, const Point2& b, const EdgeEnd& right, const EdgeEnd& left,
                   std::vector<Point2>& ends) const {
  if ((right.beyond & left.beyond) != 0) return;
  if (right.beyond == 0) ends.push_back(right.at);
  if (left.beyond == 0) ends.push_back(left.at);
  if ((right.beyond | left.beyond) == 0) return;

  std::array<int, 4> half;
  for (std::size_t k = 0; k < 4; ++k) half[k] = compare_distances(a, b, corner(k));
  for (std::size_t k = 0; k < 4; ++k) {
    const int from = half[k];
    const int to = half[(k + 1) % 4];
    if (from == to || (from < to ? right : left).beyond == 0) continue;
    Point2 place = corner(to == 0 ? k + 1 : k);
    if (from != 0 && to != 0) {
      const Axis along = k % 2;
      place[along] = std::clamp(big_integer::bisector_crossing(a, b, 1 - along, place[1 - along]),
                                box_.low[along], box_.high[along]);
    }
    ends.push_back(place);
  }
}

}  // namespace naw::detail
