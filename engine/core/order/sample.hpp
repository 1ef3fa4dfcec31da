#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

#include <naw/points.hpp>

#include "predicates/point.hpp"

namespace naw::detail {

/// Draws one point from each of sample.size() equal stretches of the input, and returns how many
/// were finite. The place in the stretch is scrambled, so as not to fall in step with scan lines.
template <std::size_t Dim>
std::size_t draw_sample(const Points<Dim>& points, std::span<Point<Dim>> sample) {
  for (std::size_t i = 0; i < sample.size(); ++i) {
    const std::size_t begin = i * points.size() / sample.size();
    const std::size_t end = (i + 1) * points.size() / sample.size();
    const std::uint64_t scrambled = ((i + 1) * (i + 1) * 0x9e3779b97f4a7c15) >> 32;
    sample[i] = points[begin + ((scrambled * (end - begin)) >> 32)];
  }
  // In a loop of its own, so that the scattered loads above overlap.
  const auto is_stray = [](const Point<Dim>& p) { return !is_finite(p); };
  return std::remove_if(sample.begin(), sample.end(), is_stray) - sample.begin();
}

}  // namespace naw::detail
