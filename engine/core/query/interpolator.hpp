#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "query/barycentric.hpp"

namespace naw::detail {

/// Finds the heights at many places, with the bits that Barycentric gives from a triangle's least
/// corner. A batch is weighed in vector lanes, and only places near an edge are tested exactly.
class Interpolator {
 public:
  Interpolator(Isa isa, std::span<const Triangle> triangles, std::span<const double> heights,
               double* results)
      : isa_(isa), triangles_(triangles), heights_(heights), results_(results) {}

  /// By the next flush(), results[target] is set if the triangle holds the place. Other threads may
  /// set it too.
  void add(std::uint32_t triangle, const std::array<Point2, 3>& corners, const Point2& place,
           std::uint32_t target) {
    const std::size_t i = size_++;
    probes_[i].corners = corners;
    probes_[i].place = place;
    requests_[i] = {triangle, target};
    if (i + 1 == batch) flush();
  }
  void flush();

  /// Says that the triangle will soon be added.
  [[gnu::always_inline]] void expect(std::uint32_t triangle) const {
    for (const std::uint32_t row : triangles_[triangle]) __builtin_prefetch(&heights_[row]);
  }

 private:
  /// A third of a first-level cache.
  static constexpr std::size_t batch = 128;
  /// The verdicts other than 0, 1 and 2, which name the least corner of a sure holder.
  static constexpr int unsure = 3;
  static constexpr int outside = 4;

  struct Request {
    std::uint32_t triangle;
    std::uint32_t target;
  };

  void weigh_batch();
  void settle_exactly(std::size_t i) const;
  void set(std::size_t i, double height) const;

  alignas(64) std::array<Probe, batch> probes_;
  Isa isa_;
  std::span<const Triangle> triangles_;
  std::span<const double> heights_;
  double* results_;
  std::size_t size_ = 0;
  std::array<Request, batch> requests_;
  std::array<int, batch> verdicts_;
  std::array<std::array<double, batch>, 3> weights_;
};

}  // namespace naw::detail
