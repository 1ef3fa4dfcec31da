// The sum of natural_lanes.hpp, in big integers. Only the circumcentres are rounded. The place's
// Voronoi cell holds a disc that is one unit across, so it is enough to keep as many bits of them
// below the unit as an edge has above it, and some to spare.
#include "query/natural_exact.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <vector>

// This must be as in predicates/big_integer.cpp, which says why.
#define BOOST_MP_KARATSUBA_CUTOFF 1000
#include <boost/multiprecision/cpp_int.hpp>

#include "query/barycentric.hpp"

namespace naw::detail {
namespace {

/// These cover a double's digits, and the errors of 2^32 facets.
constexpr unsigned spare_centre_bits = 96;
// An offset or a height has up to 2151 bits. A centre has those of four offsets, and a moment is a
// sum of centres times an edge and a height.
constexpr unsigned most_moment_bits = 13184;
static_assert(most_moment_bits >= 6 * 2151 + spare_centre_bits + 64);
using LongInteger = boost::multiprecision::number<
    boost::multiprecision::cpp_int_backend<most_moment_bits, most_moment_bits,
                                           boost::multiprecision::signed_magnitude,
                                           boost::multiprecision::unchecked, void>,
    boost::multiprecision::et_off>;
using LongOffset = std::array<LongInteger, 2>;

/// A power of two that divides each of some doubles, and one that exceeds them.
struct BinaryRange {
  int unit = DBL_MAX_EXP;
  int top = DBL_MIN_EXP - DBL_MANT_DIG;

  void include(double value) {
    if (value == 0) return;
    top = std::max(top, std::ilogb(value) + 1);
    unit = std::min(unit, std::ilogb(value) + 1 - DBL_MANT_DIG);
  }

  [[nodiscard]] LongInteger in_units(double value) const {
    if (value == 0) return 0;
    int exponent = 0;
    const double fraction = std::frexp(std::abs(value), &exponent);
    LongInteger size = static_cast<std::uint64_t>(std::ldexp(fraction, DBL_MANT_DIG));
    size <<= exponent - DBL_MANT_DIG - unit;
    return value < 0 ? -size : size;
  }
};

/// Lists the facet of each doorway. The row none stands for the place.
std::vector<Triangle> natural_facets(const NaturalMesh& mesh, const NaturalSeed& seed) {
  std::vector<Triangle> facets;
  std::vector<Doorway> doors(seed.doors.begin(), seed.doors.end());
  while (!doors.empty()) {
    require_argument(facets.size() <= 2 * mesh.triangles().size() + 2, other_points);
    const Doorway door = doors.back();
    doors.pop_back();
    facets.push_back({door.to, door.from, none});
    if (door.beyond == none) continue;
    const Triangle rows = {door.to, door.from, mesh.apex(door)};
    const auto corners = corners_of(rows, mesh.points());
    require_finite(corners);
    if (incircle(corners[0], corners[1], corners[2], seed.place) <= 0) continue;
    facets.back() = rows;
    for (const Doorway& next : mesh.onward(door, rows[2])) doors.push_back(next);
  }
  return facets;
}

/// Gives the corners' weights, times 2^bits.
std::array<LongInteger, 3> long_weights(const std::array<LongOffset, 3>& corners, unsigned bits) {
  std::array<LongOffset, 3> edges;
  LongOffset centre = {0, 0};
  for (std::size_t k = 0; k < 3; ++k) {
    const LongOffset& start = corners[corner_after[k]];
    const LongOffset& end = corners[corner_before[k]];
    edges[k] = {end[0] - start[0], end[1] - start[1]};
    const LongInteger lift = corners[k][0] * corners[k][0] + corners[k][1] * corners[k][1];
    centre[0] -= lift * edges[k][1];
    centre[1] += lift * edges[k][0];
  }
  const LongInteger area = cross(edges[0], edges[1]);
  require_argument(area != 0, other_points);
  const LongInteger scale = LongInteger(1) << bits;
  for (LongInteger& coordinate : centre) coordinate = coordinate * scale / area;
  return {cross(centre, edges[0]), cross(centre, edges[1]), cross(centre, edges[2])};
}

/// Gives moment / weight * 2^exponent, for a positive weight.
double long_quotient(const LongInteger& moment, const LongInteger& weight, int exponent) {
  if (moment == 0) return 0;
  LongInteger above = abs(moment);
  LongInteger below = weight;
  const int excess = static_cast<int>(msb(above)) - static_cast<int>(msb(below)) - 62;
  (excess > 0 ? below : above) <<= std::abs(excess);
  const auto leading = static_cast<std::uint64_t>(above / below);
  return moment.sign() * std::ldexp(static_cast<double>(leading), exponent + excess);
}

}  // namespace

[[gnu::noinline]] double exact_natural_height(const Job& job, const NaturalMesh& mesh,
                                              const NaturalSeed& seed, Column heights) {
  const std::vector<Triangle> facets = natural_facets(mesh, seed);
  BinaryRange plane;
  BinaryRange vertical;
  double lowest = infinite;
  double highest = -infinite;
  for (const double coordinate : seed.place) plane.include(coordinate);
  for (const Triangle& facet : facets) {
    // Every neighbour starts an edge of the cavity's rim.
    const double height = heights[facet[1]];
    if (std::isnan(height)) return height;
    lowest = std::min(lowest, height);
    highest = std::max(highest, height);
    if (std::isfinite(height)) vertical.include(height);
    for (const double coordinate : mesh.points()[facet[1]]) plane.include(coordinate);
  }
  if (lowest == highest) return lowest;
  if (std::isinf(lowest) || std::isinf(highest)) return lowest + highest;

  const LongOffset origin = {plane.in_units(seed.place[0]), plane.in_units(seed.place[1])};
  const auto offset = [&](std::uint32_t row) -> LongOffset {
    const Point2 p = row == none ? seed.place : mesh.points()[row];
    return {plane.in_units(p[0]) - origin[0], plane.in_units(p[1]) - origin[1]};
  };
  const unsigned bits = plane.top - plane.unit + spare_centre_bits;
  LongInteger moment = 0;
  LongInteger weight = 0;
  for (const Triangle& facet : facets) {
    job.control().checkpoint();
    const auto weights = long_weights({offset(facet[0]), offset(facet[1]), offset(facet[2])}, bits);
    for (std::size_t k = 0; k < 3 && facet[k] != none; ++k) {
      moment += weights[k] * vertical.in_units(heights[facet[k]]);
      weight += weights[k];
    }
  }
  require_argument(weight > 0, other_points);
  return std::clamp(long_quotient(moment, weight, vertical.unit), lowest, highest);
}

}  // namespace naw::detail
