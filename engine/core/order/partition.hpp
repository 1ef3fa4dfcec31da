// One pass of a k-d partition: cuts are chosen on a sample, and then every point moves once.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "order/sites.hpp"

namespace naw::detail {

/// A complete binary tree of axis-parallel cuts through the medians of a sample. It depends on the
/// points and their order alone.
template <std::size_t Dim>
class CutTree {
 public:
  /// More cells than this would outrun the cache lines and TLB entries that a scatter can hold.
  static constexpr unsigned most_levels = 10;

  CutTree(const Job& job, const Points<Dim>& points, unsigned levels);

  [[nodiscard]] unsigned levels() const { return levels_; }
  [[nodiscard]] std::size_t cells() const { return std::size_t{1} << levels_; }

  /// The level of the cut that parts two different cells; the root's is 0.
  [[nodiscard]] unsigned level_between(std::size_t a, std::size_t b) const {
    return levels_ - static_cast<unsigned>(std::bit_width(a ^ b));
  }
  [[nodiscard]] Axis axis_between(std::size_t a, std::size_t b) const {
    return static_cast<Axis>(axes_[(cells() + a) >> std::bit_width(a ^ b)]);
  }

  /// Moves the points to `target` by cell, keeping their order within each. Returns cells() + 2
  /// offsets: where each cell begins, where the non-finite points begin, and the end.
  [[nodiscard]] std::vector<std::uint32_t> scatter(const Job& job, const Source<Dim>& source,
                                                   const Sites<Dim>& target) const;

 private:
  void build(const Job& job, std::size_t node, std::span<Point<Dim>> sample);
  void classify(const Point<Dim>* points, std::size_t count, std::uint16_t* cell,
                std::uint32_t* counts) const;

  unsigned levels_;
  // The root is 1, and node i has children 2i and 2i + 1. Points beyond its cut go to the second.
  std::vector<double> cuts_;
  std::vector<std::size_t> axes_;
};

}  // namespace naw::detail
