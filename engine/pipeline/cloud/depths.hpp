// Finds, without triangulating, the points that lie deep among others: in most clouds, nine in ten.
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
// A deep point may be missed. No other is taken for one.
#pragma once

#include <cstdint>
#include <vector>

#include <naw/constrained.hpp>

#include "pipeline/cloud/frontier.hpp"
#include "pipeline/run/context.hpp"

namespace naw::io {

class Depths {
 public:
  /// The empty circles of a deep point stay `margin` within the box around all the points.
  Depths(Points2 points, double margin, const Context& context);

  /// From one end to the other, which may be the same.
  void add_obstacle(const detail::Point2& from, const detail::Point2& to);
  void add_obstacles(std::span<const Row> vertices, std::span<const Segment> segments);

  /// Both are indices of the points.
  struct Sifted {
    /// Those that are not deep, in their order.
    std::vector<std::uint32_t> shallow;
    /// The first point of each cell of deep ones. With these, the others leave no hole.
    std::vector<std::uint32_t> stand_ins;
  };
  [[nodiscard]] Sifted sift() const;

 private:
  /// The columns and rows from `low` up to `high`.
  struct Block {
    std::array<std::size_t, 2> low, high;
  };

  [[nodiscard]] std::size_t cell_of(const detail::Point2& point) const;
  void find_firsts();
  void clear_cells(const Block& block, const std::array<detail::Point2, 3>& obstacle);
  [[nodiscard]] Marks deep_cells() const;

  Points2 points_;
  const Context& context_;
  detail::Point2 corner_{};
  double side_ = 0;
  double per_side_ = 0;
  /// The columns and the rows. The last of each reaches beyond the points' box. There is only one
  /// cell if no point can be deep.
  std::array<std::size_t, 2> size_ = {1, 1};
  /// For each cell, row by row, its first point; none if it counts as empty.
  std::vector<std::uint32_t> firsts_ = {none};
};

}  // namespace naw::io
