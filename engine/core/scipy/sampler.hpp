#pragma once

#include <span>
#include <vector>

#include "query/barycentric.hpp"
#include "query/point_locator.hpp"
#include "scipy/box_tree.hpp"

namespace naw::detail {

/// Linear interpolation of a table of values. Inside the hull, a finite result has the bits of
/// Locator::interpolate. A place that is outside only by rounding gets the hull's nearest values.
class Sampler {
 public:
  using RowPair = std::array<std::uint32_t, 2>;

  /// Keep `points` alive. If they and the places were moved after they were rounded, `shift` is how
  /// far.
  static Sampler of(const Triangulation& mesh, Points2 points, const Point2& shift,
                    const Options& options);

  /// `values` has a line for each row, and the result one for each place. All are as wide as
  /// `outside`, the line for a place beyond the hull.
  [[nodiscard]] std::vector<double> sample(Points2 places, std::span<const double> values,
                                           std::span<const double> outside,
                                           const Options& options) const;
  /// As sample(), with the bits of Locator::interpolate_natural inside the hull.
  [[nodiscard]] std::vector<double> sample_natural(Points2 places, std::span<const double> values,
                                                   std::span<const double> outside,
                                                   const Options& options) const;

  /// Lists the vertices that are within rounding of an earlier one, each as its row and then that
  /// one's. No row is in both roles.
  [[nodiscard]] std::vector<RowPair> near_repeats(const Options& options) const;

  [[nodiscard]] const PointLocator& locator() const { return locator_; }
  /// The hull's nearest point to a place outside it, or no rows if that is beyond rounding.
  [[nodiscard]] Mix mix_on_rim(const Point2& p) const;

 private:
  Sampler(const Job& job, const Triangulation& mesh, Points2 points, const Point2& shift);

  [[nodiscard]] std::array<std::uint32_t, 2> rim_edge(std::size_t i) const;
  [[nodiscard]] bool are_within_rounding(const Point2& a, const Point2& b) const;
  [[nodiscard]] std::vector<RowPair> edges_within_rounding(const Job& job) const;

  PointLocator locator_;
  BoxTree rim_;
  Point2 rounding_;  // along each axis
};

}  // namespace naw::detail
