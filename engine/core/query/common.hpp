#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <type_traits>

#include <naw/query.hpp>

#include "order/validate.hpp"
#include "predicates/normal.hpp"
#include "runtime/job.hpp"

namespace naw::detail {

/// Returns work(job), in the default floating-point mode, for a job in the caller's arena that is
/// about `size` points of work, and will count `items` as its progress.
template <class Work>
auto run_query(const Options& options, std::size_t size, std::size_t items, const Work& work) {
  return translating_bad_alloc([&] {
    std::optional<std::invoke_result_t<Work, const Job&>> result;
    run_job(resources_here(), options, size, [&](const Job& job) {
      job.control().expect(items);
      result.emplace(work(job));
      job.control().finish();
    });
    return std::move(*result);
  });
}

inline void require_argument(bool holds, const char* otherwise) {
  if (!holds) throw Error(ErrorCode::invalid_argument, otherwise);
}

inline void require_one_per_row(const Triangulation& mesh, std::size_t count, const char* what) {
  require_rows(mesh.representatives().size(), count, what,
               mesh.is_constrained() ? ", with any that its crossings added" : "");
}

template <std::size_t Dim>
void require_points_of(const Triangulation& mesh, const Points<Dim>& points) {
  validate_view(points);
  require_one_per_row(mesh, points.size(), "points");
}

/// A walk that does not end, or a place that makes no sense, has this one cause.
inline constexpr const char* other_points = "these are not the points that the mesh was made from";

/// (k + 1) % 3 and (k + 2) % 3, for inner loops.
inline constexpr std::array<std::uint8_t, 3> corner_after = {1, 2, 0};
inline constexpr std::array<std::uint8_t, 3> corner_before = {2, 0, 1};

/// Twice the signed area, as vector[2] * 2^exponent, accurate for any triangle.
inline ScaledVector twice_area(const Point2& a, const Point2& b, const Point2& c) {
  return normal({a[0], a[1], 0}, {b[0], b[1], 0}, {c[0], c[1], 0});
}

/// Whether a triangle with these neighbours lacks one.
inline bool is_on_rim(const Triangle& neighbors) {
  return std::max(std::max(neighbors[0], neighbors[1]), neighbors[2]) == none;
}

inline std::size_t corner_of(const Triangle& triangle, std::uint32_t row) {
  return triangle[0] == row ? 0 : triangle[1] == row ? 1 : 2;
}

/// Calls visit(t, k) for each triangle t that has `row` for its corner k. `start` is one of them.
template <class Visit>
void for_each_around(std::span<const Triangle> triangles, std::span<const Triangle> neighbors,
                     std::uint32_t start, std::uint32_t row, const Visit& visit) {
  const auto turn = [&](std::uint32_t t, std::size_t way) {
    return neighbors[t][(corner_of(triangles[t], row) + way) % 3];
  };
  std::uint32_t t = start;
  do {
    visit(t, corner_of(triangles[t], row));
    t = turn(t, 1);
  } while (t != start && t != none);
  if (t == start) return;
  for (t = turn(start, 2); t != none; t = turn(t, 2)) visit(t, corner_of(triangles[t], row));
}

}  // namespace naw::detail
