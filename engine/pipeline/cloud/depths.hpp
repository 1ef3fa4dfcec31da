// Finds, without triangulating, the points that lie deep among others: in most clouds, over nine in
// ten.
//
// Lay a grid of square cells over the points. A circle whose radius is more than a cell's diagonal
// holds a whole cell, so where every cell has a point, no empty circle is that large.
//
//     # # # # # # #     A point p is deep if each of the 7 by 7 cells around it has a point.
//     # # # # # # #     An empty circle through p is then under 2.83 cells across, and so
//     # # # # # # #     stays more than a sixth of a cell within those cells.
//     # # # p # # #
//     # # # # # # #     Cells that an obstacle touches count as empty. So no such circle meets
//     # # # # # # #     an obstacle, and if the obstacles are constrained edges, none of them
//     # # # # # # #     hides a point of those cells from p.
//
// The same holds for any empty circle that has a place of p's cell inside it.
//
// A deep point may be missed. No other is taken for one.
#pragma once

#include <atomic>
#include <cstdint>
#include <span>
#include <vector>

#include <naw/constrained.hpp>

#include "pipeline/cloud/frontier.hpp"

namespace naw::io {

/// It is given all the points, then any obstacles, and is then settled. Only then may it be asked.
class Depths {
 public:
  /// For about `count` points, which are all in the box, as is every place that it is asked about.
  /// The empty circles of a deep point stay `margin` within the box.
  Depths(const Rectangle& box, std::uint64_t count, double margin);

  /// From any thread.
  void add_point(const detail::Point2& point) {
    // Threads that only read a line of the cache can share it.
    const std::atomic_ref is_full(is_full_[cell_of(point)]);
    if (is_full.load(std::memory_order_relaxed) == 0) is_full.store(1, std::memory_order_relaxed);
  }
  /// From one end to the other, which may be the same.
  void add_obstacle(const detail::Point2& from, const detail::Point2& to);
  void add_obstacles(std::span<const Row> vertices, std::span<const Segment> segments);
  void settle();

  [[nodiscard]] bool is_deep(const detail::Point2& point) const {
    return is_deep_[cell_of(point)] != 0;
  }
  [[nodiscard]] bool is_all_deep(const Rectangle& box) const;
  /// The centres of the deep cells that are next to others. Triangulated with the shallow points,
  /// they keep those from spanning the depths with large circles, and they are inside no empty
  /// circle that meets an obstacle or leaves the box.
  [[nodiscard]] std::vector<detail::Point2> stand_ins() const;

 private:
  /// A column and a row.
  using Place = std::array<std::size_t, 2>;
  /// The cells from `low` up to `high`.
  struct Block {
    Place low, high;
  };

  [[nodiscard]] Place place_of(const detail::Point2& point) const {
    const auto index = [&](detail::Axis k) {
      const double cells = (point[k] - corner_[k]) * per_side_;
      return static_cast<std::size_t>(static_cast<std::int64_t>(cells));
    };
    return {index(0), index(1)};
  }
  [[nodiscard]] std::size_t cell_of(const detail::Point2& point) const {
    const auto [column, row] = place_of(point);
    return row * size_[0] + column;
  }
  [[nodiscard]] bool is_all_deep(const Block& block) const;
  /// The south-west corner of a cell.
  [[nodiscard]] detail::Point2 corner_of(const Place& place) const;
  void clear_cells(const Block& block, const std::array<detail::Point2, 3>& obstacle);

  detail::Point2 corner_{};
  double side_ = 0;
  double per_side_ = 0;
  /// The columns and the rows. The last of each reaches beyond the box. There is only one cell if
  /// no point can be deep.
  Place size_ = {1, 1};
  /// For each cell, row by row.
  Marks is_full_ = {0};
  Marks is_deep_;
};

}  // namespace naw::io
