// Points as columns of text: decode, find the layout, then parse chunks that share nothing.
#include <algorithm>
#include <cmath>
#include <span>

#include "io/ascii.hpp"
#include "io/fault.hpp"
#include "io/formats.hpp"
#include "io/readers/readers.hpp"
#include "io/text/layout.hpp"

namespace naw::io {
namespace {

bool all_whole(std::span<const Row> rows, std::size_t axis) {
  return std::ranges::none_of(rows,
                              [&](const Row& row) { return row[axis] > std::floor(row[axis]); });
}

/// Whether x is more like a point number: whole and never repeated, and either counting up by one
/// or beside a y that has fractions.
bool x_looks_like_ids(std::span<const Row> rows) {
  if (!all_whole(rows, 0)) return false;
  const bool y_whole = all_whole(rows, 1);
  std::vector<double> ids;
  for (const Row& row : rows) {
    if (std::isnan(row[0])) continue;
    const bool counts_up = row[0] - static_cast<double>(&row - rows.data()) == rows[0][0];
    if (row[0] < 0 || (y_whole && !counts_up)) return false;
    ids.push_back(row[0]);
  }
  std::ranges::sort(ids);
  return ids.size() >= 3 && std::ranges::adjacent_find(ids) == ids.end();
}

/// Whether a first row such as "100 2" is more like the count and dimension of the others.
bool starts_like_count(std::span<const Row> rows) {
  if (rows.size() < 4 || rows[0] != Row{static_cast<double>(rows.size() - 1), 2, 0}) return false;
  const std::span others = rows.subspan(1);
  return !all_whole(others, 0) ||
         std::ranges::all_of(others, [&](const Row& row) { return row[0] + 1 < rows[0][0]; });
}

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
void check_table(const Text& text, const Layout& layout, const Cloud& cloud,
                 const ReadOptions& options) {
  if (layout.count && *layout.count != cloud.points.size()) {
    text.refuse_at(layout.count_line,
                   fmt::format("this counts {} points, but {} follow; --skip-lines can ignore it",
                               *layout.count, cloud.points.size()));
  }
  refuse_summary_row(text, layout);
  if (!layout.columns_assumed) return;
  const std::size_t x = layout.columns[0] + 1;
  const bool has_fourth = layout.min_width > x + 2;
  const auto& rows = cloud.points;
  // Beside three columns with fractions, even numbers that repeat are likely to be ids.
  if (cloud.has_z && (x_looks_like_ids(rows) || (has_fourth && all_whole(rows, 0) &&
                                                 !all_whole(rows, 1) && !all_whole(rows, 2)))) {
    refuse(
        "column {0} may be point numbers or x; say --columns {1},{2}{3} or --columns {0},{1},{2}",
        x, x + 1, x + 2, has_fourth ? fmt::format(",{}", x + 3) : "");
  }
  if (!cloud.has_z && !layout.count && !options.skip_lines && starts_like_count(cloud.points)) {
    text.refuse_at(layout.body,
                   "this may be a count or a point; pass over it with --skip-lines, or keep it "
                   "with --skip-lines 0");
  }
}

}  // namespace

Cloud parse_table(std::string_view bytes, const ReadOptions& options) {
  const Text text(bytes, Text::Joins::quotes);
  const Layout layout = detect_layout(text, options);
  Cloud cloud{.has_z = layout.columns.size() == 3};
  read_rows(text, layout.body, layout, cloud);
  check_table(text, layout, cloud, options);
  return cloud;
}

void write_table(Output& out, const Cloud& cloud) {
  // A header, only where the reader would otherwise have to ask.
  if (cloud.has_z ? x_looks_like_ids(cloud.points) : starts_like_count(cloud.points)) {
    out.append(cloud.has_z ? "# x y z\n" : "# x y\n");
  }
  out.each(cloud.points.size(), [&](Chunk& chunk, std::size_t row) {
    const auto& [x, y, z] = cloud.points[row];
    cloud.has_z ? chunk.print("{} {} {}\n", x, y, z) : chunk.print("{} {}\n", x, y);
  });
}

}  // namespace naw::io
