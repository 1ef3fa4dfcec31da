// Lines of text into points, in parallel. Every text format reads its rows here.
#pragma once

#include <limits>
#include <optional>
#include <string_view>

#include "io/intake.hpp"
#include "io/text/census.hpp"
#include "io/text/columns.hpp"
#include "io/text/decode.hpp"
#include "io/text/number.hpp"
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

/// The same, where each line that is not blank or a comment is a point.
void read_rows(const Text& text, std::string_view body, const RowRules& rules, Intake& intake,
               Census* census = nullptr);

/// Removes from `rest` all up to the next line that is not blank or a comment, and splits that at
/// blanks. Gives no cells if there is no such line.
Cells take_words(const Text& text, std::string_view& rest);
inline Cells peek_words(const Text& text, std::string_view rest) { return take_words(text, rest); }

/// Removes the next such line, which must be one whole number.
std::size_t take_count_line(const Text& text, std::string_view& rest, std::string_view what);

/// Removes `count` such lines and returns them. Fails if there are fewer.
std::string_view take_rows(const Text& text, std::string_view& rest, std::size_t count,
                           std::string_view what);

/// Fails if `rest` has such a line.
void require_no_more_rows(const Text& text, std::string_view rest);

}  // namespace naw::io
