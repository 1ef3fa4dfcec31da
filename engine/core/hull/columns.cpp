// Floating point only proposes heights here. Exact predicates confirm each one at the grid's nodes,
// and convexity carries that to the cells between them.
#include "hull/columns.hpp"

#include <algorithm>
#include <bit>
#include <cfloat>
#include <cmath>
#include <numeric>

#include "order/sites.hpp"
#include "predicates/box_filter.hpp"

namespace naw::detail {
namespace {

/// Turns the bits of a double into an integer of the same order, and back again.
std::int64_t flip_negative(std::int64_t bits) { return bits < 0 ? bits ^ INT64_MAX : bits; }

}  // namespace

std::vector<double> Columns::Scale::lines() const {
  const auto rank = [](double v) { return flip_negative(std::bit_cast<std::int64_t>(v)); };
  const auto value = [](std::int64_t r) { return std::bit_cast<double>(flip_negative(r)); };
  std::vector<double> result(static_cast<std::size_t>(last));
  for (std::int32_t i = 0; i < last; ++i) {
    // Bisection, from a narrow bracket if that holds.
    const double guess = origin + i / per_unit;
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
        // Far more than the rounding of a height, unless its facet is nearly upright.
        margin_(0x1p-30 * box.size()[2] + 0x1p-50 * std::max(-box.low[2], box.high[2])),
        low_(box.low[2]),
        high_(box.high[2]),
        filter_(box) {
    std::fill(spans_.begin(), spans_.end(), Span{infinite, -infinite});
  }

  [[nodiscard]] Span& at(std::size_t i, std::size_t j) const { return spans_[j * us_.size() + i]; }

  /// Sets a floor or ceiling at each node under a facet.
  void cover(Point3 a, Point3 b, Point3 c) const {
    const int facing = orient(seen_along(2, a), seen_along(2, b), seen_along(2, c));
    if (facing == 0) return;
    if (facing < 0) std::swap(a, b);
    const Point3 n = cross_product(a - c, b - c);
    const bool level = a[2] == c[2] && b[2] == c[2];
    const Point2 slope = level ? Point2{} : Point2{-n[0] / n[2], -n[1] / n[2]};
    const double start = level ? c[2] : c[2] - facing * margin_;
    const auto [least, most] = std::minmax({a[1], b[1], c[1]});
    for (auto j = static_cast<std::size_t>(std::max(0, v_.cell(least) - 1));
         j < vs_.size() && vs_[j] <= most; ++j) {
      const auto [first, end] = nodes_within(a, b, c, vs_[j]);
      for (std::size_t i = first; i < end; ++i) {
        const double height = start + slope[0] * (us_[i] - c[0]) + slope[1] * (vs_[j] - c[1]);
        const Point3 node = {us_[i], vs_[j], height};
        if (height >= low_ && height <= high_ &&
            (level || filter_.is_above(a, b, c, node) == (facing < 0))) {
          (facing > 0 ? at(i, j).ceiling : at(i, j).floor) = height;
        }
      }
    }
  }

 private:
  /// A range of nodes on the line at `v` that are all in the counter-clockwise triangle.
  [[nodiscard]] std::pair<std::size_t, std::size_t> nodes_within(const Point3& a, const Point3& b,
                                                                 const Point3& c, double v) const {
    const std::array loop = {seen_along(2, a), seen_along(2, b), seen_along(2, c)};
    const auto [from, to] = crossing(loop, v);
    const auto inside = [&](std::size_t i) {
      const Point2 node = {us_[i], v};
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
  double margin_;
  double low_;
  double high_;
  SpaceFilter filter_;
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
    const auto last = static_cast<double>(side + 1);
    return std::isnormal(per_unit) ? Scale{box.low[k] + inset, per_unit, last} : Scale{0, 1, last};
  };
  u_ = scale(0);
  v_ = scale(1);

  const Nodes nodes(job, u_, v_, box);
  for (const auto& [a, b, c] : facets) nodes.cover(points[a], points[b], points[c]);

  spans_ = job.buffer<Span>((side + 2) * (side + 2));
  std::fill(spans_.begin(), spans_.end(), Span{infinite, -infinite});
  for (std::size_t j = 0; j < side; ++j) {
    for (std::size_t i = 0; i < side; ++i) {
      Span shared{-infinite, infinite};
      for (const Span& node :
           {nodes.at(i, j), nodes.at(i + 1, j), nodes.at(i, j + 1), nodes.at(i + 1, j + 1)}) {
        shared = {std::max(shared.floor, node.floor), std::min(shared.ceiling, node.ceiling)};
      }
      spans_[(j + 1) * (side + 2) + i + 1] = shared;
    }
  }
  // A corner of the hull can only touch a column at one of its ends.
  for (const Triangle& facet : facets) {
    for (const std::uint32_t vertex : facet) {
      const auto [u, v, height] = points[vertex];
      Span& span = spans_[v_.cell(v) * stride_ + u_.cell(u)];
      if (height == span.floor) span.floor = std::nextafter(height, infinite);
      if (height == span.ceiling) span.ceiling = std::nextafter(height, -infinite);
    }
  }
}

std::size_t Columns::find_uncovered(Isa isa, const Points3& points, std::size_t begin,
                                    std::size_t end, std::uint32_t* found) const {
  const auto flag_covered = [&, u = u_, v = v_, stride = stride_, spans = spans_.data()](
                                const Point3* __restrict rows, std::int64_t* __restrict covered) {
    std::array<std::int32_t, batch> cells;
    for (std::size_t i = 0; i < end - begin; ++i) {
      cells[i] = v.cell(rows[i][1]) * stride + u.cell(rows[i][0]);
    }
    for (std::size_t i = 0; i < end - begin; ++i) {
      const double height = rows[i][2];
      covered[i] = static_cast<int>(spans[cells[i]].floor <= height) &
                   static_cast<int>(height <= spans[cells[i]].ceiling);
    }
  };
  return run_with(isa, [&] {
    const std::size_t count = end - begin;
    std::array<Point3, batch> rows;
    std::array<std::int64_t, batch> covered;
    flag_covered(load(points, begin, count, rows.data()), covered.data());

    std::size_t size = 0;
    for (std::size_t i = 0; i < count; ++i) {
      found[size] = static_cast<std::uint32_t>(begin + i);
      size += 1 - covered[i];
    }
    return size;
  });
}

}  // namespace naw::detail
