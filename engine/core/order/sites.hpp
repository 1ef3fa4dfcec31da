#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include <naw/points.hpp>

#include "predicates/point.hpp"
#include "runtime/job.hpp"

namespace naw::detail {

/// A strict order of distinct points.
template <std::size_t Dim>
using PointOrder = bool (*)(const Point<Dim>&, const Point<Dim>&);

/// `count` points from `begin` as packed doubles: where they are if they are that, else in `spare`.
template <std::size_t Dim>
const Point<Dim>* load(const Points<Dim> points, std::size_t begin, std::size_t count,
                       Point<Dim>* spare) {
  const bool aligned = reinterpret_cast<std::uintptr_t>(points.data()) % alignof(double) == 0;
  if (aligned && !points.is_float() && points.stride() == sizeof(Point<Dim>)) {
    const Point<Dim>* const first = static_cast<const Point<Dim>*>(points.data()) + begin;
    // Callers go through the rows in order, and work on each batch for longer than a fetch takes.
    const std::size_t end = std::min(2 * count, points.size() - begin);
    for (std::size_t i = count; i < end; i += 64 / sizeof(Point<Dim>))
      __builtin_prefetch(first + i, 0, 2);
    return first;
  }
  for (std::size_t i = 0; i < count; ++i) spare[i] = points[begin + i];
  return spare;
}

inline constexpr std::size_t batch_points = 64;

/// Calls body(packed, first, count) on short runs of points that cover [begin, end).
template <std::size_t Dim, class Body>
void for_batches(const Points<Dim>& points, std::size_t begin, std::size_t end, const Body& body) {
  std::array<Point<Dim>, batch_points> spare;
  for (std::size_t first = begin; first < end; first += spare.size()) {
    const std::size_t count = std::min(spare.size(), end - first);
    body(load(points, first, count, spare.data()), first, count);
  }
}

/// Points to be read, and the input row of each; without `rows`, that is its position.
template <std::size_t Dim>
struct Source {
  Points<Dim> points;
  const std::uint32_t* rows = nullptr;

  [[nodiscard]] std::uint32_t row(std::size_t i) const {
    return rows ? rows[i] : static_cast<std::uint32_t>(i);
  }
};

/// A run of our own copy of the points, each with the input row that it came from.
template <std::size_t Dim>
struct Sites {
  Point<Dim>* points;
  std::uint32_t* rows;
  std::size_t size;

  [[nodiscard]] Sites slice(std::size_t begin, std::size_t end) const {
    return {points + begin, rows + begin, end - begin};
  }
  [[nodiscard]] Source<Dim> source() const {
    return {Points<Dim>(reinterpret_cast<const double*>(points), size), rows};
  }
  void set(std::size_t i, const Point<Dim>& point, std::uint32_t row) const {
    points[i] = point;
    rows[i] = row;
  }
};

/// Storage for sites: one block, with the points first and then their rows.
template <std::size_t Dim>
class SiteBuffer {
 public:
  SiteBuffer() = default;
  SiteBuffer(const Job& job, std::size_t size)
      : block_(job.buffer<std::byte>(size * bytes_a_site)) {}

  /// A copy of `sites`.
  SiteBuffer(const Job& job, const Sites<Dim>& sites) : SiteBuffer(job, sites.size) {
    const Sites<Dim> copy = this->sites();
    job.for_chunks(sites.size, [&](std::size_t begin, std::size_t end) {
      std::copy(sites.points + begin, sites.points + end, copy.points + begin);
      std::copy(sites.rows + begin, sites.rows + end, copy.rows + begin);
    });
  }

  [[nodiscard]] Sites<Dim> sites() const {
    auto* const points = reinterpret_cast<Point<Dim>*>(block_.data());
    const std::size_t size = block_.size() / bytes_a_site;
    return {points, reinterpret_cast<std::uint32_t*>(points + size), size};
  }

 private:
  static constexpr std::size_t bytes_a_site = sizeof(Point<Dim>) + sizeof(std::uint32_t);

  Buffer<std::byte> block_;
};

}  // namespace naw::detail
