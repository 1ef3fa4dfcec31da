// Points as columns of text: decode, find the layout, then parse chunks that share nothing.
#include <algorithm>
#include <cmath>
#include <limits>

#include "io/ascii.hpp"
#include "io/fault.hpp"
#include "io/formats.hpp"
#include "io/text/layout.hpp"

namespace naw::io {
namespace {

using Row = std::array<double, 3>;

/// A millisecond or two of parsing.
constexpr std::size_t chunk_bytes = 1 << 19;

class RowParser {
 public:
  RowParser(const Text& text, const Layout& layout, bool skip_invalid)
      : text_(text), layout_(layout), skip_invalid_(skip_invalid) {}

  void parse_chunk(std::string_view chunk, std::vector<Row>& rows) const {
    Cells cells;
    while (!chunk.empty()) {
      const std::string_view line = text_.take_line(chunk);
      if (is_comment(line)) continue;
      split(line, layout_.delimiter, cells);
      if (cells.empty()) continue;
      check_width(line, cells);
      rows.push_back(parse_row(cells, rows.size()));
    }
  }

 private:
  void check_width(std::string_view line, const Cells& cells) const {
    const bool is_short = cells.size() < layout_.min_width;
    if (!is_short && filled_width(cells) <= layout_.max_width) return;
    text_.refuse_at(line, fmt::format("expected {} values, but found {} in {}",
                                      is_short ? layout_.min_width : layout_.max_width,
                                      filled_width(cells), excerpt(trim(line))));
  }

  [[nodiscard]] Row parse_row(const Cells& cells, std::size_t index) const {
    Row row{};
    bool finite = true;
    for (std::size_t axis = 0; axis < layout_.columns.size(); ++axis) {
      const std::string_view cell = cells[layout_.columns[axis]];
      const std::optional<double> value = parse_number(cell, layout_.style);
      if (!value) refuse_word(cell, axis);
      row[axis] = *value;
      finite = finite && std::isfinite(*value);
      if (!finite && !skip_invalid_) refuse_non_finite(cell, axis, index);
    }
    if (!finite) row.fill(std::numeric_limits<double>::quiet_NaN());
    return row;
  }

  [[noreturn]] void refuse_word(std::string_view cell, std::size_t axis) const {
    const char* cause = is_number(cell)
                            ? "whose decimal mark differs from the other rows'; see --decimal"
                            : "which is not a number";
    text_.refuse_at(cell, fmt::format("{} is {}, {}", "xyz"[axis], excerpt(cell), cause));
  }

  [[noreturn]] void refuse_non_finite(std::string_view cell, std::size_t axis,
                                      std::size_t index) const {
    const std::string state = cell.empty() ? "missing" : excerpt(cell) + ", which is not finite";
    text_.refuse_at(
        cell, fmt::format("{} is {}; --skip-invalid leaves such rows out", "xyz"[axis], state),
        ErrorCode::non_finite, index);
  }

  const Text& text_;
  const Layout& layout_;
  bool skip_invalid_;
};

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
  if (cloud.has_z && x_looks_like_ids(cloud.points)) {
    const std::size_t x = layout.columns[0] + 1;
    refuse(
        "column {0} may be point numbers or x; say --columns {1},{2}{3} or --columns {0},{1},{2}",
        x, x + 1, x + 2, layout.min_width > x + 2 ? fmt::format(",{}", x + 3) : "");
  }
  if (!cloud.has_z && !layout.count && !options.skip_lines && starts_like_count(cloud.points)) {
    text.refuse_at(layout.body,
                   "this may be a count or a point; pass over it with --skip-lines, or keep it "
                   "with --skip-lines 0");
  }
}

/// An upper bound on the rows, so that they are allocated once.
std::size_t most_rows(std::string_view body) {
  constexpr std::size_t shortest_row = sizeof("0 0");
  std::size_t lines = 0;
  for (std::size_t at = body.find('\n'); at != body.npos; at = body.find('\n', at + 1)) ++lines;
  return std::min({lines, body.size() / shortest_row, max_points}) + 1;
}

}  // namespace

Cloud parse_table(std::string_view bytes, const ReadOptions& options) {
  const Text text(bytes);
  const Layout layout = detect_layout(text, options);
  const RowParser parser(text, layout, options.skip_invalid);
  Cloud cloud{.has_z = layout.columns.size() == 3};
  cloud.points.reserve(most_rows(layout.body));
  for (const std::string_view chunk : line_chunks(layout.body, chunk_bytes)) {
    parser.parse_chunk(chunk, cloud.points);
    check_point_count(cloud.points.size());
  }
  check_table(text, layout, cloud, options);
  return cloud;
}

void write_table(Output& out, const Cloud& cloud) {
  // A header, only where the reader would otherwise have to ask.
  if (cloud.has_z ? x_looks_like_ids(cloud.points) : starts_like_count(cloud.points)) {
    out.append(cloud.has_z ? "# x y z\n" : "# x y\n");
  }
  for (const auto& [x, y, z] : cloud.points) {
    if (cloud.has_z) {
      out.print("{} {} {}\n", x, y, z);
    } else {
      out.print("{} {}\n", x, y);
    }
  }
}

}  // namespace naw::io
