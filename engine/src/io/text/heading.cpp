#include "io/text/heading.hpp"

#include <algorithm>

#include "io/ascii.hpp"
#include "io/fault.hpp"

namespace naw::io {
namespace {

bool is_bracketed(std::string_view cell) { return cell.starts_with('(') || cell.starts_with('['); }

/// A line's cells as names. Split at blanks, "X (m)" would count twice.
Cells strict_names(const Line& line, char delimiter) {
  Cells names = line.cells;
  if (delimiter == ' ') std::erase_if(names, is_bracketed);
  names.resize(filled_width(names));
  return names;
}

/// The same, whatever separates them, and after a label that announces them.
Cells loose_names(const Line& line) {
  constexpr std::string_view labels[] = {
      "columns:", "cols:", "fields:", "format:", "header:", "order:", "variables:"};
  Cells names;
  std::string_view rest = line.comment ? without_comment_mark(line.text) : line.text;
  while (!rest.empty()) {
    const std::string_view word = rest.substr(0, rest.find_first_of(" \t\r,;|"));
    rest.remove_prefix(std::min(word.size() + 1, rest.size()));
    if (!word.empty() && !is_bracketed(word)) names.push_back(word);
    if (std::ranges::count(labels, lower_case(word)) > 0) names.clear();
  }
  return names;
}

/// The names that a line gives the columns, if it is a header.
Cells header_names(const Line& line, const RowShape& shape, char delimiter,
                   const ReadOptions& options) {
  const auto fits = [&](const Cells& names, bool any_width) {
    return (any_width || names.size() == shape.width) && is_header(names, options.columns) &&
           !names[0].ends_with(':');
  };
  if (Cells names = strict_names(line, delimiter); fits(names, !line.comment)) return names;
  if (Cells names = loose_names(line); fits(names, false)) return names;
  return {};
}

/// Whether a line ends in a word for each column, with x and y among them and not where they would
/// be assumed. Prose must spell out all the axes to count as turning them round.
bool hints_at_other_columns(const Line& line, const RowShape& shape) {
  const Cells words = loose_names(line);
  const bool is_prose = words.size() > shape.width;
  std::vector<std::optional<std::size_t>> axes;
  for (const std::string_view word : std::span(words).last(std::min(words.size(), shape.width))) {
    axes.push_back(axis_hinted(word));
  }
  for (std::size_t at = 0; at + 1 < axes.size(); ++at) {
    const std::size_t named = at + 2 < axes.size() && axes[at + 2] == 2U ? 3 : 2;
    const bool has_spare = shape.numeric.size() > named;
    if (axes[at] == 1U && axes[at + 1] == 0U) return !is_prose || at + named == axes.size();
    if (axes[at] == 0U && axes[at + 1] == 1U) return has_spare && at > shape.numeric[0];
  }
  return false;
}

/// Whether the line just above the rows has a name for each column, and leaves room for doubt.
bool is_doubtful_header(const Line& line, const RowShape& shape) {
  if (line.comment || filled_width(line.cells) != shape.width) return false;
  const std::size_t x = shape.first_numeric();
  const bool in_order = x + 1 < shape.width && axis_hinted(line.cells[x]) == 0U &&
                        axis_hinted(line.cells[x + 1]) == 1U;
  const auto hints = [](std::string_view cell) { return axis_hinted(cell).has_value(); };
  return shape.numeric.size() > 3 || (!in_order && std::ranges::any_of(line.cells, hints));
}

}  // namespace

Heading find_heading(const Text& text, Lines lines, const RowShape& shape, char delimiter,
                     const ReadOptions& options) {
  Heading heading;
  for (const Line& line : lines) {
    const bool whole = strict_names(line, delimiter).size() == shape.width;
    if (line.has_point() && whole && line.numbers >= shape.numeric.size()) break;
    if (line.comment && heading.is_plain()) continue;
    Cells names = header_names(line, shape, delimiter, options);
    if (names.empty()) continue;
    if (line.comment && heading.line != nullptr && options.columns.empty() &&
        named_columns(names) != named_columns(heading.names)) {
      text.refuse_at(line.text,
                     "this comment and one above it name different columns; choose "
                     "them with `columns`");
    }
    heading = {&line, std::move(names)};
  }
  return heading;
}

bool is_units(const Line& line) {
  const auto is_filler = [](std::string_view cell) { return cell.empty() || cell == "-"; };
  const auto fits = [&](std::string_view cell) {
    return is_filler(cell) || is_unit(cell) ||
           (is_bracketed(cell) && !starts_like_number(cell.substr(1)));
  };
  return std::ranges::all_of(line.cells, fits) && !std::ranges::all_of(line.cells, is_filler);
}

void check_alignment(const Text& text, const Heading& heading, const RowShape& shape,
                     char delimiter) {
  const std::size_t names = heading.names.size();
  if (shape.numeric.empty()) return;
  // Between blanks, a last column of free text may have several words, unless text is quoted.
  const bool free_text = delimiter == ' ' && !trim(heading.line->text).starts_with('"');
  const bool too_few = names <= shape.numeric.back() ||
                       (!free_text && std::max(names, heading.line->cells.size()) < shape.width);
  if (!too_few && (delimiter != ' ' || names <= shape.width)) return;
  text.refuse_at(heading.line->text, fmt::format("the header has {} names, but the rows have {} "
                                                 "values; choose by number with `columns`",
                                                 names, shape.width));
}

Columns assume_columns(const Text& text, Lines above, const RowShape& shape) {
  for (const Line& line : above) {
    if (hints_at_other_columns(line, shape) ||
        (&line == &above.back() && is_doubtful_header(line, shape))) {
      text.refuse_at(line.text, fmt::format("the header {} does not name x and y plainly; choose "
                                            "them with `columns`",
                                            excerpt(trim(line.text))));
    }
  }
  // The axes are adjacent: a column that is empty throughout does not pull the next into its place.
  const std::size_t x = shape.first_numeric();
  const bool has_z = std::ranges::count(shape.numeric, x + 2) > 0;
  return has_z ? Columns{x, x + 1, x + 2} : Columns{x, x + 1};
}

}  // namespace naw::io
