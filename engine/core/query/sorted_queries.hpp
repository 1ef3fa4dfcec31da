#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "order/tiling.hpp"
#include "query/filled.hpp"
#include "query/point_locator.hpp"

namespace naw::detail {

/// The finite, distinct queries in the order of their tiles, so that each walk is short and finds
/// its triangles in cache.
class SortedQueries {
 public:
  using Run = PointLocator::Run;

  SortedQueries(const Job& job, Points2 queries)
      : job_(job), first_(job.buffer<std::uint32_t>(queries.size())) {
    job.for_indices(queries.size(),
                    [&](std::size_t i) { first_[i] = static_cast<std::uint32_t>(i); });
    tiling_ = make_tiling<2>(job, {queries}, {.strip_width = 2}, true, first_.data());
    const auto longest_run = static_cast<std::uint32_t>(std::clamp<std::size_t>(
        tiling_.distinct / (least_tasks * least_runs), short_run, long_run));
    for (const Tile<2>& tile : tiling_.tiles) {
      const std::uint32_t end = tile.begin + tile.size;
      for (std::uint32_t begin = tile.begin; begin < end; begin += longest_run) {
        runs_.push_back({begin, std::min(begin + longest_run, end)});
      }
    }
  }

  [[nodiscard]] Sites<2> sites() const { return tiling_.storage.sites(); }

  /// Has answer(runs, answers) set the answers for the rows of a few runs' sites at a time.
  template <class T, class Answer>
  std::vector<T> answer_all(T otherwise, const Answer& answer) const {
    std::vector<T> answers = filled(job_, first_.size(), otherwise);
    const std::size_t per_task =
        std::clamp<std::size_t>(runs_.size() / least_tasks, least_runs, PointLocator::most_runs);
    job_.for_each((runs_.size() + per_task - 1) / per_task, [&](std::size_t task) {
      const auto rest = std::span(runs_).subspan(task * per_task);
      const auto runs = rest.first(std::min(per_task, rest.size()));
      answer(runs, answers.data());
      for (const Run& run : runs) job_.control().advance(run.end - run.begin);
    });
    if (tiling_.distinct + tiling_.skipped == first_.size()) return answers;
    job_.for_indices(first_.size(), [&](std::size_t i) {
      if (first_[i] != i && first_[i] != none) answers[i] = answers[first_[i]];
    });
    return answers;
  }

 private:
  /// Runs are cut to between these, so that there are enough to walk abreast. The first is worth
  /// its jump, and the second is a usual tile.
  static constexpr std::size_t short_run = 8;
  static constexpr std::size_t long_run = 256;
  /// So that a few thousand queries are still shared out.
  static constexpr std::size_t least_tasks = 8;
  static constexpr std::size_t least_runs = PointLocator::most_runs / 2;

  const Job& job_;
  Buffer<std::uint32_t> first_;
  Tiling<2> tiling_;
  std::vector<Run> runs_;
};

/// Returns work(job, the sorted queries).
template <class Work>
auto with_sorted(Points2 queries, const Options& options, const Work& work) {
  validate_view(queries);
  // Each query is counted as it is sorted, and again as it is answered.
  return run_query(options, queries.size(), 2 * queries.size(),
                   [&](const Job& job) { return work(job, SortedQueries(job, queries)); });
}

template <class Visit>
void for_each_site(std::span<const PointLocator::Run> runs, const Visit& visit) {
  for (const PointLocator::Run& run : runs) {
    for (std::uint32_t i = run.begin; i < run.end; ++i) visit(i);
  }
}

}  // namespace naw::detail
