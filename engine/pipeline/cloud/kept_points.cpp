#include "pipeline/cloud/kept_points.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "formats/fault.hpp"
#include "pipeline/run/memory.hpp"

namespace naw::io {

void KeptPoints::append(std::span<const Row> more) {
  if (more.empty()) return;
  const std::size_t size = points.size() + more.size();
  check_point_count(size);
  if (points.size() < row_count) {
    detail::Buffer<std::uint64_t> all_rows(pool.get(), size);
    std::iota(std::ranges::copy(rows, all_rows.begin()).out, all_rows.end(), row_count);
    rows = std::move(all_rows);
  }
  detail::Buffer<Row> all(pool.get(), size);
  std::ranges::copy(more, std::ranges::copy(points, all.begin()).out);
  storage = std::move(all);
  points = storage.span();
  row_count += more.size();
}

void KeptPoints::skip(std::span<const std::uint8_t> marks) {
  const auto size = static_cast<std::size_t>(std::ranges::count(marks, 0));
  if (size == points.size()) return;
  detail::Buffer<std::uint64_t> left(pool.get(), size);
  for (std::size_t p = 0, kept = 0; kept < size; ++p) {
    if (marks[p] != 0) continue;
    points[kept] = points[p];
    left[kept++] = numbering()(p);
  }
  rows = std::move(left);
  points = points.first(size);
}

void PointCollector::expect(std::uint64_t rows) {
  if (in_place_.size() == 0)
    in_place_ = {pool_.get(), std::min(std::max(input_row_ + rows, known_rows_), most_)};
}

NumberedPoint* PointCollector::record(Batch batch, std::size_t rows, bool is_in_place) {
  const std::scoped_lock lock(mutex_);
  all_in_place_ = all_in_place_ && is_in_place;
  row_count_ = std::max(row_count_, batch.first_row + rows);
  kept_ += batch.size;
  if (kept_ > most_) throw BeyondMemory{};
  if (batch.size == 0) return nullptr;
  if (!is_in_place) {
    // Growing to a huge page, whose fault costs far less than those of as many small ones.
    constexpr std::size_t most_room = (2 << 20) / sizeof(NumberedPoint);
    if (room_.size() < batch.size) {
      room_ = aside_
                  .emplace_back(pool_.get(),
                                std::max(batch.size, std::min<std::size_t>(kept_, most_room)))
                  .span();
    }
    batch.packed = std::exchange(room_, room_.subspan(batch.size)).data();
  }
  return batches_.emplace_back(batch).packed;
}

void PointCollector::take(std::uint64_t first_row, std::span<const Row> rows, std::size_t skipped) {
  first_row += input_row_;
  const std::size_t size = rows.size() - skipped;
  const bool is_in_place = skipped == 0 && first_row + size <= in_place_.size();
  NumberedPoint* const packed = record({first_row, size}, rows.size(), is_in_place);
  if (is_in_place) return void(std::ranges::copy(rows, &in_place_[first_row]));
  // Classes alternate unpredictably, so this does not branch on them.
  for (std::size_t i = 0, kept = 0; kept < size; kept += !is_skipped(rows[i++])) {
    packed[kept] = {rows[i], first_row + i};
  }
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
      const auto [first_row, size, packed] = batches_[b];
      for (std::size_t i = 0; i < size; ++i) {
        const NumberedPoint one =
            packed ? packed[i] : NumberedPoint{in_place_[first_row + i], first_row + i};
        kept.points[starts[b] + i] = one.point;
        if (kept_ < row_count_) kept.rows[starts[b] + i] = one.row;
      }
    });
  });
  return kept;
}

}  // namespace naw::io
