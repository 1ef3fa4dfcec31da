#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "runtime/pool.hpp"

namespace naw::detail {

/// The rows along each segment, end to end.
struct Paths {
  Buffer<std::size_t> starts;
  Buffer<std::uint32_t> rows;

  [[nodiscard]] std::size_t size() const { return starts.size() == 0 ? 0 : starts.size() - 1; }
  std::span<const std::uint32_t> operator[](std::size_t segment) const {
    return {rows.data() + starts[segment], rows.data() + starts[segment + 1]};
  }

  /// Calls visit(segment, from, to) for each edge of the paths from `first` up to `last`.
  template <class Visit>
  void for_each_edge(std::size_t first, std::size_t last, const Visit& visit) const {
    for (std::size_t segment = first; segment < last; ++segment) {
      for (std::size_t i = starts[segment] + 1; i < starts[segment + 1]; ++i) {
        visit(static_cast<std::uint32_t>(segment), rows[i - 1], rows[i]);
      }
    }
  }
};

/// One number for an edge, whichever way it runs.
constexpr std::uint64_t edge_key(std::uint32_t a, std::uint32_t b) {
  return a < b ? std::uint64_t{a} << 32 | b : std::uint64_t{b} << 32 | a;
}

}  // namespace naw::detail
