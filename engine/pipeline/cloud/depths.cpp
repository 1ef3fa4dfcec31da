#include "pipeline/cloud/depths.hpp"

#include <algorithm>
#include <cmath>

namespace naw::io {
namespace {

/// With so many, few cells are empty even where the points are a quarter as dense. With more, the
/// band of shallow points would be wider.
constexpr double points_per_depth_cell = 32;
/// The cells on each side of a deep point's own.
constexpr std::size_t deep_reach = 3;

}  // namespace

// A cell is so much larger than the rounding of a coordinate that a point is placed to within a
// millionth of one. The sixth of a cell that is to spare covers that, and the margin.
Depths::Depths(const Rectangle& box, std::uint64_t count, double margin) {
  const auto [width, height] = box.size();
  const double side = std::sqrt(width) * std::sqrt(height) *
                      std::sqrt(points_per_depth_cell / static_cast<double>(count));
  const double farthest = std::max({-box.low[0], -box.low[1], box.high[0], box.high[1]});
  const bool is_sound = std::isnormal(side) && std::isnormal(1 / side) && farthest < 0x1p1000 &&
                        side > 0x1p-30 * farthest && side > 8 * margin;
  if (!is_sound || std::min(width, height) < (2 * deep_reach + 1) * side) return;
  corner_ = box.low;
  side_ = side;
  per_side_ = 1 / side;
  size_ = {static_cast<std::size_t>(width * per_side_) + 1,
           static_cast<std::size_t>(height * per_side_) + 1};
  is_full_.resize(size_[0] * size_[1]);
}

detail::Point2 Depths::corner_of(const Place& place) const {
  return {corner_[0] + static_cast<double>(place[0]) * side_,
          corner_[1] + static_cast<double>(place[1]) * side_};
}

void Depths::add_obstacle(const detail::Point2& from, const detail::Point2& to) {
  clear_cells({{0, 0}, size_}, {from, to, to});
}

void Depths::add_obstacles(std::span<const Row> vertices, std::span<const Segment> segments) {
  for (const auto& [a, b] : segments) add_obstacle(xy_of(vertices[a]), xy_of(vertices[b]));
}

void Depths::clear_cells(const Block& block, const std::array<detail::Point2, 3>& obstacle) {
  if (!triangle_meets(obstacle, {corner_of(block.low), corner_of(block.high)})) return;
  const std::array sides = {block.high[0] - block.low[0], block.high[1] - block.low[1]};
  const detail::Axis longer = sides[0] >= sides[1] ? 0 : 1;
  if (sides[longer] == 1) {
    is_full_[block.low[1] * size_[0] + block.low[0]] = 0;
    return;
  }
  Block first = block, second = block;
  first.high[longer] = second.low[longer] = block.low[longer] + sides[longer] / 2;
  clear_cells(first, obstacle);
  clear_cells(second, obstacle);
}

// A cell is deep if it is the middle of 7 full ones in its row, and of 7 such in its column.
void Depths::settle() {
  constexpr std::size_t across = 2 * deep_reach + 1;
  const auto [columns, rows] = size_;
  is_deep_.assign(is_full_.size(), 0);
  std::vector<std::size_t> rows_so_far(columns);
  for (std::size_t row = 0; row + 1 < rows; ++row) {
    std::size_t full_so_far = 0;
    for (std::size_t column = 0; column + 1 < columns; ++column) {
      full_so_far = is_full_[row * columns + column] == 0 ? 0 : full_so_far + 1;
      rows_so_far[column] = full_so_far < across ? 0 : rows_so_far[column] + 1;
      if (rows_so_far[column] >= across)
        is_deep_[(row - deep_reach) * columns + column - deep_reach] = 1;
    }
  }
}

bool Depths::is_all_deep(const Block& block) const {
  for (std::size_t row = block.low[1]; row < block.high[1]; ++row) {
    for (std::size_t column = block.low[0]; column < block.high[0]; ++column) {
      if (is_deep_[row * size_[0] + column] == 0) return false;
    }
  }
  return true;
}

bool Depths::is_all_deep(const Rectangle& box) const {
  const auto [last_column, last_row] = place_of(box.high);
  return is_all_deep(Block{place_of(box.low), {last_column + 1, last_row + 1}});
}

std::vector<detail::Point2> Depths::stand_ins() const {
  std::vector<detail::Point2> centres;
  for (std::size_t row = 0; row < size_[1]; ++row) {
    for (std::size_t column = 0; column < size_[0]; ++column) {
      if (is_deep_[row * size_[0] + column] == 0) continue;
      if (is_all_deep(Block{{column - 1, row - 1}, {column + 2, row + 2}})) continue;
      const auto [west, south] = corner_of({column, row});
      centres.push_back({west + side_ / 2, south + side_ / 2});
    }
  }
  return centres;
}

}  // namespace naw::io
