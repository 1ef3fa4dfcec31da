// The jobs with their tuning exposed, so that a few points can reach every kind of seam.
#pragma once

#include <vector>

#include "delaunay/triangulate.hpp"
#include "hull/convex_hull.hpp"
#include "support/geometry.hpp"

namespace naw::test {

/// Tiles of a few points, strips one point wide, and sweeps that give up at once.
inline detail::TileShape tiny_tiles(Random& random) {
  const std::size_t block_points = 1 + random() % 12;
  return {.block_points = block_points,
          .largest_block = 3 * block_points,
          .strip_width = 0.3 * static_cast<double>(1 + random() % 8),
          .sweep_budget = static_cast<std::int64_t>(random() % 8) - 1};
}

/// The instruction sets that this CPU has, from the portable one.
inline std::vector<detail::Isa> every_isa() {
  std::vector all = {detail::Isa::portable, detail::Isa::avx2, detail::Isa::avx512};
  std::erase_if(all, [](detail::Isa isa) { return isa > detail::best_isa(); });
  return all;
}

struct SerialJob {
  detail::Resources resources{};
  Options options{};
  detail::Control control{options};
  detail::Job job{resources, control, false};
};

inline Triangulation tuned_delaunay(Points2 points, const detail::TileShape& shape) {
  return detail::triangulate(SerialJob().job, points, {}, shape);
}

template <std::size_t Dim>
Hull tuned_hull(Points<Dim> points, const Options& options, const detail::HullTuning& tuning) {
  return detail::build_hull(SerialJob().job, points, options, tuning);
}

}  // namespace naw::test
