// Which of a table's columns are read, and what is doubtful about that.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "formats/text/heading.hpp"

namespace naw::io {

struct Choice {
  Columns columns;
  /// Whether x and y are the first numbers of a row only for want of anything that says so.
  bool by_position = false;
  /// The causes of warnings.
  std::vector<std::string> doubts{};
};

/// The columns that a header names.
Choice choose_by_name(const Cells& names, const RowShape& shape);

/// The columns of a table whose header, if it has one, is not understood. The file's `extension`
/// may give their order. Fails if a line `above` the rows suggests other columns.
Choice choose_by_position(const Text& text, Lines above, Lines rows, const RowShape& shape,
                          std::string_view extension);

/// Two or three adjacent columns from `first`.
Columns columns_from(std::size_t first, bool has_z);

/// The mention of the option that asks for these columns; and for them with x and y exchanged.
std::string columns_option(const Columns& columns);
std::string swapped_option(Columns columns);
/// Both, as the way out of a doubt.
std::string either_order(const Columns& columns);

}  // namespace naw::io
