// Every sum here is of positive terms that are measured from a corner of the hull, so it is as
// accurate at map coordinates as at the origin.
#include <algorithm>
#include <cmath>

#include "hull/result.hpp"
#include "predicates/normal.hpp"
#include "predicates/stages.hpp"

namespace naw::detail {
namespace {

/// Kahan's compensated sum.
class Sum {
 public:
  void add(double term) {
    const double corrected = term - lost_;
    const double next = total_ + corrected;
    lost_ = std::isfinite(next) ? (next - total_) - corrected : 0;
    total_ = next;
  }
  [[nodiscard]] double total() const { return total_; }

 private:
  double total_ = 0;
  double lost_ = 0;
};

double scaled(double value, int exponent) {
  return exponent == 0 ? value : std::ldexp(value, exponent);
}

double dot(const Point3& a, const Point3& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

/// Adds up what add_terms(i, sums) gives for each i, in an order that no thread count changes.
template <std::size_t Count, class AddTerms>
std::array<double, Count> add_up(const Job& job, std::size_t size, const AddTerms& add_terms) {
  std::vector<std::array<Sum, Count>> parts(Job::chunk_count(size));
  job.for_chunks(size, [&](std::size_t begin, std::size_t end) {
    std::array<Sum, Count> sums;
    for (std::size_t i = begin; i < end; ++i) add_terms(i, sums);
    parts[begin / Job::chunk] = sums;
  });
  std::array<double, Count> totals;
  for (std::size_t k = 0; k < Count; ++k) {
    Sum sum;
    for (const auto& part : parts) sum.add(part[k].total());
    totals[k] = sum.total();
  }
  return totals;
}

}  // namespace

void measure_solid(const Job& job, const Point3* points, HullData& result) {
  const std::size_t count = result.store.slots();
  const Triangle* const corners = result.store.corners();
  const Point3 origin = points[corners[0][0]];
  result.planes = job.buffer<Plane>(count);

  // `bulk` is the volume if every facet faced straight away from the origin: it scales the error.
  // `lost` counts the facets whose area is out of range.
  const auto [area, volume, bulk, lost] = add_up<4>(job, count, [&](std::size_t t, auto& sums) {
    constexpr std::size_t ahead = 24;  // the corners of a long facet are far apart in memory
    for (const std::uint32_t v : corners[std::min(t + ahead, count - 1)])
      __builtin_prefetch(points + v);
    const Point3& a = points[corners[t][0]];
    const ScaledVector n = normal(points[corners[t][1]], points[corners[t][2]], a);
    const double length = n.vector_length();
    const Point3 unit = {n.vector[0] / length, n.vector[1] / length, n.vector[2] / length};
    result.planes[t] = {unit[0], unit[1], unit[2], -dot(unit, a)};
    const double base = scaled(length / 2, n.exponent);
    const Point3 reach = a - origin;
    sums[0].add(base);
    sums[1].add(base * dot(unit, reach));
    sums[2].add(base * (std::abs(reach[0]) + std::abs(reach[1]) + std::abs(reach[2])));
    if (!std::isnormal(base)) sums[3].add(1);
  });
  result.area = area;
  result.volume = volume / 3;

  constexpr double thinnest = 0x1p-10;
  const bool in_range = lost == 0 && bulk > 0x1p-960 && std::isfinite(bulk);
  if (in_range && volume > thinnest * bulk) return;
  result.volume = add_up<1>(job, count, [&](std::size_t t, auto& sums) {
    const auto [a, b, c] = corners[t];
    sums[0].add(big_integer::volume(points[a], points[b], points[c], origin));
  })[0];
}

void measure_polygon(std::span<const Point3> corners, HullData& result) {
  Sum area;
  Sum perimeter;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const Point3& after = corners[(i + 1) % corners.size()];
    const auto [x, y, z] = after - corners[i];
    perimeter.add(std::hypot(std::hypot(x, y), z));
    if (i == 0 || i + 1 == corners.size()) continue;
    const ScaledVector n = normal(corners[i], after, corners[0]);
    area.add(scaled(n.vector_length() / 2, n.exponent));
  }
  result.area = area.total();
  result.perimeter = perimeter.total();
}

}  // namespace naw::detail
