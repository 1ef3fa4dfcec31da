// Points as columns of text: decode, find the layout, then parse chunks that share nothing.
#include <algorithm>

#include "formats/ascii.hpp"
#include "formats/fault.hpp"
#include "formats/readers/readers.hpp"
#include "formats/text/census.hpp"
#include "formats/text/choice.hpp"
#include "formats/text/layout.hpp"

namespace naw::io {
namespace {

/// A spreadsheet's closing row of totals or means has numbers in all the right places.
void refuse_summary_row(const Text& text, const Layout& layout) {
  constexpr std::string_view labels[] = {"total", "totals", "grand total", "subtotal",
                                         "sum",   "summe",  "average",     "mean"};
  const std::string_view body = layout.body.substr(0, layout.body.find_last_of("0123456789"));
  std::string_view tail = layout.body.substr(body.rfind('\n') + 1);
  const std::string_view line = text.take_line(tail);
  if (is_comment(line)) return;
  Cells cells;
  split(line, layout.delimiter, cells);
  for (const std::string_view cell : cells) {
    if (std::ranges::count(labels, lower_case(cell.substr(0, cell.find(':')))) == 0) continue;
    text.refuse_at(line, fmt::format("the last row, {}, looks like a summary and not a point; "
                                     "remove or rename it",
                                     excerpt(cell)));
  }
}

/// Refuses what only the whole table can show to be wrong or ambiguous.
void check_table(const Text& text, const Layout& layout, Census& census, const Intake& intake) {
  if (layout.count && *layout.count != intake.rows()) {
    text.refuse_at(layout.count_line,
                   fmt::format("this counts {} points, but {} follow; `skip_lines` can ignore it",
                               *layout.count, intake.rows()));
  }
  refuse_summary_row(text, layout);
  if (!layout.columns_assumed) return;
  const std::size_t x = std::ranges::min(layout.columns);
  const bool has_fourth = layout.description > x + 3;
  // Beside three columns with fractions, even numbers that repeat are likely to be ids.
  if (intake.has_z() &&
      (census.x_looks_like_ids() ||
       (has_fourth && census.is_whole(0) && !census.is_whole(1) && !census.is_whole(2)))) {
    const Columns after = columns_from(x + 1, has_fourth);
    const Columns from = columns_from(x, true);
    refuse(
        "column {} may be point numbers or a coordinate; say {} or {} if the easting comes first, "
        "and {} or {} if the northing does",
        x + 1, columns_option(after), columns_option(from), swapped_option(after),
        swapped_option(from));
  }
  if (!intake.has_z() && !layout.count && !intake.options().skip_lines &&
      census.starts_like_count()) {
    text.refuse_at(layout.body,
                   "this may be a count or a point; pass over it with `skip_lines`, or keep it "
                   "with `skip_lines=0`");
  }
}

}  // namespace

void read_table(std::string_view bytes, Intake& intake) {
  const Text text(bytes, Text::Joins::quotes);
  const Layout layout = detect_layout(text, intake.options(), intake.extension());
  intake.begin(layout.columns.size() == 3);
  Census census(layout.columns_assumed && layout.columns[0] > layout.columns[1]);
  read_rows(text, layout.body, layout, intake, layout.columns_assumed ? &census : nullptr);
  check_table(text, layout, census, intake);
  for (const std::string& doubt : layout.doubts) intake.warn(doubt);
}

}  // namespace naw::io
