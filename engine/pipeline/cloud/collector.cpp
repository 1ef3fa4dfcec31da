#include "pipeline/cloud/collector.hpp"

#include <algorithm>
#include <utility>

namespace naw::io {

void PointCollector::expect(std::uint64_t rows) {
  if (in_place_.empty())
    in_place_ = Shared<Row>::of_size(std::min(std::max(input_row_ + rows, known_rows_), most_));
}

auto PointCollector::record(std::uint64_t first_row, const Tally& found, bool is_in_place)
    -> std::optional<Batch> {
  const std::scoped_lock lock(mutex_);
  all_in_place_ = all_in_place_ && is_in_place;
  tally_.add(found);
  if (is_full()) when_full_.request_stop();
  if (is_full() || found.kept == 0) return {};
  Batch batch{first_row, found.kept};
  if (!is_in_place) {
    // The room grows to a huge page, whose fault costs far less than those of as many small ones.
    constexpr std::size_t most_room = (2 << 20) / sizeof(NumberedPoint);
    const std::size_t more = std::max(batch.size, std::min<std::size_t>(tally_.kept, most_room));
    if (room_.size() < batch.size) room_ = aside_.emplace_back(pool_.get(), more).span();
    batch.packed = std::exchange(room_, room_.subspan(batch.size)).data();
  }
  return batches_.emplace_back(batch);
}

void PointCollector::take(std::uint64_t first_row, std::span<const Row> rows, std::size_t skipped) {
  first_row += input_row_;
  const bool is_in_place = skipped == 0 && first_row + rows.size() <= in_place_.size();
  const std::optional<Batch> batch = record(first_row, Tally::of(first_row, rows), is_in_place);
  if (!batch) return;
  if (is_in_place) return void(std::ranges::copy(rows, &in_place_[first_row]));
  // Classes alternate unpredictably, so this does not branch on them.
  for (std::size_t i = 0, kept = 0; kept < batch->size; kept += !is_skipped(rows[i++]))
    batch->packed[kept] = {rows[i], first_row + i};
}

Part PointCollector::finish(const Context& context) const {
  const std::size_t kept = tally_.kept;
  Part part{.own = kept, .given = kept, .row_count = tally_.rows};
  part.points = all_in_place_ ? Shared<Row>(in_place_.first(kept), in_place_.owner())
                              : Shared<Row>::of_size(kept);
  if (all_in_place_) return part;

  if (kept < tally_.rows) part.rows = Shared<std::uint64_t>::of_size(kept);
  std::vector<Batch> batches = batches_;
  std::ranges::sort(batches, {}, &Batch::first_row);
  std::vector<std::size_t> starts(batches.size() + 1);
  for (std::size_t b = 0; b < batches.size(); ++b) starts[b + 1] = starts[b] + batches[b].size;
  context.run_job(kept, [&](const detail::Job& job) {
    job.for_each(batches.size(), [&](std::size_t b) {
      const auto [first_row, size, packed] = batches[b];
      for (std::size_t i = 0; i < size; ++i) {
        const NumberedPoint one =
            packed ? packed[i] : NumberedPoint{in_place_[first_row + i], first_row + i};
        part.points[starts[b] + i] = one.point;
        if (!part.rows.empty()) part.rows[starts[b] + i] = one.row;
      }
    });
  });
  return part;
}

}  // namespace naw::io
