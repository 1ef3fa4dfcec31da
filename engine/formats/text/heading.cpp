#include "formats/text/heading.hpp"

#include <algorithm>

#include "formats/ascii.hpp"
#include "formats/fault.hpp"
#include "formats/text/names.hpp"

namespace naw::io {
namespace {

bool is_bracketed(std::string_view cell) { return cell.starts_with('(') || cell.starts_with('['); }

/// A line's cells as names. Split at blanks, "X (m)" would count twice.
Cells strict_names(const SampledLine& line, char delimiter) {
  Cells names = line.cells;
  if (delimiter == ' ') std::erase_if(names, is_bracketed);
  names.resize(filled_width(names));
  return names;
}

/// The same, whatever separates them, and after a label that announces them.
Cells loose_names(const SampledLine& line) {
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

/// Whether there is a name for each column up to the last of numbers, and for no more than all.
bool covers_numbers(const Cells& names, const RowShape& shape) {
  return !shape.numeric.empty() && names.size() > shape.numeric.back() &&
         names.size() <= shape.width;
}

/// The names that a line gives the columns, if it is a header.
Cells header_names(const SampledLine& line, const RowShape& shape, char delimiter,
                   const ReadOptions& options) {
  const auto fits = [&](const Cells& names, bool any_width) {
    return (any_width || names.size() == shape.width) && is_header(names, options.columns) &&
           !names[0].ends_with(':');
  };
  Cells names = strict_names(line, delimiter);
  // Between blanks, rare names among too many or too few words are more likely a title's.
  const bool is_prose = delimiter == ' ' && options.columns.empty() && has_rare_axes(names) &&
                        !covers_numbers(names, shape);
  if (fits(names, !line.comment && !is_prose)) return names;
  names = loose_names(line);
  return fits(names, false) ? names : Cells();
}

bool has_axes_at(const Cells& names, std::size_t x) {
  return x + 1 < names.size() && axis_hinted(names[x]) == 0U && axis_hinted(names[x + 1]) == 1U;
}

/// Whether a line ends in a word for each column, with x and y among them and not where they would
/// be assumed. Prose must spell out all the axes to count as turning them round.
bool hints_at_other_columns(const SampledLine& line, const RowShape& shape) {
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
bool is_doubtful_header(const SampledLine& line, const RowShape& shape) {
  if (line.comment || filled_width(line.cells) != shape.width) return false;
  const bool in_order = has_axes_at(line.cells, shape.first_numeric());
  const auto hints = [](std::string_view cell) { return axis_hinted(cell).has_value(); };
  return shape.numeric.size() > 3 || (!in_order && std::ranges::any_of(line.cells, hints));
}

}  // namespace

Heading find_heading(const Text& text, Lines lines, const RowShape& shape, char delimiter,
                     const ReadOptions& options) {
  Heading heading;
  for (const SampledLine& line : lines) {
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

bool is_units(const SampledLine& line) {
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

const SampledLine* misleading_line(Lines above, const RowShape& shape) {
  for (const SampledLine& line : above) {
    if (hints_at_other_columns(line, shape)) return &line;
  }
  return !above.empty() && is_doubtful_header(above.back(), shape) ? &above.back() : nullptr;
}

bool hints_at_plane(const SampledLine& line) {
  const Cells words = loose_names(line);
  const auto has = [&](std::size_t axis) {
    return std::ranges::any_of(words, [&](auto word) { return axis_hinted(word) == axis; });
  };
  return has(0) && has(1);
}

bool hints_in_order(const SampledLine& line, const RowShape& shape) {
  return has_axes_at(line.cells, shape.first_numeric()) ||
         has_axes_at(loose_names(line), shape.first_numeric());
}

bool may_be_header(const SampledLine& line, const RowShape& shape) {
  const Cells words = loose_names(line);
  if (has_rare_axes(words)) return true;
  if (std::ranges::any_of(words, is_number) || is_units(line)) return false;
  // A comment is prose, unless it is cut up as the rows are.
  const bool is_delimited =
      filled_width(line.cells) > 1 && line.text.find_first_of(",;|\t") != line.text.npos;
  if (line.comment) return is_delimited && filled_width(line.cells) == shape.width;
  return covers_numbers(words, shape) ||
         (is_delimited && filled_width(line.cells) >= shape.first_numeric() + 2);
}

}  // namespace naw::io
