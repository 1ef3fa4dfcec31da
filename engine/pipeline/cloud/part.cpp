#include "pipeline/cloud/part.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "formats/fault.hpp"

namespace naw::io {

void Part::append(std::span<const Row> more) {
  if (more.empty()) return;
  const std::size_t size = points.size() + more.size();
  check_point_count(size);
  if (!rows.empty() || points.size() < row_count) {
    const auto all_rows = Shared<std::uint64_t>::of_size(size);
    std::iota(std::ranges::copy(rows, all_rows.begin()).out, all_rows.end(), row_count);
    rows = all_rows;
  }
  const auto all = Shared<Row>::of_size(size);
  std::ranges::copy(more, std::ranges::copy(points, all.begin()).out);
  points = all;
  row_count += more.size();
}

void Part::skip(std::span<const std::uint8_t> marks) {
  const auto size = static_cast<std::size_t>(std::ranges::count(marks, 0));
  if (size == points.size()) return;
  const auto left = Shared<Row>::of_size(size);
  const auto left_rows = Shared<std::uint64_t>::of_size(size);
  for (std::size_t p = 0, kept = 0; p < points.size(); ++p) {
    if (marks[p] == 0) {
      left[kept] = points[p];
      left_rows[kept++] = row(p);
    } else if (p < own) {
      changes.push_back({skipped_row, row(p)});
    }
  }
  points = left;
  rows = left_rows;
  own = static_cast<std::size_t>(std::ranges::count(marks.first(own), 0));
  given = size;
}

void Part::set_height(std::size_t point, double z) {
  if (std::bit_cast<std::uint64_t>(z) == std::bit_cast<std::uint64_t>(points[point][2])) return;
  points[point][2] = z;
  if (point < own) changes.push_back({points[point], row(point)});
}

Tally Tally::of(std::uint64_t first_row, std::span<const Row> rows) {
  Tally tally{.rows = first_row + rows.size()};
  for (const Row& row : rows) {
    // The NaN of a skipped row loses each comparison.
    tally.box = tally.box.joined({row, row});
    tally.kept += is_skipped(row) ? 0 : 1;
  }
  if (const auto first = std::ranges::find_if_not(rows, is_skipped); first != rows.end())
    tally.first = {*first, first_row + static_cast<std::uint64_t>(first - rows.begin())};
  return tally;
}

void Tally::add(const Tally& more, std::uint64_t offset) {
  rows = std::max(rows, offset + more.rows);
  kept += more.kept;
  box = box.joined(more.box);
  if (more.kept > 0 && offset + more.first.row < first.row)
    first = {more.first.point, offset + more.first.row};
}

}  // namespace naw::io
