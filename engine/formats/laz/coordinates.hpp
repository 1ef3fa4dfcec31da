// X, Y and Z, which both compressors predict alike.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <limits>

#include "formats/laz/corrector.hpp"
#include "formats/laz/point.hpp"

namespace naw::io::laz {

/// Five numbers in order. A new one replaces the largest or the smallest, not the oldest, so this
/// is only near the median of the last five.
class RunningMedian {
 public:
  [[nodiscard]] std::int32_t estimate() const { return four_[0][2]; }

  /// Has no branches, since steps are as good as random.
  void feed(std::int32_t value) {
    using Limits = std::numeric_limits<std::int32_t>;
    const Four kept = four_[drops_smallest_], fed = {value, value, value, value};
    const Four before = {Limits::min(), kept[0], kept[1], kept[2]};
    const Four after = {kept[1], kept[2], kept[3], Limits::max()};
    // The next to go is at the end that this value went to. A tie changes ends.
    drops_smallest_ = std::int64_t{value} - drops_smallest_ >= estimate();
    four_ = {clamp(fed, before, kept), clamp(fed, kept, after)};
  }

 private:
  using Four = std::int32_t __attribute__((vector_size(4 * sizeof(std::int32_t))));

  static Four clamp(Four value, Four low, Four high) {
    const Four capped = value < high ? value : high;
    return capped > low ? capped : low;
  }

  std::array<Four, 2> four_{};  ///< All but the largest, and all but the smallest
  unsigned drops_smallest_ = 0;
};

class Coordinates {
 public:
  explicit Coordinates(std::int32_t first_height) { heights_.fill(first_height); }

  /// Steps `point`, which has its new returns already, from the previous x and y. A slot gathers
  /// points that tend to step alike. Returns the mean size of the corrections, for read_z().
  unsigned read_xy(RangeDecoder& in, unsigned slot, Point& point) {
    const Correction dx = x_.read(in, context(point, 0, 0));
    point.x = step(point.x, medians_[slot].x, dx);
    const Correction dy = y_.read(in, context(point, dx.size, largest_y_size));
    point.y = step(point.y, medians_[slot].y, dy);
    return (dx.size + dy.size) / 2;
  }

  /// Predicts from the last point that was as many returns away from the end of its pulse.
  void read_z(RangeDecoder& in, unsigned xy_size, Point& point) {
    const int level = std::min(std::abs(point.return_count - point.return_number), levels - 1);
    const Correction dz = z_.read(in, context(point, xy_size, largest_z_size));
    point.z = heights_[level] = wrapping_sum(heights_[level], dz.value);
  }

 private:
  static constexpr int levels = 8, slots = 16;
  /// Larger sizes share the context of these.
  static constexpr unsigned largest_y_size = 20, largest_z_size = 18;

  struct Medians {
    RunningMedian x, y;
  };

  /// Two sizes share a pair of contexts, the odd one of which is for pulses with a single return.
  static unsigned context(const Point& point, unsigned size, unsigned largest) {
    return std::min(size & ~1U, largest) + (point.return_count == 1 ? 1 : 0);
  }

  static std::int32_t wrapping_sum(std::uint32_t a, std::uint32_t b) {
    return static_cast<std::int32_t>(a + b);
  }

  static std::int32_t step(std::int32_t from, RunningMedian& median, Correction correction) {
    const std::int32_t difference = wrapping_sum(median.estimate(), correction.value);
    median.feed(difference);
    return wrapping_sum(from, difference);
  }

  Corrector<32, 2> x_;
  Corrector<32, largest_y_size + 2> y_;
  Corrector<32, largest_z_size + 2> z_;
  std::array<Medians, slots> medians_;
  std::array<std::int32_t, levels> heights_;
};

}  // namespace naw::io::laz
