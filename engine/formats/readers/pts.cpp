// Leica's PTS: for each scan a count, then rows of x y z and perhaps intensity and colour.
#include <algorithm>
#include <utility>

#include "formats/fault.hpp"
#include "formats/readers/readers.hpp"
#include "formats/text/rows.hpp"

namespace naw::io {
namespace {

/// Other programs give the same extension to any table of points.
bool starts_like_pts(const Text& text) {
  std::string_view rest = text.all();
  const auto is_count = [](const Cells& words) {
    return words.size() == 1 && parse_whole(words[0]);
  };
  Cells count = take_words(text, rest);
  if (!is_count(count)) return false;
  Cells row = take_words(text, rest);
  // A scan may be empty. A file of nothing but counts is no table.
  while (parse_whole(count[0]) == 0U && is_count(row)) {
    count = std::exchange(row, take_words(text, rest));
    if (row.empty()) return true;
  }
  const auto is_plain = [](std::string_view cell) { return parse_number(cell, {}).has_value(); };
  return row.size() >= 3 && std::ranges::all_of(row, is_plain);
}

/// Removes a scan from `rest`, and returns its rows. With a wrong count, either it or the rows may
/// be what was meant.
std::string_view take_pts_scan(const Text& text, std::string_view& rest) {
  constexpr std::string_view way_out = "to read all the rows of a single scan, say `skip_lines=1`";
  const std::size_t count = take_count_line(text, rest, "points");
  const std::string_view all = rest;
  std::string_view body;
  try {
    body = take_rows(text, rest, count, "points");
  } catch (const Fault&) {
    refuse("truncated: the header promises {} points, but the file holds {}; {}", count,
           count_rows(text, all), way_out);
  }
  if (const Cells next = peek_words(text, rest); next.size() > 1) {
    text.refuse_at(
        next[0], fmt::format("this row is beyond the {} that its scan counts; {}", count, way_out));
  }
  return body;
}

}  // namespace

void read_pts(std::string_view bytes, Intake& intake) {
  const ReadOptions& options = intake.options();
  const Text text(bytes);
  if (options.skip_lines || !starts_like_pts(text)) return read_table(bytes, intake);
  intake.begin(options.columns.size() != 2);
  for (std::string_view rest = text.all(); !peek_words(text, rest).empty();) {
    const std::string_view body = take_pts_scan(text, rest);
    if (body.empty()) continue;
    const std::size_t width = std::max<std::size_t>(peek_words(text, body).size(), 3);
    const Columns columns =
        options.columns.empty() ? Columns{0, 1, 2} : wanted_columns(options.columns, {}, width);
    read_rows(text, body, blank_separated(columns, width, width, options), intake);
  }
}

}  // namespace naw::io
