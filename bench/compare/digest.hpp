// Sums a result up, so that two processes can compare theirs.
#pragma once

#include <cstdint>

#include "measure/query_steps.hpp"
#include "peers/contender.hpp"

namespace naw::bench {

/// Neither part depends on the order of triangles or rings, nor on the corner that each starts at.
struct Digest {
  /// Of what every release must give exactly: triangles, rings, and which cells are outside.
  std::uint64_t hash = 0;
  /// A randomly weighted sum of heights or areas, which may be rounded differently. For triangles
  /// it is of their distinct corners, on which a peer agrees however it splits a flat face.
  double sum = 0;

  void add(const Digest& other) {
    hash += other.hash;
    sum += other.sum;
  }
};

Digest digest_of(const PointSet& points, const Output& output);
Digest digest_of(std::span<const PointSet> batch, std::span<const Result<Triangulation>> meshes);
Digest digest_of(const QueryScene& scene, const QueryResult& result);

}  // namespace naw::bench
