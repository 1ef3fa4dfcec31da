#include "simplify/slope.hpp"

#include <optional>

#include "predicates/predicates.hpp"

namespace naw::detail {
namespace {

/// The sum, if it is not rounded. Taking the larger term from a rounded sum is always exact.
std::optional<double> exact_sum(double a, double b) {
  const double sum = a + b;
  if (sum - a != b || sum - b != a) return std::nullopt;
  return sum;
}

}  // namespace

// Whole-number heights tie often, and there the two limits are doubles too.
[[gnu::noinline]] bool Slope::is_exactly_within(const Point3& p, double tolerance) const {
  if (tolerance == infinite) return true;
  const auto& [a, b, c] = corners_;
  if (tolerance == 0) return orient(a, b, c, p) == 0;
  const std::optional<double> low = exact_sum(p[2], -tolerance);
  const std::optional<double> high = exact_sum(p[2], tolerance);
  if (!low || !high) return big_integer::is_vertically_within(a, b, c, p, tolerance);
  return orient(a, b, c, {p[0], p[1], *low}) >= 0 && orient(a, b, c, {p[0], p[1], *high}) <= 0;
}

}  // namespace naw::detail
