// Works out, from the first lines of a table, how all its rows are to be read.
#pragma once

#include <optional>
#include <string_view>

#include <naw/io.hpp>

#include "io/text/columns.hpp"
#include "io/text/decode.hpp"
#include "io/text/number.hpp"

namespace naw::io {

struct Layout {
  /// The text from the first row on; titles, counts and the header come before it.
  std::string_view body;
  char delimiter = ' ';
  NumberStyle style;
  Columns columns;
  /// True if neither a header nor the user named the columns.
  bool columns_assumed = false;
  /// The cells that a row must have, and may have. Only free text at the end may vary.
  std::size_t min_width = 0;
  std::size_t max_width = 0;
  /// The number of rows that a count line promises, and that line.
  std::optional<std::size_t> count;
  std::string_view count_line;
};

Layout detect_layout(const Text& text, const ReadOptions& options);

}  // namespace naw::io
