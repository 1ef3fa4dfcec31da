// Lines of text into points, in parallel. Every text format reads its rows here.
#pragma once

#include <atomic>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/intake.hpp"
#include "formats/text/census.hpp"
#include "formats/text/columns.hpp"
#include "formats/text/decode.hpp"
#include "formats/text/number.hpp"
#include "runtime/function_ref.hpp"

namespace naw::io {

inline constexpr std::size_t any_width = std::numeric_limits<std::size_t>::max();

struct RowRules {
  char delimiter = ' ';
  NumberStyle style{};
  Columns columns{};
  /// The cells that a row must have, and may have.
  std::size_t min_width = 0;
  std::size_t max_width = 0;
  bool skip_invalid = false;
  /// If rows start with a word, the cells that most of them have; otherwise 0.
  std::size_t labelled_width = 0;
  /// The column from which a row may go on as free text, whatever its width.
  std::size_t description = any_width;
  /// Added to the error for a word in place of the row's first coordinate.
  std::string label_advice{};
  /// If not null, a '#' may start a comment straight after the last coordinate, which sets this.
  std::atomic<bool>* comment_touches = nullptr;
};

/// The rules of a format that separates its values by blanks.
RowRules blank_separated(Columns columns, std::size_t min_width, std::size_t max_width,
                         const ReadOptions& options);

/// The point in a line that has been split into `cells`.
Row parse_row(const Text& text, std::string_view line, const Cells& cells, const RowRules& rules);

/// In a table with labels, a comment that would make a whole row may be one: this then fails.
void check_comment(const Text& text, std::string_view line, Cells& cells, const RowRules& rules);

/// Gives a line's point, if it is meant to have one. `cells` is room to split it in.
using LineParser = detail::FunctionRef<std::optional<Row>(std::string_view line, Cells& cells)>;

/// Appends the points of `body`, a part of `text`. Lines are parsed on any thread, but the failure
/// that is reported is the first in the file. `census` sees them before any filter does.
void read_lines(const Text& text, std::string_view body, LineParser parse_line, Intake& intake,
                Census* census = nullptr);

/// Appends a line's points, of which there may be several, to `rows`.
using GroupParser =
    detail::FunctionRef<void(std::string_view line, Cells& cells, std::vector<Row>& rows)>;
void read_groups(const Text& text, std::string_view body, GroupParser parse_line, Intake& intake);

/// As read_lines(), where each line that is not blank or a comment is a point.
void read_rows(const Text& text, std::string_view body, const RowRules& rules, Intake& intake,
               Census* census = nullptr);

/// For a format in which '#' starts a comment anywhere. Calls read(rules) with rules
/// that let one touch a number, and warns if one does.
void with_touching_comments(RowRules rules, Intake& intake,
                            detail::FunctionRef<void(const RowRules&)> read);

/// Appends a line's numbers to `numbers`.
using NumberScanner =
    detail::FunctionRef<void(std::string_view line, std::vector<double>& numbers)>;

/// Appends points whose coordinates follow one another whatever the lines. Returns the number of
/// coordinates that are left over.
std::size_t read_flow(const Text& text, std::string_view body, std::size_t dimension,
                      NumberScanner scan, Intake& intake);

/// Removes from `rest` all up to the next line that is not blank or a comment, and splits that at
/// blanks. Gives no cells if there is no such line.
Cells take_words(const Text& text, std::string_view& rest);
inline Cells peek_words(const Text& text, std::string_view rest) { return take_words(text, rest); }

/// The words of the last such line.
Cells last_words(const Text& text, std::string_view lines);

std::size_t count_rows(const Text& text, std::string_view lines);

/// Removes the next such line, which must be one whole number.
std::size_t take_count_line(const Text& text, std::string_view& rest, std::string_view what);

/// Removes `count` such lines and returns them. Fails if there are fewer.
std::string_view take_rows(const Text& text, std::string_view& rest, std::size_t count,
                           std::string_view what);

}  // namespace naw::io
