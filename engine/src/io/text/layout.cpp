#include "io/text/layout.hpp"

#include <algorithm>
#include <map>
#include <span>

#include "io/ascii.hpp"
#include "io/fault.hpp"

namespace naw::io {
namespace {

/// Enough to outvote any preamble. Rows beyond it are held to what these lines show.
constexpr std::size_t sample_lines = 256;

struct Line {
  std::string_view text;
  bool comment = false;
  Cells cells{};
  std::size_t numbers = 0;
};
using Lines = std::span<const Line>;

bool has_point(const Line& line) { return !line.comment && line.numbers >= 2; }

/// True of a mistyped number too, so that a broken first row is not taken for a title.
bool starts_like_number(std::string_view cell) {
  const std::size_t at = cell.find_first_not_of("+-.");
  return is_number(cell) || starts_formula_error(cell) || (at != cell.npos && is_digit(cell[at]));
}

/// The first lines that are not blank. Of a run of comments only the last, a header perhaps, stays.
std::vector<Line> take_sample(const Text& text, std::string_view rest) {
  std::vector<Line> sample;
  while (!rest.empty() && sample.size() < sample_lines) {
    const std::string_view line = text.take_line(rest);
    const bool comment = is_comment(line);
    if (line.find_first_not_of(comment ? " \t\r#%/-=" : " \t\r,;|") == line.npos) continue;
    if (comment && !sample.empty() && sample.back().comment) sample.pop_back();
    sample.push_back({line, comment});
  }
  return sample;
}

void split_sample(std::vector<Line>& sample, char delimiter) {
  for (Line& line : sample) {
    split(line.comment ? without_comment_mark(line.text) : line.text, delimiter, line.cells);
    line.numbers = static_cast<std::size_t>(std::ranges::count_if(line.cells, is_number));
  }
}

/// The delimiter that finds two numbers in the most lines. Commas and blanks can also stand inside
/// a number, so they come last, and blanks beat commas only by leaving fewer words: "1,5 2,5".
char detect_delimiter(std::vector<Line>& sample) {
  char best = ' ';
  std::size_t best_rows = 0;
  std::size_t best_words = 0;
  for (const char delimiter : {';', '\t', '|', ',', ' '}) {
    split_sample(sample, delimiter);
    std::size_t rows = 0;
    std::size_t words = 0;
    for (const Line& line : sample) {
      rows += has_point(line);
      words += has_point(line) ? filled_width(line.cells) - line.numbers : 0;
    }
    const bool cleaner = best == ',' && rows == best_rows && words < best_words;
    if (rows <= best_rows && !cleaner) continue;
    best = delimiter, best_rows = rows, best_words = words;
  }
  if (best_rows > 0) return best;
  const std::string_view last = sample.back().text;
  const std::size_t at = last.find_first_of(";\t|,");
  return at == last.npos ? ' ' : last[at];
}

/// What most rows look like.
struct RowShape {
  std::size_t width = 0;
  Columns numeric;
};

RowShape usual_shape(Lines lines) {
  RowShape shape;
  std::map<std::size_t, std::size_t> widths;
  std::vector<std::size_t> numbers;
  std::size_t rows = 0;
  for (const Line& line : lines) {
    if (!has_point(line)) continue;
    ++rows;
    const std::size_t width = filled_width(line.cells);
    const std::size_t votes = ++widths[width];
    if (shape.width == 0 || votes > widths[shape.width]) shape.width = width;
    numbers.resize(std::max(numbers.size(), width));
    for (std::size_t c = 0; c < width; ++c) numbers[c] += starts_like_number(line.cells[c]);
  }
  // A first column with any number in it is not one of labels, however many of its cells are bad.
  for (std::size_t c = 0; c < shape.width; ++c) {
    if (2 * numbers[c] >= rows || (c < 3 && numbers[c] > 0)) shape.numeric.push_back(c);
  }
  return shape;
}

/// Whether a line at the top of a file is a row, if a broken one, rather than a title.
bool is_row(const Line& line, const RowShape& shape) {
  if (line.comment || std::ranges::none_of(line.cells, starts_like_number)) return false;
  const bool labelled = !shape.numeric.empty() && shape.numeric[0] > 0;
  return starts_like_number(line.cells[0]) || line.cells[0].empty() || labelled ||
         filled_width(line.cells) == shape.width;
}

/// A header's cells. Split at blanks, "X (m)" would count twice.
Cells header_cells(const Line& line, char delimiter) {
  Cells cells = line.cells;
  if (delimiter == ' ') {
    std::erase_if(cells, [](auto cell) { return cell.starts_with('(') || cell.starts_with('['); });
  }
  cells.resize(filled_width(cells));
  return cells;
}

/// The last line that names the columns before the first whole row. A comment is a header only if
/// it has a name for each column, and no plain line is.
const Line* find_header(Lines lines, const RowShape& shape, char delimiter,
                        const ReadOptions& options) {
  const Line* header = nullptr;
  for (const Line& line : lines) {
    const Cells cells = header_cells(line, delimiter);
    const bool whole = cells.size() == shape.width;
    if (has_point(line) && whole && line.numbers >= shape.numeric.size()) break;
    if (line.comment && (!whole || (header != nullptr && !header->comment))) continue;
    if (is_header(cells, options.columns)) header = &line;
  }
  return header;
}

/// Whether a line, the one below the header, holds only units such as "m" or "(ft)".
bool is_units(const Line& line) {
  constexpr std::string_view units[] = {"",   "-", "m",    "mm",     "cm",     "km",  "ft",
                                        "kg", "s", "feet", "meters", "metres", "deg", "degrees"};
  return std::ranges::all_of(line.cells,
                             [&](std::string_view cell) {
                               const bool bracketed =
                                   cell.starts_with('(') || cell.starts_with('[');
                               return (bracketed && !starts_like_number(cell.substr(1))) ||
                                      std::ranges::count(units, lower_case(cell)) > 0;
                             }) &&
         std::ranges::any_of(line.cells, [](auto cell) { return !cell.empty() && cell != "-"; });
}

/// Takes a count off the top: "100", the paper's "100 3 points", or Qhull's dimension then count.
Lines take_count(Lines lines, const RowShape& shape, Layout& layout) {
  const auto words = [&](std::size_t index) {
    Cells cells;
    if (index < lines.size()) split(lines[index].text, layout.delimiter, cells);
    cells.resize(filled_width(cells));
    if (cells.size() == 1) split(cells[0], ' ', cells);
    return cells;
  };
  const Cells first = words(0);
  const Cells second = words(1);
  if (first.empty() || !std::ranges::all_of(first[0], is_digit)) return lines;
  const bool alone = first.size() == 1;
  const bool qhull = parse_whole(first[0]) == shape.width && (alone || !is_number(first[1])) &&
                     second.size() == 1 && parse_whole(second[0]);
  const bool worded = first.size() <= 3 && lower_case(first.back()) == "points";
  const bool with_width =
      first.size() == 2 && shape.width > 2 && parse_whole(first[1]) == shape.width;
  if (!qhull && !alone && !worded && !with_width) return lines;
  layout.count = parse_whole(qhull ? second[0] : first[0]);
  layout.count_line = lines[qhull].text;
  layout.has_dimension = qhull || (first.size() > 1 && parse_whole(first[1]) == shape.width);
  return layout.count ? lines.subspan(qhull + 1) : lines;
}

Columns assume_columns(const Text& text, const Line* above, const RowShape& shape) {
  if (above != nullptr && filled_width(above->cells) == shape.width &&
      (shape.numeric.size() > 3 || names_an_axis(above->cells))) {
    text.refuse_at(above->text, fmt::format("the header {} does not name x and y; choose them "
                                            "with --columns",
                                            excerpt(trim(above->text))));
  }
  // The axes are adjacent: a column that is empty throughout does not pull the next into its place.
  const std::size_t x = shape.numeric.empty() ? 0 : shape.numeric[0];
  const bool has_z = std::ranges::count(shape.numeric, x + 2) > 0;
  return has_z ? Columns{x, x + 1, x + 2} : Columns{x, x + 1};
}

NumberStyle detect_style(const Text& text, Lines rows, const Layout& layout) {
  std::size_t points = 0;
  std::size_t commas = 0;
  std::string_view doubtful;
  for (const Line& line : rows) {
    for (const std::size_t column : layout.columns) {
      if (line.comment || column >= line.cells.size()) continue;
      const std::string_view cell = line.cells[column];
      const bool with_point = parse_number(cell, {'.', true}).has_value();
      const bool with_comma = parse_number(cell, {',', true}).has_value();
      points += with_point && !with_comma;
      commas += with_comma && !with_point;
      if (with_point && with_comma && doubtful.empty() && cell.find(',') != cell.npos) {
        doubtful = cell;
      }
    }
  }
  if (points > 0 || commas > 0 || doubtful.empty()) return {commas > points ? ',' : '.'};
  if (layout.delimiter == ';') return {','};
  text.refuse_at(doubtful, fmt::format("the comma in {} may mark decimals or thousands; say which "
                                       "with --decimal comma or --decimal point",
                                       excerpt(doubtful)));
}

void set_widths(const RowShape& shape, std::size_t header_width, Layout& layout) {
  const std::size_t last_number = shape.numeric.empty() ? 0 : shape.numeric.back();
  layout.min_width = std::max(std::ranges::max(layout.columns), last_number) + 1;
  layout.max_width = std::max({shape.width, header_width, layout.min_width});
  if (layout.delimiter == ' ' && layout.max_width > layout.min_width) {
    layout.max_width = any_width;
  }
}

/// Drops the lines that the user asked to skip, and Excel's "sep=;".
std::string_view skip_top(const Text& text, const ReadOptions& options) {
  std::string_view rest = text.all();
  for (std::size_t n = options.skip_lines.value_or(0); n > 0 && !rest.empty(); --n) {
    text.take_line(rest);
  }
  if (rest.starts_with("sep=")) text.take_line(rest);
  return rest;
}

/// A file with no row is empty if it has only a header or a count; any other words are a mistake.
void check_empty(const Text& text, Lines lines, const Layout& layout) {
  const auto line = std::ranges::find(lines, false, &Line::comment);
  if (line == lines.end() || layout.count) return;
  text.refuse_at(line->text, "expected rows of numbers, but found " + excerpt(trim(line->text)));
}

}  // namespace

Layout detect_layout(const Text& text, const ReadOptions& options) {
  Layout layout;
  layout.skip_invalid = options.skip_invalid;
  std::vector<Line> sample = take_sample(text, skip_top(text, options));
  if (sample.empty()) return layout;
  layout.delimiter = detect_delimiter(sample);
  split_sample(sample, layout.delimiter);
  const RowShape rough = usual_shape(sample);

  const Line* header = find_header(sample, rough, layout.delimiter, options);
  const Cells names = header ? header_cells(*header, layout.delimiter) : Cells{};
  const bool plain_header = header != nullptr && !header->comment;
  const Lines rest = Lines(sample).subspan(plain_header ? header - sample.data() + 1 : 0);
  const auto first = std::ranges::find_if(
      rest, [&](const Line& line) { return plain_header ? !line.comment : is_row(line, rough); });
  Lines rows(first, rest.end());
  if (plain_header && rows.size() > 1 && is_units(rows[0])) rows = rows.subspan(1);
  if (!options.skip_lines) rows = take_count(rows, rough, layout);
  if (rows.empty()) {
    check_empty(text, rest, layout);
    return layout;
  }
  layout.body = text.all().substr(text.offset_of(rows[0].text));

  const RowShape shape = usual_shape(rows);
  if (!options.columns.empty()) {
    layout.columns = wanted_columns(options.columns, names, std::max(shape.width, names.size()));
  } else if (header != nullptr) {
    const bool shifted = layout.delimiter == ' ' && names.size() > shape.width && shape.width > 0;
    if (shifted || (!shape.numeric.empty() && shape.numeric.back() >= names.size())) {
      text.refuse_at(header->text, fmt::format("the header has {} names, but the rows have {} "
                                               "values; choose by number with --columns",
                                               names.size(), shape.width));
    }
    layout.columns = named_columns(names);
  } else {
    const bool has_above = first != rest.begin() && !first[-1].comment;
    layout.columns = assume_columns(text, has_above ? &first[-1] : nullptr, shape);
    layout.columns_assumed = !layout.has_dimension || shape.width > 3;
  }
  set_widths(shape, names.size(), layout);
  layout.style = options.decimal == DecimalMark::detect ? detect_style(text, rows, layout)
                                                        : stated_style(options.decimal);
  return layout;
}

}  // namespace naw::io
