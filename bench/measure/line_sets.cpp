#include "line_sets.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "random.hpp"

namespace naw::bench {
namespace {

std::size_t line_count(std::size_t size) { return std::min<std::size_t>(200, size / 2); }

/// Shares `points` among the lines. Each runs from west to east, inside a band of its own.
void add_wavy_lines(std::size_t lines, std::size_t points, shapes::Random& random, PointSet& set) {
  constexpr double waves = 6, amplitude_in_bands = 0.4;
  for (std::size_t line = 0; line < lines; ++line) {
    const std::size_t count = (points + line) / lines;
    const double phase = random.angle();
    for (std::size_t k = 0; k < count; ++k) {
      const double x =
          (static_cast<double>(k) + random.between(0.25, 0.75)) / static_cast<double>(count);
      const double wave = amplitude_in_bands * std::sin(2 * std::numbers::pi * waves * x + phase);
      const auto row = static_cast<std::uint32_t>(set.size());
      if (k > 0) set.segments.push_back({row - 1, row});
      set.coordinates.push_back(x);
      set.coordinates.push_back((static_cast<double>(line) + 0.5 + wave) /
                                static_cast<double>(lines));
    }
  }
}

}  // namespace

PointSet breaklines_set(std::size_t size, std::uint64_t seed) {
  constexpr std::size_t points_a_line = 101;
  const std::size_t lines = line_count(size);
  const std::size_t on_lines = std::clamp(size / 2, 2 * lines, points_a_line * lines);
  shapes::Random random(seed);
  PointSet set{std::vector<double>(2 * (size - on_lines))};
  for (double& coordinate : set.coordinates) coordinate = random.unit();
  add_wavy_lines(lines, on_lines, random, set);
  return set;
}

PointSet contours_set(std::size_t size, std::uint64_t seed) {
  shapes::Random random(seed);
  PointSet set;
  add_wavy_lines(line_count(size), size, random, set);
  return set;
}

}  // namespace naw::bench
