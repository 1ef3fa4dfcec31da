// Leica's PTS: for each scan a count, then rows of x y z and perhaps intensity and colour.
#include <algorithm>

#include "io/fault.hpp"
#include "io/readers/readers.hpp"
#include "io/text/rows.hpp"

namespace naw::io {
namespace {

/// Other programs give the same extension to any table of points.
bool starts_like_pts(const Text& text) {
  std::string_view rest = text.all();
  const Cells count = take_words(text, rest);
  const Cells row = take_words(text, rest);
  const auto is_plain = [](std::string_view cell) { return parse_number(cell, {}).has_value(); };
  return count.size() == 1 && parse_whole(count[0]) && row.size() >= 3 &&
         std::ranges::all_of(row, is_plain);
}

}  // namespace

void read_pts(std::string_view bytes, Intake& intake) {
  const ReadOptions& options = intake.options();
  const Text text(bytes);
  if (options.skip_lines || !starts_like_pts(text)) return read_table(bytes, intake);
  intake.begin(options.columns.size() != 2);
  for (std::string_view rest = text.all(); !peek_words(text, rest).empty();) {
    const std::size_t count = take_count_line(text, rest, "points");
    const std::string_view body = take_rows(text, rest, count, "points");
    if (count == 0) continue;
    const std::size_t width = std::max<std::size_t>(peek_words(text, body).size(), 3);
    const Columns columns =
        options.columns.empty() ? Columns{0, 1, 2} : wanted_columns(options.columns, {}, width);
    read_rows(text, body, blank_separated(columns, width, width, options), intake);
  }
}

}  // namespace naw::io
