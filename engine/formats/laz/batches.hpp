#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "formats/laz/point.hpp"
#include "runtime/function_ref.hpp"

namespace naw::io::laz {

/// Receives consecutive points, and the row of the first.
using Take = detail::FunctionRef<void(std::uint64_t, std::span<const Point>)>;

/// Hands points on a batch at a time, so that memory does not grow with the size of a chunk.
class Batches {
 public:
  Batches(std::uint64_t first_row, Take take) : row_(first_row), take_(take) {}

  void push(const Point& point) {
    if (size_ == points_.size()) flush();
    points_[size_++] = point;
  }

  /// Must follow the last point.
  [[gnu::noinline]] void flush() {
    take_(row_, {points_.data(), size_});
    row_ += size_;
    size_ = 0;
  }

 private:
  /// A batch shares the first-level cache with the models.
  static constexpr std::size_t capacity = 512;

  std::uint64_t row_;
  Take take_;
  std::size_t size_ = 0;
  std::array<Point, capacity> points_;
};

}  // namespace naw::io::laz
