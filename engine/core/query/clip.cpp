#include "query/clip.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "predicates/determinants.hpp"
#include "predicates/predicates.hpp"
#include "predicates/stages.hpp"

namespace naw::detail {
namespace {

unsigned beyond_bits(Axis k, bool below, bool above) {
  return (below ? 1U : 0U) << k | (above ? 4U : 0U) << k;
}

double longest_part(const Point2& p) { return std::max(std::abs(p[0]), std::abs(p[1])); }

struct CentreOffset {
  Point2 offset;  // from the first corner
  double reach;   // the triangle's size and the offset's together
};

/// The offset is within 64 u (size + |offset|) size^2 / |divisor| of the truth: a 2^38th of the
/// reach. There is none for a sliver, or at an extreme scale.
std::optional<CentreOffset> quick_centre(const std::array<Point2, 3>& triangle) {
  const auto& [a, b, c] = triangle;
  const auto [x, y, area] = cross_product(lifted(b - a), lifted(c - a));
  const double divisor = -2 * area;
  const double size = std::max(longest_part(b - a), longest_part(c - a));
  if (!(size > 0x1p-300 && size < 0x1p300 && std::abs(divisor) > 0x1p-8 * size * size)) {
    return std::nullopt;
  }
  const Point2 offset = {x / divisor, y / divisor};
  return CentreOffset{offset, size + longest_part(offset)};
}

}  // namespace

Point2 circle_centre(const std::array<Point2, 3>& triangle) {
  const auto& [a, b, c] = triangle;
  const auto quick = quick_centre(triangle);
  if (!quick) return big_integer::circumcentre(a, b, c, {});
  return {a[0] + quick->offset[0], a[1] + quick->offset[1]};
}

// The margin is far wider than the error, so that a box which is much smaller than the circle gets
// a centre that is accurate at its own scale.
EdgeEnd Clipper::centre_of(const std::array<Point2, 3>& triangle) const {
  const auto& [a, b, c] = triangle;
  const auto quick = quick_centre(triangle);
  if (!quick) return exact_centre(a, b, c);
  const auto [offset, reach] = *quick;
  EdgeEnd end;
  for (Axis k = 0; k < 2; ++k) {
    const double at = end.at[k] = a[k] + offset[k];
    const double margin = 0x1p-10 * reach + 4 * roundoff * std::abs(at);
    if (std::abs(at - box_.low[k]) <= margin || std::abs(at - box_.high[k]) <= margin) {
      return exact_centre(a, b, c);
    }
    end.beyond |= beyond_bits(k, (at < box_.low[k]), (at > box_.high[k]));
  }
  return end;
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
