#include "pipeline/cloud/cropper.hpp"

#include <algorithm>
#include <array>

namespace naw::io {

void Cropper::take(std::uint64_t first_row, std::span<const Row> rows, std::size_t /*skipped*/) {
  std::array<Row, 512> cropped;  // in the first-level cache
  for (std::size_t done = 0; done < rows.size(); done += cropped.size()) {
    const std::size_t size = std::min(cropped.size(), rows.size() - done);
    std::size_t beyond = 0;
    for (std::size_t i = 0; i < size; ++i) {
      const Row& row = rows[done + i];
      const bool is_kept = meet(kept_, {xy_of(row), xy_of(row)});
      cropped[i] = is_kept ? row : skipped_row;
      beyond += is_kept ? 0 : 1;
    }
    sink_.take(first_row + done, std::span(cropped).first(size), beyond);
  }
}

void Cropper::take_all(std::span<const Shared<const Row>> lists, const Options& call) {
  std::uint64_t count = 0;
  for (const auto& rows : lists) count += rows.size();
  expect(count);
  detail::run_job(detail::resources_here(), call, count, [&](const detail::Job& job) {
    std::uint64_t first_row = 0;
    for (const auto& rows : lists) {
      job.for_chunks(rows.size(), [&](std::size_t begin, std::size_t end) {
        take(first_row + begin, rows.subspan(begin, end - begin), 0);
      });
      first_row += rows.size();
    }
  });
}

}  // namespace naw::io
