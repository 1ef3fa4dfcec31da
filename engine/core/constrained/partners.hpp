// Finds the segments that are edges already, in one pass over the facets. A search around each
// segment's ends would instead wait on memory, and on a branch, at every step.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "constrained/cavity.hpp"
#include "runtime/job.hpp"

namespace naw::detail {

/// For what several tasks may write, where any of their values will do.
template <class T>
void store_any(T& place, T value) {
  __atomic_store(&place, &value, __ATOMIC_RELAXED);
}

/// A vertex's partner is the end of a segment that starts at it. Along a line that covers every
/// segment; where several start together, it covers any one of them.
class Partners {
 public:
  Partners(const Job& job, std::size_t vertices)
      : partners_(job.buffer<Vertex>(vertices)), is_edge_(job.buffer<std::uint8_t>(vertices)) {
    job.for_chunks(vertices, [&](std::size_t begin, std::size_t end) {
      std::fill(partners_.data() + begin, partners_.data() + end, Vertex{none});
      std::fill(is_edge_.data() + begin, is_edge_.data() + end, 0);
    });
  }

  void propose(Vertex from, Vertex to) const { store_any(partners_[index(from)], to); }

  /// Sets the marks of the facets in some slots: an edge is marked if it joins partners.
  void mark(MarkedMesh mesh, std::size_t first_slot, std::size_t end_slot) const {
    const Vertex* const partners = partners_.data();
    std::uint8_t* const is_edge = is_edge_.data();
    std::uint8_t unused = 0;  // takes the stores that a branch would skip
    for (std::size_t slot = first_slot; slot < end_slot; ++slot) {
      const Facet f = facet_in_slot(slot);
      const std::array corners = {mesh.corner(f, 0), mesh.corner(f, 1), mesh.corner(f, 2)};
      const std::array sought = {partners[index(corners[0])], partners[index(corners[1])],
                                 partners[index(corners[2])]};
      for (std::uint32_t k = 0; k < 3; ++k) {
        const std::size_t tail = (k + 1) % 3;
        const std::size_t head = (k + 2) % 3;
        const bool forward = sought[tail] == corners[head];
        const bool backward = sought[head] == corners[tail];
        mesh.marks[index(edge(f, k))] = static_cast<std::uint8_t>(forward | backward);
        const std::array targets = {&unused, is_edge + index(corners[tail])};
        *targets[forward] = 1;
      }
    }
  }

  /// Whether mark() has found this segment.
  [[nodiscard]] bool has_marked(Vertex from, Vertex to) const {
    return partners_[index(from)] == to && is_edge_[index(from)] != 0;
  }

 private:
  Buffer<Vertex> partners_;
  Buffer<std::uint8_t> is_edge_;  // from the vertex to its partner
};

}  // namespace naw::detail
