// Works out, from the first lines of a table, how all its rows are to be read.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <naw/io.hpp>

#include "formats/text/rows.hpp"

namespace naw::io {

struct Layout : RowRules {
  /// The text from the first row on; titles, counts and the header come before it.
  std::string_view body;
  /// True if no header, count line or user named the columns.
  bool columns_assumed = false;
  /// The number of rows that a count line promises, and that line.
  std::optional<std::size_t> count;
  std::string_view count_line;
  /// Whether that line gives the dimension too.
  bool has_dimension = false;
  /// The causes of warnings.
  std::vector<std::string> doubts;
};

/// `extension` is the file's, which may spell the order of the columns.
Layout detect_layout(const Text& text, const ReadOptions& options, std::string_view extension);

}  // namespace naw::io
