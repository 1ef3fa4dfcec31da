// Simplifying a terrain to a vertical tolerance:
//
//   sort     The distinct points are put in an order that their coordinates alone decide.
//   refine   From the hull's corners, the worst spot is inserted until none is beyond the
//            tolerance. This is done for ever denser samples, and at last for all the spots, so
//            that few spots are moved when a triangle is split, and the triangles fit their tiles.
//   prune    A vertex that later ones have made needless is removed again.
#pragma once

#include <cstdint>
#include <span>

#include <naw/constrained.hpp>
#include <naw/simplify.hpp>

#include "simplify/spots.hpp"

namespace naw::detail {

/// How the work is shaped. The bound holds for any values, but other points are kept.
struct SimplifyTuning {
  /// The listed spots of a tile. With their triangles, they fit a core's second-level cache.
  std::size_t tile_spots = 16384;
  /// Each sample is so many times as dense as the one before.
  std::size_t sample_ratio = 4;
  /// The first sample is the sparsest that has at least this many spots.
  std::size_t least_sample = 512;
};

struct SimplifyRequest {
  Points3 points;
  double tolerance;
  HeightRule rule = HeightRule::first;
  /// What each row is at the start. If this is empty, they are all dropped.
  std::span<const Role> roles{};
  /// Edges that the mesh must have, on the terms of Terrain::constrained_edges.
  /// Here and in `roles`, a place counts by its first row.
  std::span<const Segment> constrained_edges{};
  SimplifyTuning tuning{};
};

struct KeptSpots {
  /// They are in the order of the spots, and so the same for any order of the input.
  Buffer<Point2> places;
  Buffer<std::uint32_t> rows;
  /// For each input row, the first at its place, kept or not; or none, if it was skipped.
  Buffer<std::uint32_t> representatives;
  std::size_t skipped = 0;
  double max_error = 0;
};

/// Chooses the vertices, and counts all of the job's progress.
KeptSpots choose_spots(const Job& caller, const SimplifyRequest& request, bool skip_invalid);

/// The whole job, for a request without edges.
Simplification simplify_points(const Job& job, const SimplifyRequest& request, bool skip_invalid);

}  // namespace naw::detail
