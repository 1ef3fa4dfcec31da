#pragma once

#include <cstdint>
#include <span>

#include <naw/points.hpp>

#include "runtime/job.hpp"

namespace naw::detail {

/// The sets of triangles that hang together by their edges.
class Components {
 public:
  /// Counts each triangle as progress.
  Components(const Job& job, std::span<const Triangle> neighbors);

  /// The first triangle of t's set.
  [[nodiscard]] std::uint32_t first_of(std::uint32_t t) const { return parents_[parents_[t]]; }

 private:
  void flood_chunk(std::span<const Triangle> neighbors, std::uint32_t begin);
  std::uint32_t root_of(std::uint32_t t);

  /// A forest in which no triangle is before its parent.
  Buffer<std::uint32_t> parents_;
};

}  // namespace naw::detail
