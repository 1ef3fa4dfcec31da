#include "io/text/rows.hpp"

#include <algorithm>
#include <span>

#include "io/ascii.hpp"
#include "io/fault.hpp"

namespace naw::io {
namespace {

/// Under a millisecond of parsing.
constexpr std::size_t chunk_bytes = 1 << 17;
/// The chunks parsed side by side. Their buffers are reused, and an error ends the work early.
constexpr std::size_t wave_chunks = 32;

void check_width(const Text& text, std::string_view line, const Cells& cells,
                 const RowRules& rules) {
  const bool is_short = cells.size() < rules.min_width;
  if (!is_short && filled_width(cells) <= rules.max_width) return;
  text.refuse_at(line, fmt::format("expected {} values, but found {} in {}",
                                   is_short ? rules.min_width : rules.max_width,
                                   filled_width(cells), excerpt(trim(line))));
}

[[noreturn]] void refuse_word(const Text& text, std::string_view cell, std::size_t axis,
                              NumberStyle style) {
  const std::string cause =
      is_number(cell) ? fmt::format("whose decimal mark is not '{}'; see `decimal`", style.decimal)
                      : "which is not a number";
  text.refuse_at(cell, fmt::format("{} is {}, {}", "xyz"[axis], excerpt(cell), cause));
}

[[noreturn]] void refuse_non_finite(const Text& text, std::string_view cell, std::size_t axis) {
  const std::string state = cell.empty() ? "missing" : excerpt(cell) + ", which is not finite";
  text.refuse_at(cell,
                 fmt::format("{} is {}; `skip_invalid` leaves such rows out", "xyz"[axis], state),
                 ErrorCode::non_finite);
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

/// What came of one chunk: its rows, up to its first fault.
struct ParsedChunk {
  std::vector<Row> rows;
  std::optional<Fault> fault;
};

void parse_chunk(const Text& text, std::string_view chunk, LineParser parse_line,
                 ParsedChunk& result) {
  // A local, since neighbouring results share cache lines.
  ParsedChunk parsed{.rows = std::move(result.rows), .fault = {}};
  parsed.rows.clear();
  Cells cells;
  try {
    while (!chunk.empty()) {
      const std::optional<Row> row = parse_line(text.take_line(chunk), cells);
      if (row) parsed.rows.push_back(*row);
    }
  } catch (const Fault& fault) {
    parsed.fault = fault;
  }
  result = std::move(parsed);
}

void append_chunks(std::span<ParsedChunk> chunks, Intake& intake, Census* census) {
  for (ParsedChunk& chunk : chunks) {
    if (const auto& fault = chunk.fault) {
      const std::size_t row = intake.rows() + chunk.rows.size();
      const bool names_row = fault->code == ErrorCode::non_finite;
      throw Fault{fault->code, fault->cause, names_row ? std::optional(row) : std::nullopt};
    }
    if (census != nullptr) census->add(chunk.rows);
    intake.add(chunk.rows);
  }
}

/// Estimates the rows of all the chunks, if they are like the first ones and those are sound.
void expect_like(std::span<const ParsedChunk> first, std::size_t chunks, Intake& intake) {
  std::size_t rows = 0;
  for (const ParsedChunk& chunk : first) {
    if (chunk.fault) return;
    rows += chunk.rows.size();
  }
  const std::size_t expected = rows * chunks / first.size();
  const std::size_t spare = chunks > first.size() ? expected / 8 : 0;
  intake.expect(std::min(expected + spare, max_points));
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
    const std::optional<double> value = parse_number(cell, rules.style);
    if (!value) refuse_word(text, cell, axis, rules.style);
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
  const std::vector<std::string_view> chunks = line_chunks(body, chunk_bytes);
  std::vector<ParsedChunk> wave;
  std::vector<ParsedChunk> previous;
  for (std::size_t first = 0; first < chunks.size(); first += wave_chunks) {
    wave.resize(std::min(wave_chunks, chunks.size() - first));
    // Appending is serial, so it overlaps the next wave as one more task.
    intake.job().for_each(wave.size() + 1, [&](std::size_t task) {
      if (task == 0) return append_chunks(previous, intake, census);
      parse_chunk(text, chunks[first + task - 1], parse_line, wave[task - 1]);
    });
    if (first == 0) expect_like(wave, chunks.size(), intake);
    std::swap(wave, previous);
  }
  append_chunks(previous, intake, census);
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

Cells take_words(const Text& text, std::string_view& rest) {
  Cells words;
  while (words.empty() && !rest.empty()) {
    const std::string_view line = text.take_line(rest);
    if (has_words(line)) split(line, ' ', words);
  }
  return words;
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

void require_no_more_rows(const Text& text, std::string_view rest) {
  const Cells words = take_words(text, rest);
  if (!words.empty()) text.refuse_at(words[0], "this row is beyond those that the header counts");
}

}  // namespace naw::io
