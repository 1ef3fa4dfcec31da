#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "mesh/facets.hpp"
#include "runtime/job.hpp"

namespace naw::detail {

/// The memory behind Facets: one block, with the corners in its first half and the twins in its
/// second. It is the memory of the result too.
class FacetStore {
 public:
  FacetStore() = default;
  FacetStore(const Job& job, std::size_t slots)
      : block_(job.buffer<Triangle>(2 * slots)), slots_(slots) {}

  [[nodiscard]] std::size_t slots() const { return slots_; }
  [[nodiscard]] Triangle* corners() const { return block_.data(); }
  [[nodiscard]] Triangle* twins() const { return block_.data() + block_.size() / 2; }
  [[nodiscard]] Facets facets() const { return {corners(), twins()}; }

  /// Faults in some slots of a large store, just before they are first written.
  void populate(std::size_t first, std::size_t count) const {
    if (block_.size() * sizeof(Triangle) < huge_page) return;
    detail::populate(std::as_bytes(std::span(corners() + first, count)));
    detail::populate(std::as_bytes(std::span(twins() + first, count)));
  }

  /// Forgets all but the first `count` slots.
  void truncate(std::size_t count) { slots_ = count; }

  /// A copy of the facets in the slots `kept`. Edges to any others lead outside.
  [[nodiscard]] FacetStore subset(const Job& job, std::span<const std::uint32_t> kept) const;

  /// Rewrites the first `count` facets as a result: vertices become input rows, and twins become
  /// the indices of neighbours.
  void publish(const Job& job, std::size_t count, const std::uint32_t* rows) const;

 private:
  Buffer<Triangle> block_;
  std::size_t slots_ = 0;
};

}  // namespace naw::detail
