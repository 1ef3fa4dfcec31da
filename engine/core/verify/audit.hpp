// What the checks of triangulations and hulls share. They trust the exact predicates and nothing
// else of the engine.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <string>
#include <vector>

#include <naw/verify.hpp>

#include "order/validate.hpp"
#include "predicates/point.hpp"
#include "runtime/job.hpp"

namespace naw::detail {

/// Thrown at the first fault, and caught by audit().
struct Fault {
  std::string text;
};

/// Throws a Fault whose text is `parts`, strings and numbers, unless `holds`.
template <class... Parts>
void require(bool holds, const Parts&... parts) {
  if (holds) [[likely]] {
    return;
  }
  const auto text = []<class Part>(const Part& part) {
    if constexpr (std::is_arithmetic_v<Part>) {
      return std::to_string(part);
    } else {
      return std::string(part);
    }
  };
  throw Fault{(text(parts) + ...)};
}

/// Calls check(i) for every i below `count` in parallel, and throws the fault with the least i.
template <class Check>
void check_each(const Job& job, std::size_t count, const Check& check) {
  std::vector<std::string> faults(Job::chunk_count(count));
  job.for_chunks(count, [&](std::size_t begin, std::size_t end) {
    try {
      for (std::size_t i = begin; i < end; ++i) check(i);
    } catch (const Fault& fault) {
      faults[begin / Job::chunk] = fault.text;
    }
  });
  for (const std::string& fault : faults) require(fault.empty(), fault);
}

template <std::size_t Dim, class Check>
Verdict audit(const Points<Dim>& points, const Options& options, const Check& check) {
  validate_view(points);
  throw_if_stopped(options);
  try {
    translating_bad_alloc([&] { run_job(resources_here(), options, points.size(), check); });
  } catch (const Fault& fault) {
    return {fault.text};
  }
  return {};
}

/// The distinct finite points.
template <std::size_t Dim>
struct Census {
  std::vector<std::uint32_t> sorted;           ///< Their first rows, in lexicographic order.
  std::vector<std::uint32_t> representatives;  ///< For each row.
  std::size_t skipped = 0;

  Census(const Job& job, const Points<Dim>& points, bool skip_invalid)
      : representatives(points.size(), none) {
    sorted.reserve(points.size());
    for (std::uint32_t row = 0; row < points.size(); ++row) {
      if (is_finite(points[row])) {
        sorted.push_back(row);
      } else if (!skip_invalid) {
        throw_non_finite(row);
      }
    }
    skipped = points.size() - sorted.size();
    job.sort(sorted, [&](std::uint32_t a, std::uint32_t b) {
      return points[a] == points[b] ? a < b : precedes(points[a], points[b]);
    });
    std::size_t distinct = 0;
    for (const std::uint32_t row : sorted) {
      if (distinct == 0 || points[row] != points[sorted[distinct - 1]]) sorted[distinct++] = row;
      representatives[row] = sorted[distinct - 1];
    }
    sorted.resize(distinct);
  }
};

/// Finds the half-edges of a list of triangles by their ends. Half-edge 3t + k lies opposite corner
/// k of triangle t.
class EdgeIndex {
 public:
  /// Requires that corners are finite rows, one copy of each point, and no half-edge is repeated.
  EdgeIndex(const Job& job, std::span<const Triangle> triangles,
            std::span<const std::uint32_t> representatives);

  [[nodiscard]] std::size_t size() const { return 3 * triangles_.size(); }
  [[nodiscard]] std::uint32_t apex(std::size_t e) const { return triangles_[e / 3][e % 3]; }
  [[nodiscard]] std::uint32_t tail(std::size_t e) const { return triangles_[e / 3][(e + 1) % 3]; }
  [[nodiscard]] std::uint32_t head(std::size_t e) const { return triangles_[e / 3][(e + 2) % 3]; }
  /// naw::none if no triangle is on the other side.
  [[nodiscard]] std::uint32_t twin(std::size_t e) const { return twins_[e]; }

  [[nodiscard]] std::span<const std::uint32_t> leaving(std::uint32_t row) const {
    return {by_tail_.data() + starts_[row], by_tail_.data() + starts_[row + 1]};
  }
  /// Whether some copy of the point is a corner.
  [[nodiscard]] bool uses(std::uint32_t representative) const {
    return copy_used_[representative] != none;
  }

  void check_neighbors(const Job& job, std::span<const Triangle> neighbors) const;

 private:
  std::span<const Triangle> triangles_;
  std::vector<std::uint32_t> copy_used_;
  std::vector<std::uint32_t> starts_;
  std::vector<std::uint32_t> by_tail_;  // and then by head
  std::vector<std::uint32_t> twins_;
};

}  // namespace naw::detail
