#include "formats/text/layout.hpp"

#include <algorithm>

#include "formats/ascii.hpp"
#include "formats/fault.hpp"
#include "formats/text/choice.hpp"
#include "formats/text/heading.hpp"

namespace naw::io {
namespace {

/// Whether a line at the top of a file is a row, if a broken one, rather than a title.
bool is_row(const SampledLine& line, const RowShape& shape) {
  if (line.comment || std::ranges::none_of(line.cells, starts_like_number)) return false;
  return starts_like_number(line.cells[0]) || line.cells[0].empty() || shape.is_labelled() ||
         filled_width(line.cells) == shape.width;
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

NumberStyle detect_style(const Text& text, Lines rows, const Layout& layout) {
  std::size_t points = 0;
  std::size_t commas = 0;
  std::string_view doubtful;
  for (const SampledLine& line : rows) {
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
                                       "with `decimal=comma` or `decimal=point`",
                                       excerpt(doubtful)));
}

/// The first column after the coordinates that is not one of numbers.
std::size_t description_column(const RowShape& shape, const Columns& columns) {
  std::size_t column = std::ranges::max(columns) + 1;
  while (shape.is_numeric(column)) ++column;
  return column;
}

/// The shape up to a description, beyond which the cells may be only its pieces.
RowShape up_to(RowShape shape, std::size_t description) {
  shape.width = std::min(shape.width, description + 1);
  std::erase_if(shape.numeric, [&](std::size_t column) { return column > description; });
  return shape;
}

void set_widths(const RowShape& shape, std::size_t header_width, Layout& layout) {
  const std::size_t last_number = shape.numeric.empty() ? 0 : shape.numeric.back();
  layout.description = description_column(shape, layout.columns);
  layout.min_width = std::max(std::ranges::max(layout.columns), last_number) + 1;
  layout.max_width = std::max({shape.width, header_width, layout.min_width});
  if (layout.delimiter != ' ') {
    layout.min_width = std::min(layout.min_width, layout.description + 1);
  } else if (layout.max_width > layout.min_width) {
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
  const auto line = std::ranges::find(lines, false, &SampledLine::comment);
  if (line == lines.end() || layout.count) return;
  text.refuse_at(line->text, "expected rows of numbers, but found " + excerpt(trim(line->text)));
}

/// Data frames number their columns "0,1,2" unless they are given names.
void check_numbered_header(const Text& text, Lines rows, char delimiter) {
  const Cells& first = rows[0].cells;
  for (std::size_t c = 0; c < first.size(); ++c) {
    if (first[c] != std::to_string(c)) return;
  }
  const auto has_fractions = [](const SampledLine& line) {
    return std::ranges::all_of(line.cells, [](auto cell) { return cell.find('.') != cell.npos; });
  };
  if (delimiter != ' ' && rows.size() > 2 && std::ranges::all_of(rows.subspan(1), has_fractions)) {
    text.refuse_at(rows[0].text,
                   "this may be column numbers or a point; pass over it with `skip_lines`, or "
                   "keep it with `skip_lines=0`");
  }
}

/// Rows wider than their header may be shifted, as by R's row names, or end in a description that
/// has the delimiter in it. They are not shifted if a word comes straight after the coordinates, or
/// if some row does fit.
void check_header(const Text& text, const Heading& heading, Lines rows, const RowShape& shape,
                  const Layout& layout) {
  const std::size_t description = description_column(shape, layout.columns);
  const auto fits = [&](const SampledLine& line) {
    return line.has_point() && line.cells.size() == heading.names.size();
  };
  const bool spills =
      layout.delimiter != ' ' &&
      (description == std::ranges::max(layout.columns) + 1 || std::ranges::any_of(rows, fits));
  check_alignment(text, heading, spills ? up_to(shape, description) : shape, layout.delimiter);
}

bool is_by_number(const std::vector<std::string>& wanted) {
  return !wanted.empty() && std::ranges::all_of(wanted, [](auto& w) { return !!parse_whole(w); });
}

/// Point numbers with a label such as "CP1" among them pass for x until that label is met.
std::string label_advice(const RowShape& shape) {
  const std::size_t next = shape.first_numeric() + 1;
  if (shape.is_labelled() || !shape.is_numeric(next + 1)) return {};
  return "; if it is a label, say " + either_order(columns_from(next, shape.is_numeric(next + 2)));
}

}  // namespace

Layout detect_layout(const Text& text, const ReadOptions& options, std::string_view extension) {
  Layout layout;
  layout.skip_invalid = options.skip_invalid;
  std::vector<SampledLine> sample = take_sample(text, skip_top(text, options));
  if (sample.empty()) return layout;
  layout.delimiter = split_sample(sample);
  const RowShape rough = usual_shape(sample);

  const Heading heading = find_heading(text, sample, rough, layout.delimiter, options);
  const bool plain = heading.is_plain();
  const Lines rest = Lines(sample).subspan(plain ? heading.line - sample.data() + 1 : 0);
  const auto first = std::ranges::find_if(
      rest, [&](const SampledLine& line) { return plain ? !line.comment : is_row(line, rough); });
  const Lines above(rest.begin(), first);
  Lines rows(first, rest.end());
  if (plain && rows.size() > 1 && is_units(rows[0])) rows = rows.subspan(1);
  if (!options.skip_lines) rows = take_count(rows, rough, layout);
  // A column of labels such as "#ff0000" makes rows look like comments.
  const auto is_labelled = [](const SampledLine& line) {
    return starts_with_label(line.text) && line.numbers >= 2;
  };
  if (rows.empty()) {
    check_empty(text, rest, layout);
    if (!plain || std::ranges::none_of(above, is_labelled)) return layout;
  } else {
    layout.body = text.from(text.offset_of(rows[0].text));
  }
  if (!plain && !options.skip_lines) check_numbered_header(text, rows, layout.delimiter);

  const RowShape shape = usual_shape(rows);
  Choice choice;
  if (!options.columns.empty()) {
    choice.columns =
        wanted_columns(options.columns, heading.names, std::max(shape.width, heading.names.size()));
  } else if (heading.line != nullptr) {
    choice = choose_by_name(heading.names, shape);
  } else {
    choice = choose_by_position(text, above, rows, shape, extension);
  }
  layout.columns = std::move(choice.columns);
  layout.doubts = std::move(choice.doubts);
  layout.columns_assumed = choice.by_position && (!layout.has_dimension || shape.width > 3);
  if (layout.columns_assumed) layout.label_advice = label_advice(shape);
  if (heading.line != nullptr && !is_by_number(options.columns)) {
    check_header(text, heading, rows, shape, layout);
  }
  layout.labelled_width = shape.is_labelled() ? shape.width : 0;
  if (rows.empty() && std::ranges::min(layout.columns) > 0)
    layout.labelled_width = heading.names.size();
  set_widths(shape, heading.names.size(), layout);
  for (Cells cells; const SampledLine& line : plain ? above : Lines())
    check_comment(text, line.text, cells, layout);
  layout.style = options.decimal == DecimalMark::detect ? detect_style(text, rows, layout)
                                                        : stated_style(options.decimal);
  return layout;
}

}  // namespace naw::io
