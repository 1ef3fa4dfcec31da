// The pipeline's call of the core's simplification.
#pragma once

#include <span>

#include "pipeline/cloud/frontier.hpp"
#include "pipeline/run/context.hpp"
#include "simplify/simplify.hpp"

namespace naw::io {

using detail::Role;

struct VertexChoice {
  /// For each point. Of several at one place, only the first is ever kept.
  Marks is_kept;
  double max_error;
};

/// Keeps enough of the points for the recipe's tolerance, in a mesh that has these edges.
inline VertexChoice choose_vertices(Points3 points, std::span<const Role> roles,
                                    std::span<const Segment> edges, const Recipe& recipe,
                                    const Options& call) {
  return detail::run_query(call, points.size(), 0, [&](const detail::Job& job) {
    const detail::KeptSpots kept =
        choose_spots(job, {points, *recipe.tolerance, HeightRule::first, roles, edges}, false);
    VertexChoice choice = {Marks(points.size()), kept.max_error};
    for (const std::uint32_t point : kept.rows) choice.is_kept[point] = 1;
    return choice;
  });
}

}  // namespace naw::io
