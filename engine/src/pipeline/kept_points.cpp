#include "pipeline/kept_points.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "io/fault.hpp"

namespace naw::io {

void PointCollector::expect(std::uint64_t rows) {
  in_place_ = {pool_.get(), std::min<std::uint64_t>(rows, max_points)};
}

void PointCollector::take(std::uint64_t first_row, std::span<const Row> rows, std::size_t skipped) {
  Batch batch{first_row, rows.size() - skipped};
  const bool fits = skipped == 0 && first_row + rows.size() <= in_place_.size();
  if (fits) {
    std::ranges::copy(rows, &in_place_[first_row]);
  } else {
    batch.points.reserve(batch.size);
    batch.offsets.reserve(batch.size);
    for (std::uint32_t i = 0; i < rows.size(); ++i) {
      if (is_skipped(rows[i])) continue;
      batch.points.push_back(rows[i]);
      batch.offsets.push_back(i);
    }
  }
  const std::scoped_lock lock(mutex_);
  all_in_place_ = all_in_place_ && fits;
  row_count_ = std::max(row_count_, first_row + rows.size());
  check_point_count(kept_ += batch.size);
  if (batch.size > 0) batches_.push_back(std::move(batch));
}

KeptPoints PointCollector::finish(const Options& call) && {
  KeptPoints kept{.pool = pool_, .row_count = row_count_};
  kept.storage = all_in_place_ ? std::move(in_place_) : detail::Buffer<Row>(pool_.get(), kept_);
  kept.points = kept.storage.span().first(kept_);
  if (all_in_place_) return kept;

  if (kept_ < row_count_) kept.rows = {pool_.get(), kept_};
  std::ranges::sort(batches_, {}, &Batch::first_row);
  std::vector<std::size_t> starts(batches_.size() + 1);
  for (std::size_t b = 0; b < batches_.size(); ++b) starts[b + 1] = starts[b] + batches_[b].size;
  detail::run_job(detail::resources_here(), call, kept_, [&](const detail::Job& job) {
    job.for_each(batches_.size(), [&](std::size_t b) {
      const Batch batch = std::move(batches_[b]);
      const bool aside = !batch.points.empty();
      std::copy_n(aside ? batch.points.data() : &in_place_[batch.first_row], batch.size,
                  &kept.points[starts[b]]);
      for (std::size_t i = 0; kept_ < row_count_ && i < batch.size; ++i) {
        kept.rows[starts[b] + i] = batch.first_row + (aside ? batch.offsets[i] : i);
      }
    });
  });
  return kept;
}

}  // namespace naw::io
