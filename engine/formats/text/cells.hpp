// The one place that splits a line into cells.
#pragma once

#include <string_view>
#include <vector>

namespace naw::io {

/// Views into the line. Reuse one from row to row, and splitting allocates nothing.
using Cells = std::vector<std::string_view>;

/// Splits at `delimiter`, where ' ' means any run of blanks. Cells lose their padding and quotes,
/// and the line its trailing comment. A line of only empty cells gives none.
void split(std::string_view line, char delimiter, Cells& cells);

/// The number of cells, not counting empty ones at the end.
std::size_t filled_width(const Cells& cells);

/// Spreadsheets write a failed formula as #N/A, #REF! and the like: a broken cell, not a comment.
bool starts_formula_error(std::string_view text);

bool is_comment(std::string_view line);
std::string_view without_comment_mark(std::string_view line);
/// Whether a comment's mark could instead begin a label, as in "#ff0000".
bool starts_with_label(std::string_view comment);

std::string_view trim(std::string_view text);

/// Where the quote at `open` is closed, passing over doubled quotes; npos if it never is.
std::size_t closing_quote(std::string_view text, std::size_t open);

}  // namespace naw::io
