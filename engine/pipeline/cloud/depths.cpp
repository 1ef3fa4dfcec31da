#include "pipeline/cloud/depths.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <numeric>

namespace naw::io {
namespace {

/// With so many, few cells are empty even where the points are a quarter as dense. With more, the
/// band of shallow points would be wider.
constexpr double points_per_depth_cell = 32;
/// The cells on each side of a deep point's own.
constexpr std::size_t deep_reach = 3;

Rectangle box_around(Points2 points, const Context& context) {
  std::vector<Rectangle> boxes(detail::Job::chunk_count(points.size()));
  context.run_job(points.size(), [&](const detail::Job& job) {
    job.for_chunks(points.size(), [&](std::size_t begin, std::size_t end) {
      Rectangle box = Rectangle::empty();
      for (std::size_t p = begin; p < end; ++p) box = box.joined({points[p], points[p]});
      boxes[begin / detail::Job::chunk] = box;
    });
  });
  return std::accumulate(boxes.begin(), boxes.end(), Rectangle::empty(),
                         [](const Rectangle& a, const Rectangle& b) { return a.joined(b); });
}

}  // namespace

// A cell is so much larger than the rounding of a coordinate that a point is placed to within a
// millionth of one. The sixth of a cell that is to spare covers that, and the margin.
Depths::Depths(Points2 points, double margin, const Context& context)
    : points_(points), context_(context) {
  const Rectangle box = box_around(points, context);
  const auto [width, height] = box.size();
  const double side = std::sqrt(width) * std::sqrt(height) *
                      std::sqrt(points_per_depth_cell / static_cast<double>(points.size()));
  const double farthest = std::max({-box.low[0], -box.low[1], box.high[0], box.high[1]});
  const bool is_sound = std::isnormal(side) && std::isnormal(1 / side) && farthest < 0x1p1000 &&
                        side > 0x1p-30 * farthest && side > 8 * margin;
  if (!is_sound || std::min(width, height) < (2 * deep_reach + 1) * side) return;
  corner_ = box.low;
  side_ = side;
  per_side_ = 1 / side;
  size_ = {static_cast<std::size_t>(width * per_side_) + 1,
           static_cast<std::size_t>(height * per_side_) + 1};
  find_firsts();
}

std::size_t Depths::cell_of(const detail::Point2& point) const {
  const auto index = [&](detail::Axis k) {
    return static_cast<std::size_t>(static_cast<std::int64_t>((point[k] - corner_[k]) * per_side_));
  };
  return index(1) * size_[0] + index(0);
}

void Depths::find_firsts() {
  firsts_.assign(size_[0] * size_[1], none);
  context_.for_indices(points_.size(), [&](std::size_t index) {
    const auto point = static_cast<std::uint32_t>(index);
    const std::atomic_ref first(firsts_[cell_of(points_[point])]);
    std::uint32_t held = first.load(std::memory_order_relaxed);
    while (point < held && !first.compare_exchange_weak(held, point, std::memory_order_relaxed)) {
    }
  });
}

void Depths::add_obstacle(const detail::Point2& from, const detail::Point2& to) {
  clear_cells({{0, 0}, size_}, {from, to, to});
}

void Depths::add_obstacles(std::span<const Row> vertices, std::span<const Segment> segments) {
  for (const auto& [a, b] : segments) add_obstacle(xy_of(vertices[a]), xy_of(vertices[b]));
}

void Depths::clear_cells(const Block& block, const std::array<detail::Point2, 3>& obstacle) {
  const auto place = [&](const std::array<std::size_t, 2>& lines) {
    return detail::Point2{corner_[0] + static_cast<double>(lines[0]) * side_,
                          corner_[1] + static_cast<double>(lines[1]) * side_};
  };
  if (!triangle_meets(obstacle, {place(block.low), place(block.high)})) return;
  const std::array sides = {block.high[0] - block.low[0], block.high[1] - block.low[1]};
  const detail::Axis longer = sides[0] >= sides[1] ? 0 : 1;
  if (sides[longer] == 1) {
    firsts_[block.low[1] * size_[0] + block.low[0]] = none;
    return;
  }
  Block first = block, second = block;
  first.high[longer] = second.low[longer] = block.low[longer] + sides[longer] / 2;
  clear_cells(first, obstacle);
  clear_cells(second, obstacle);
}

// A cell is deep if it is the middle of 7 full ones in its row, and of 7 such in its column.
Marks Depths::deep_cells() const {
  constexpr std::size_t across = 2 * deep_reach + 1;
  const auto [columns, rows] = size_;
  Marks is_deep(firsts_.size());
  std::vector<std::size_t> rows_so_far(columns);
  for (std::size_t row = 0; row + 1 < rows; ++row) {
    std::size_t full_so_far = 0;
    for (std::size_t column = 0; column + 1 < columns; ++column) {
      full_so_far = firsts_[row * columns + column] == none ? 0 : full_so_far + 1;
      rows_so_far[column] = full_so_far < across ? 0 : rows_so_far[column] + 1;
      if (rows_so_far[column] >= across)
        is_deep[(row - deep_reach) * columns + column - deep_reach] = 1;
    }
  }
  return is_deep;
}

Depths::Sifted Depths::sift() const {
  const Marks is_deep = deep_cells();
  std::vector<std::vector<std::uint32_t>> chunks(detail::Job::chunk_count(points_.size()));
  context_.for_indices(points_.size(), [&](std::size_t p) {
    if (is_deep[cell_of(points_[p])] == 0)
      chunks[p / detail::Job::chunk].push_back(static_cast<std::uint32_t>(p));
  });
  Sifted found;
  for (const auto& chunk : chunks)
    found.shallow.insert(found.shallow.end(), chunk.begin(), chunk.end());
  for (std::size_t cell = 0; cell < is_deep.size(); ++cell) {
    if (is_deep[cell] != 0) found.stand_ins.push_back(firsts_[cell]);
  }
  return found;
}

}  // namespace naw::io
