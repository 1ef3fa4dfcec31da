// Heights are rounded inwards at the grid's nodes, by more than their error, and convexity carries
// that to the cells between them.
#include "hull/columns.hpp"

#include <algorithm>
#include <bit>
#include <cfloat>
#include <cmath>
#include <numeric>
#include <optional>

#include "hull/swarm.hpp"
#include "order/sites.hpp"
#include "predicates/determinants.hpp"
#include "predicates/predicates.hpp"

namespace naw::detail {
namespace {

/// Turns the bits of a double into an integer of the same order, and back again.
std::int64_t flip_negative(std::int64_t bits) { return bits < 0 ? bits ^ INT64_MAX : bits; }

/// A plane that is not upright, as a height over each place.
struct Ramp {
  Point3 through;
  Point2 slope;

  [[nodiscard]] double at(double u, double v) const {
    return through[2] + slope[0] * (u - through[0]) + slope[1] * (v - through[1]);
  }
};

/// A ramp whose computed heights are nowhere outside a facet: not above it if `facing` is 1, and
/// not below if it is -1. There is none if they might overflow.
//
// Any slope will do. The gap between two planes is widest at a corner, so the ramp is moved by the
// worst gap there. Over the facet, at() rounds a term at most four times, so it is off by less
// than `error`. That counts once at the corner and once at the node, and a third covers the move.
std::optional<Ramp> ramp_within(const Point3& a, const Point3& b, const Point3& c, int facing) {
  if (a[2] == c[2] && b[2] == c[2]) return Ramp{c, {}};
  const Point3 n = cross_product(a - c, b - c);
  Ramp ramp{c, {-n[0] / n[2], -n[1] / n[2]}};
  double terms = std::abs(c[2]);
  double gap = 0;
  for (const Point3& p : {a, b}) {
    terms += std::abs(p[2]) + std::abs(ramp.slope[0] * (p[0] - c[0])) +
             std::abs(ramp.slope[1] * (p[1] - c[1]));
    gap = std::max(gap, facing * (ramp.at(p[0], p[1]) - p[2]));
  }
  if (!std::isfinite(4 * terms)) return std::nullopt;
  const double error = 8 * roundoff * terms + underflow;
  ramp.through[2] -= facing * (gap + 3 * error);
  return ramp;
}

}  // namespace

std::vector<double> Columns::Scale::lines() const {
  const auto rank = [](double v) { return flip_negative(std::bit_cast<std::int64_t>(v)); };
  const auto value = [](std::int64_t r) { return std::bit_cast<double>(flip_negative(r)); };
  std::vector<double> result(static_cast<std::size_t>(last));
  for (std::int32_t i = 0; i < last; ++i) {
    // Bisection, from a narrow bracket if that holds.
    const double guess = origin + (i + 0.5) / per_unit;
    const double slack = 0x1p-48 * (std::abs(origin) + (i + 1) / per_unit);
    const bool near = is_finite<2>({guess - slack, guess + slack}) && cell(guess - slack) <= i &&
                      cell(guess + slack) > i;
    std::int64_t low = rank(near ? guess - slack : -DBL_MAX);
    std::int64_t high = rank(near ? guess + slack : DBL_MAX);
    while (low < high) {
      const std::int64_t middle = std::midpoint(low, high);
      cell(value(middle)) > i ? void(high = middle) : void(low = middle + 1);
    }
    result[i] = value(low);
  }
  return result;
}

/// The part of the upright line through each node that is known to be inside the hull.
class Columns::Nodes {
 public:
  Nodes(const Job& job, const Scale& u, const Scale& v, const Box<3>& box)
      : u_(u),
        v_(v),
        us_(u.lines()),
        vs_(v.lines()),
        spans_(job.buffer<Span>(us_.size() * vs_.size())),
        // crossing() rounds five times on the way to an offset, and once more in adding it.
        slack_(is_finite(box.size()) ? 8 * roundoff * box.size()[0] +
                                           4 * roundoff * std::max(-box.low[0], box.high[0]) +
                                           underflow * (1 + box.size()[0])
                                     : infinite) {
    std::fill(spans_.begin(), spans_.end(), Span{infinite, -infinite});
  }

  [[nodiscard]] Span& at(std::size_t i, std::size_t j) const { return spans_[j * us_.size() + i]; }

  /// Sets a floor or ceiling at each node under a facet.
  void cover(Point3 a, Point3 b, Point3 c) const {
    const int facing = orient(seen_along(2, a), seen_along(2, b), seen_along(2, c));
    if (facing == 0) return;
    if (facing < 0) std::swap(a, b);
    const auto ramp = ramp_within(a, b, c, facing);
    if (!ramp) return;
    const auto end_of_span = facing > 0 ? &Span::ceiling : &Span::floor;
    const auto [least, most] = std::minmax({a[1], b[1], c[1]});
    for (auto j = static_cast<std::size_t>(std::max(0, v_.cell(least) - 1));
         j < vs_.size() && vs_[j] <= most; ++j) {
      const auto [first, end] = nodes_within(a, b, c, vs_[j]);
      for (std::size_t i = first; i < end; ++i) at(i, j).*end_of_span = ramp->at(us_[i], vs_[j]);
    }
  }

 private:
  /// A range of nodes on the line at `v` that are all in the counter-clockwise triangle.
  [[nodiscard]] std::pair<std::size_t, std::size_t> nodes_within(const Point3& a, const Point3& b,
                                                                 const Point3& c, double v) const {
    const std::array loop = {seen_along(2, a), seen_along(2, b), seen_along(2, c)};
    const auto [from, to] = crossing(loop, v);
    const auto inside = [&, sure_from = from + slack_, sure_to = to - slack_](std::size_t i) {
      const Point2 node = {us_[i], v};
      if (node[0] > sure_from && node[0] < sure_to) return true;
      return orient(loop[0], loop[1], node) >= 0 && orient(loop[1], loop[2], node) >= 0 &&
             orient(loop[2], loop[0], node) >= 0;
    };
    auto first = static_cast<std::size_t>(u_.cell(from));
    auto end = static_cast<std::size_t>(u_.cell(to));
    if (first > 0 && us_[first - 1] >= from) --first;
    while (first < end && !inside(first)) ++first;
    while (first + 1 < end && !inside(end - 1)) --end;
    return {first, end};
  }

  Scale u_;
  Scale v_;
  std::vector<double> us_;
  std::vector<double> vs_;
  Buffer<Span> spans_;
  double slack_;  // more than the error of a crossing
};

Columns::Columns(const Job& job, const FacetStore& surface, const Point3* points, std::size_t side)
    : stride_(static_cast<std::int32_t>(side + 2)) {
  const std::span facets(surface.corners(), surface.slots());
  Box<3> box = Box<3>::empty();
  for (const Triangle& facet : facets) {
    for (const std::uint32_t v : facet) box = box.joined({points[v], points[v]});
  }
  // The grid starts a little inside the box, or its rim would miss a hull with upright walls.
  const auto scale = [&](Axis k) {
    const double inset = box.size()[k] / static_cast<double>(4 * side);
    const double per_unit = static_cast<double>(side) / (box.size()[k] - 2 * inset);
    const auto last = static_cast<std::int32_t>(side + 1);
    const double origin = box.low[k] + inset - 0.5 / per_unit;
    return std::isnormal(per_unit) && std::isfinite(origin) ? Scale{origin, per_unit, last}
                                                            : Scale{0, 1, last};
  };
  u_ = scale(0);
  v_ = scale(1);
  const double per_height = Gauge::top / box.size()[2];
  // Without a gauge, no height is in range.
  gauge_ = std::isnormal(per_height) ? Gauge{box.low[2], box.high[2], per_height}
                                     : Gauge{infinite, -infinite, 0};

  const Nodes nodes(job, u_, v_, box);
  for (const auto& [a, b, c] : facets) nodes.cover(points[a], points[b], points[c]);

  columns_ = job.buffer<Levels>((side + 2) * (side + 2));
  std::fill(columns_.begin(), columns_.end(), Levels{});
  for (std::size_t j = 0; j < side; ++j) {
    for (std::size_t i = 0; i < side; ++i) {
      const Span below = nodes.at(i, j).shared_with(nodes.at(i + 1, j));
      const Span above = nodes.at(i, j + 1).shared_with(nodes.at(i + 1, j + 1));
      columns_[(j + 1) * (side + 2) + i + 1] = levels_within(below.shared_with(above));
    }
  }
  // A corner of the hull can only touch a column at one of its ends.
  for (const Triangle& facet : facets) {
    for (const std::uint32_t vertex : facet) {
      const auto [u, v, height] = points[vertex];
      Levels& column = columns_[v_.cell(v) * stride_ + u_.cell(u)];
      const std::int64_t level = gauge_.level(height);
      if (level == column.first) ++column.first;
      if (level == column.last) --column.last;
    }
  }
}

Columns::Levels Columns::levels_within(const Span& span) const {
  if (!(gauge_.low <= span.floor && span.floor <= span.ceiling && span.ceiling <= gauge_.high))
    return {};
  const std::int64_t first = gauge_.level(span.floor) + (span.floor == gauge_.low ? 0 : 1);
  const std::int64_t last = gauge_.level(span.ceiling) - (span.ceiling == gauge_.high ? 0 : 1);
  return {static_cast<std::int16_t>(first), static_cast<std::int16_t>(last)};
}

std::size_t Columns::find_uncovered(Isa isa, const Points3& points, std::size_t begin,
                                    std::size_t end, std::uint32_t* found) const {
  // In plain form, it keeps each point whose level is not in the column of its cell. All but the
  // look-up runs in vector lanes, and only a point that is kept costs a branch.
  return run_wide(
      isa, [&, u = u_, v = v_, gauge = gauge_, stride = static_cast<std::uint64_t>(stride_),
            columns = columns_.data()](auto width) {
        const std::size_t count = end - begin;
        std::array<Point3, batch> spare;
        const Point3* const rows = load(points, begin, count, spare.data());
        std::array<std::uint64_t, batch> cells;
        std::array<std::int32_t, batch> levels;
        for (std::size_t i = 0; i < count; ++i) {
          cells[i] = v.cell_or_last(rows[i][1]) * stride + u.cell_or_last(rows[i][0]);
          levels[i] = static_cast<std::int32_t>(gauge.level(rows[i][2]));
        }
        std::array<Levels, batch> within;
        // Later rows are asked for here, a few at a time: a burst of requests would stall.
        const std::size_t row_bytes = points.stride();
        const char* const later = static_cast<const char*>(points.data()) +
                                  std::min(end + batch, points.size() - count) * row_bytes;
#pragma GCC unroll 4
        for (std::size_t i = 0; i < count / 2; ++i) {
          within[2 * i] = columns[cells[2 * i]];
          within[2 * i + 1] = columns[cells[2 * i + 1]];
          __builtin_prefetch(later + 2 * i * row_bytes, 0, 2);
        }
        if (count % 2 != 0) within[count - 1] = columns[cells[count - 1]];
        std::array<float, batch> excess;  // positive if the level is beyond either end
        for (std::size_t i = 0; i < count; ++i) {
          excess[i] =
              static_cast<float>(std::max(within[i].first - levels[i], levels[i] - within[i].last));
        }
        std::fill(excess.begin() + count, excess.end(), 0.0F);
        std::size_t size = 0;
        for (std::size_t first = 0; first < count; first += 64) {
          for (auto kept = Swarm::positive(width, &excess[first]); kept != 0; kept &= kept - 1) {
            found[size++] = static_cast<std::uint32_t>(begin + first + std::countr_zero(kept));
          }
        }
        return size;
      });
}

}  // namespace naw::detail
