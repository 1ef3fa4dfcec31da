#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <span>
#include <utility>

#include <naw/error.hpp>

#include "runtime/control.hpp"
#include "runtime/merge.hpp"
#include "runtime/resources.hpp"

namespace naw::detail {

/// What one call may use. A serial job never touches TBB.
class Job {
 public:
  /// Less work than this, in points, is not worth a task: waking a thread takes about as long.
  static constexpr std::size_t least_parallel = 2048;
  /// The points in one task of a bulk pass.
  static constexpr std::size_t chunk = 16384;

  Job(const Resources& resources, Control& control, bool parallel)
      : resources_(resources), control_(control), parallel_(parallel) {}

  /// The same job, for a part too small to share out.
  [[nodiscard]] Job serial() const { return {resources_, control_, false}; }

  /// The same job, with its phases and progress counted elsewhere.
  [[nodiscard]] Job under(Control& control) const { return {resources_, control, parallel_}; }

  /// The same job with other resources, which must outlive it.
  [[nodiscard]] Job with(const Resources& other) const { return {other, control_, parallel_}; }

  [[nodiscard]] const Resources& resources() const { return resources_; }
  [[nodiscard]] Isa isa() const { return resources_.isa; }
  [[nodiscard]] Control& control() const { return control_; }
  [[nodiscard]] const std::shared_ptr<Pool>& pool() const { return resources_.pool; }

  template <class T>
  [[nodiscard]] Buffer<T> buffer(std::size_t size) const {
    return {pool().get(), size};
  }

  template <class Body>
  void for_each(std::size_t count, const Body& body) const {
    const auto step = [&](std::size_t i) {
      control_.checkpoint();
      body(i);
    };
    if (parallel_ && count > 1) {
      return recorder() ? recorder()->for_each(count, step) : parallel::for_each(count, step);
    }
    for (std::size_t i = 0; i < count; ++i) step(i);
  }

  static std::size_t chunk_count(std::size_t size) { return (size + chunk - 1) / chunk; }

  /// Calls body(begin, end) on ranges that cover [0, size), and begin at multiples of `chunk`.
  template <class Body>
  void for_chunks(std::size_t size, const Body& body) const {
    for_each(chunk_count(size),
             [&](std::size_t i) { body(i * chunk, std::min(size, (i + 1) * chunk)); });
  }

  /// Calls body(i) for each i below `size`, a chunk to a task.
  template <class Body>
  void for_indices(std::size_t size, const Body& body) const {
    for_chunks(size, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) body(i);
    });
  }

  /// The same, and counts the indices as progress.
  template <class Body>
  void advance_over(std::size_t size, const Body& body) const {
    for_chunks(size, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) body(i);
      control_.advance(end - begin);
    });
  }

  /// Faults in memory that may be fresh, a huge page to a task. In a scatter all threads would
  /// otherwise reach each page together, and each would clear a copy of it.
  template <class T>
  void touch(std::span<T> fresh) const {
    constexpr std::size_t step = huge_page / sizeof(T);
    if (fresh.size() < step / 2) return;
    for_each((fresh.size() + step - 1) / step, [&](std::size_t i) {
      const auto piece = fresh.subspan(i * step, std::min(step, fresh.size() - i * step));
      populate(std::as_bytes(piece));
      piece.back() = T{};  // for a system that cannot populate
    });
  }

  /// Runs both, side by side if their `points` together are worth it.
  template <class First, class Second>
  void fork_join(std::size_t points, const First& first, const Second& second) const {
    if (parallel_ && points >= least_parallel) {
      if (!recorder()) return parallel::fork_join(first, second);
      return recorder()->for_each(2, [&](std::size_t i) { i == 0 ? first() : second(); });
    }
    first();
    second();
  }

  /// A merge sort in bulk passes, whose steps are the same on any number of threads. The parallel
  /// STL's sort cannot be cancelled, and in libstdc++ 12 it leaks its tasks.
  template <class Less>
  void sort(std::span<std::uint32_t> ids, const Less& less) const {
    if (ids.size() < chunk) return std::sort(ids.begin(), ids.end(), less);
    const auto for_pieces = [&](const auto& body) {
      for_each((ids.size() + sort_piece - 1) / sort_piece, [&](std::size_t i) {
        body(i * sort_piece, std::min(ids.size(), (i + 1) * sort_piece));
      });
    };
    const auto spare = buffer<std::uint32_t>(ids.size());
    std::span<std::uint32_t> runs = ids;
    std::span<std::uint32_t> merged = spare.span();
    for_pieces([&](std::size_t begin, std::size_t end) {
      std::sort(ids.data() + begin, ids.data() + end, less);
    });
    for (std::size_t width = sort_piece; width < ids.size(); width *= 2) {
      for_pieces([&](std::size_t begin, std::size_t end) {
        merge_piece(runs, width, begin, end, merged, less);
      });
      std::swap(runs, merged);
    }
    if (runs.data() != ids.data()) std::copy(runs.begin(), runs.end(), ids.begin());
  }

 private:
  /// The ids in one task of a sort. The points that they stand for stay in the L2 cache.
  static constexpr std::size_t sort_piece = 2048;

  [[nodiscard]] TaskRecorder* recorder() const { return resources_.recorder; }

  const Resources& resources_;
  Control& control_;
  bool parallel_;
};

/// Runs `work` as a job on `points` points.
void run_job(const Resources& resources, const Options& options, std::size_t points,
             FunctionRef<void(const Job&)> work);

/// Returns call(), and turns a failed allocation in it into a naw::Error. Each public call has one.
template <class Call>
auto translating_bad_alloc(const Call& call) {
  try {
    return call();
  } catch (const std::bad_alloc&) {
    throw Error(ErrorCode::out_of_memory, "out of memory");
  }
}

}  // namespace naw::detail
