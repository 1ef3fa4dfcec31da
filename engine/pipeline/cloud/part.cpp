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
  if (std::ranges::count(marks, 0) == std::ssize(points)) return;
  std::vector<std::uint8_t> is_left(points.size());
  for (std::size_t p = 0; p < points.size(); ++p) {
    is_left[p] = marks[p] == 0 ? 1 : 0;
    if (marks[p] != 0 && p < own) changes.push_back({skipped_row, row(p)});
  }
  Part left = only(is_left);
  left.changes = std::move(changes);
  *this = std::move(left);
}

Part Part::only(std::span<const std::uint8_t> marks) const {
  const auto marked_before = [&](std::size_t end) {
    return end - static_cast<std::size_t>(std::ranges::count(marks.first(end), 0));
  };
  const std::size_t size = marked_before(points.size());
  Part some{area,
            Shared<Row>::of_size(size),
            Shared<std::uint64_t>::of_size(size),
            marked_before(own),
            marked_before(given),
            row_count};
  for (std::size_t p = 0, taken = 0; p < points.size(); ++p) {
    if (marks[p] == 0) continue;
    some.points[taken] = points[p];
    some.rows[taken++] = row(p);
  }
  return some;
}

std::size_t Part::first_own_from(std::uint64_t least_row) const {
  if (rows.empty()) return std::min<std::uint64_t>(least_row, own);
  return std::ranges::lower_bound(rows.first(own), least_row) - rows.first(own).begin();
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
