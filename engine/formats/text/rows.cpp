#include "formats/text/rows.hpp"

#include <algorithm>
#include <span>

#include "formats/ascii.hpp"
#include "formats/fault.hpp"

namespace naw::io {
namespace {

/// Under a millisecond of parsing.
constexpr std::size_t chunk_bytes = 1 << 17;
/// The chunks parsed side by side. Their buffers are reused, and an error ends the work early.
constexpr std::size_t wave_chunks = 32;

/// A number where the description starts may be a coordinate that something has pushed along.
bool has_description(const Cells& cells, const RowRules& rules) {
  for (std::size_t column = rules.description; column < cells.size(); ++column) {
    if (!cells[column].empty()) return !is_number(cells[column]);
  }
  return false;
}

void check_width(const Text& text, std::string_view line, const Cells& cells,
                 const RowRules& rules) {
  const bool is_short = cells.size() < rules.min_width;
  if (!is_short && (filled_width(cells) <= rules.max_width || has_description(cells, rules)))
    return;
  const bool may_be_text = !is_short && rules.description < rules.max_width;
  text.refuse_at(line,
                 fmt::format("expected {} values, but found {} in {}{}",
                             is_short ? rules.min_width : rules.max_width, filled_width(cells),
                             excerpt(trim(line)),
                             may_be_text ? "; quote a text that has the separator in it" : ""));
}

[[noreturn]] void refuse_word(const Text& text, std::string_view cell, std::size_t axis,
                              const RowRules& rules) {
  const bool is_first = rules.columns[axis] == std::ranges::min(rules.columns);
  const std::string cause =
      is_number(cell)
          ? fmt::format("whose decimal mark is not '{}'; see `decimal`", rules.style.decimal)
          : "which is not a number" + (is_first ? rules.label_advice : "");
  text.refuse_at(cell, fmt::format("{} is {}, {}", "xyz"[axis], excerpt(cell), cause));
}

[[noreturn]] void refuse_non_finite(const Text& text, std::string_view cell, std::size_t axis) {
  const std::string state = cell.empty() ? "missing" : excerpt(cell) + ", which is not finite";
  text.refuse_at(cell,
                 fmt::format("{} is {}; `skip_invalid` leaves such rows out", "xyz"[axis], state),
                 ErrorCode::non_finite);
}

/// The last coordinate of a row, if `cell` is that and then a comment.
std::optional<double> parse_before_comment(std::string_view cell, const RowRules& rules) {
  const std::size_t mark = cell.find('#');
  if (rules.comment_touches == nullptr || mark == 0 || is_windows_non_finite(cell)) return {};
  const std::optional<double> value = parse_number(cell.substr(0, mark), rules.style);
  if (value && !*rules.comment_touches) *rules.comment_touches = true;
  return value;
}

/// A label such as "Well 7" takes two cells between blanks, and pushes a number into the remark.
void check_shift(const Text& text, std::string_view line, const Cells& cells,
                 const RowRules& rules) {
  if (rules.labelled_width == 0 || rules.delimiter != ' ' || cells.size() <= rules.min_width)
    return;
  const std::string_view remark = cells[rules.min_width];
  if (parse_whole(cells[std::ranges::min(rules.columns)]) && is_number(remark) &&
      (cells.size() > rules.labelled_width || remark.find_first_of(".,") != remark.npos)) {
    text.refuse_at(line, "this row has a number too many; if its label has a blank, quote it");
  }
}

/// Whether a line of only x, y and perhaps z is a whole row.
bool takes_bare_rows(const RowRules& rules) {
  return rules.min_width == rules.columns.size() && std::ranges::is_sorted(rules.columns) &&
         rules.style.decimal == '.';
}

/// Reads the commonest line, plain finite coordinates and nothing else, without splitting it.
bool parse_bare_row(std::string_view line, const RowRules& rules, Row& row) {
  for (std::size_t axis = 0; axis < rules.columns.size(); ++axis) {
    if (axis > 0) {
      if (!line.starts_with(rules.delimiter)) return false;
      line.remove_prefix(1);
    }
    while (line.starts_with(' ')) line.remove_prefix(1);
    if (!take_plain_number(line, row[axis])) return false;
  }
  return (line.empty() || trim(line).empty()) && is_finite(row);
}

/// Whether a line is neither blank nor a comment.
bool has_words(std::string_view line) {
  if (!line.empty() && (is_digit(line[0]) || line[0] == '-')) return true;
  return !trim(line).empty() && !is_comment(line);
}

/// What came of one chunk: its rows or numbers, up to its first fault.
template <class Item>
struct ParsedChunk {
  std::vector<Item> items;
  std::optional<Fault> fault;
};

template <class Item, class Parse>
void parse_chunk(const Text& text, std::string_view chunk, const Parse& parse,
                 ParsedChunk<Item>& result) {
  // A local, since neighbouring results share cache lines.
  ParsedChunk<Item> parsed{.items = std::move(result.items), .fault = {}};
  parsed.items.clear();
  Cells cells;
  try {
    while (!chunk.empty()) parse(text.take_line(chunk), cells, parsed.items);
  } catch (const Fault& fault) {
    parsed.fault = fault;
  }
  result = std::move(parsed);
}

template <class Item, class Append>
void append_chunks(std::vector<ParsedChunk<Item>>& chunks, const Append& append,
                   const Intake& intake) {
  for (ParsedChunk<Item>& chunk : chunks) {
    append(chunk.items);
    if (const auto& fault = chunk.fault) {
      const bool names_row = fault->code == ErrorCode::non_finite;
      throw Fault{fault->code, fault->cause,
                  names_row ? std::optional<std::size_t>(intake.rows()) : std::nullopt};
    }
  }
}

/// Estimates the rows of all the chunks, if they are like the first ones and those are sound.
template <class Item>
void expect_like(const std::vector<ParsedChunk<Item>>& first, std::size_t chunks,
                 std::size_t items_per_row, Intake& intake) {
  std::size_t items = 0;
  for (const ParsedChunk<Item>& chunk : first) {
    if (chunk.fault) return;
    items += chunk.items.size();
  }
  const std::size_t expected = items / items_per_row * chunks / first.size();
  const std::size_t spare = chunks > first.size() ? expected / 8 : 0;
  intake.expect(std::min(expected + spare, max_points));
}

/// Calls parse(line, cells, items) for each line on any thread, and append(items) in order.
template <class Item, class Parse, class Append>
void read_chunks(const Text& text, std::string_view body, std::size_t items_per_row,
                 const Parse& parse, const Append& append, Intake& intake) {
  const std::vector<std::string_view> chunks = line_chunks(body, chunk_bytes);
  std::vector<ParsedChunk<Item>> wave;
  std::vector<ParsedChunk<Item>> previous;
  for (std::size_t first = 0; first < chunks.size(); first += wave_chunks) {
    wave.resize(std::min(wave_chunks, chunks.size() - first));
    // Appending is serial, so it overlaps the next wave as one more task.
    intake.job().for_each(wave.size() + 1, [&](std::size_t task) {
      if (task == 0) return append_chunks(previous, append, intake);
      parse_chunk(text, chunks[first + task - 1], parse, wave[task - 1]);
    });
    if (first == 0) expect_like(wave, chunks.size(), items_per_row, intake);
    std::swap(wave, previous);
  }
  append_chunks(previous, append, intake);
}

}  // namespace

RowRules blank_separated(Columns columns, std::size_t min_width, std::size_t max_width,
                         const ReadOptions& options) {
  return {.style = stated_style(options.decimal),
          .columns = std::move(columns),
          .min_width = min_width,
          .max_width = max_width,
          .skip_invalid = options.skip_invalid};
}

Row parse_row(const Text& text, std::string_view line, const Cells& cells, const RowRules& rules) {
  check_width(text, line, cells, rules);
  Row row{};
  for (std::size_t axis = 0; axis < rules.columns.size(); ++axis) {
    const std::string_view cell = cells[rules.columns[axis]];
    std::optional<double> value = parse_number(cell, rules.style);
    if (!value && axis + 1 == rules.columns.size()) value = parse_before_comment(cell, rules);
    if (!value) refuse_word(text, cell, axis, rules);
    if (!std::isfinite(*value) && !rules.skip_invalid) refuse_non_finite(text, cell, axis);
    row[axis] = *value;
  }
  return is_finite(row) ? row : skipped_row;
}

void check_comment(const Text& text, std::string_view line, Cells& cells, const RowRules& rules) {
  if (rules.labelled_width == 0 || !starts_with_label(line)) return;
  split(line.substr(1), rules.delimiter, cells);
  if (cells.size() >= rules.min_width &&
      std::ranges::all_of(rules.columns, [&](std::size_t c) { return is_number(cells[c]); })) {
    text.refuse_at(
        line, "this may be a comment or a row; put a blank after its mark, or quote its label");
  }
}

void read_lines(const Text& text, std::string_view body, LineParser parse_line, Intake& intake,
                Census* census) {
  const auto parse = [&](std::string_view line, Cells& cells, std::vector<Row>& rows) {
    if (const std::optional<Row> row = parse_line(line, cells)) rows.push_back(*row);
  };
  const auto append = [&](std::vector<Row>& rows) {
    if (census != nullptr) census->add(rows);
    intake.add(rows);
  };
  read_chunks<Row>(text, body, 1, parse, append, intake);
}

void read_groups(const Text& text, std::string_view body, GroupParser parse_line, Intake& intake) {
  const auto append = [&](std::vector<Row>& rows) { intake.add(rows); };
  read_chunks<Row>(text, body, 1, parse_line, append, intake);
}

void read_rows(const Text& text, std::string_view body, const RowRules& rules, Intake& intake,
               Census* census) {
  const bool bare = takes_bare_rows(rules);
  const auto parse_line = [&](std::string_view line, Cells& cells) -> std::optional<Row> {
    if (Row row{}; bare && parse_bare_row(line, rules, row)) return row;
    if (is_comment(line)) {
      check_comment(text, line, cells, rules);
      return {};
    }
    split(line, rules.delimiter, cells);
    if (cells.empty()) return {};
    check_shift(text, line, cells, rules);
    return parse_row(text, line, cells, rules);
  };
  read_lines(text, body, parse_line, intake, census);
}

void with_touching_comments(RowRules rules, Intake& intake,
                            detail::FunctionRef<void(const RowRules&)> read) {
  std::atomic<bool> touches = false;
  rules.comment_touches = &touches;
  read(rules);
  if (touches) intake.warn("a '#' touches a coordinate, and is taken to start a comment");
}

std::size_t read_flow(const Text& text, std::string_view body, std::size_t dimension,
                      NumberScanner scan, Intake& intake) {
  const auto parse = [&](std::string_view line, Cells& /*cells*/, std::vector<double>& numbers) {
    scan(line, numbers);
  };
  Row point{};
  std::size_t axis = 0;
  const auto append = [&](const std::vector<double>& numbers) {
    for (const double number : numbers) {
      point[axis++] = number;
      if (axis < dimension) continue;
      intake.add(is_finite(point) ? point : skipped_row);
      axis = 0;
    }
  };
  read_chunks<double>(text, body, dimension, parse, append, intake);
  return axis;
}

Cells take_words(const Text& text, std::string_view& rest) {
  Cells words;
  while (words.empty() && !rest.empty()) {
    const std::string_view line = text.take_line(rest);
    if (has_words(line)) split(line, ' ', words);
  }
  return words;
}

Cells last_words(const Text& text, std::string_view lines) {
  while (!lines.empty()) {
    const std::size_t start = lines.substr(0, lines.size() - 1).rfind('\n') + 1;
    if (Cells words = peek_words(text, lines.substr(start)); !words.empty()) return words;
    lines = lines.substr(0, start);
  }
  return {};
}

std::size_t count_rows(const Text& text, std::string_view lines) {
  std::size_t count = 0;
  while (!lines.empty()) count += has_words(text.take_line(lines));
  return count;
}

std::size_t take_count_line(const Text& text, std::string_view& rest, std::string_view what) {
  const Cells words = take_words(text, rest);
  if (words.empty()) refuse("truncated: the file ends before the count of {}", what);
  const std::optional<std::size_t> count = parse_whole(words[0]);
  if (count && words.size() == 1) return *count;
  text.refuse_at(words[0], fmt::format("expected the count of {} alone, but found {}", what,
                                       excerpt({words[0].begin(), words.back().end()})));
}

std::string_view take_rows(const Text& text, std::string_view& rest, std::size_t count,
                           std::string_view what) {
  const std::string_view all = rest;
  for (std::size_t found = 0; found < count; found += has_words(text.take_line(rest))) {
    if (rest.empty()) refuse_truncated(count, what, found);
  }
  return all.substr(0, all.size() - rest.size());
}

}  // namespace naw::io
