// What the lines above a table's rows say about its columns.
#pragma once

#include <naw/io.hpp>

#include "formats/text/sample.hpp"

namespace naw::io {

struct Heading {
  /// Null if no line names the columns.
  const SampledLine* line = nullptr;
  Cells names{};

  [[nodiscard]] bool is_plain() const { return line != nullptr && !line->comment; }
};

/// The last line that names the columns before the first whole row. A comment is a header only if
/// it has a name for each column, and no plain line is.
Heading find_heading(const Text& text, Lines lines, const RowShape& shape, char delimiter,
                     const ReadOptions& options);

/// Whether a line, the one below the header, holds only units such as "m" or "(ft)".
bool is_units(const SampledLine& line);

/// Fails unless the names stand over the columns that they mean.
void check_alignment(const Text& text, const Heading& heading, const RowShape& shape,
                     char delimiter);

// The rest is about lines above the rows that are no header as they stand.

/// One that suggests other columns than the first numbers of a row; null if there is none.
const SampledLine* misleading_line(Lines above, const RowShape& shape);

/// Whether it has hints of x and y, as "ball_x,ball_y" does; and over the first two numbers.
bool hints_at_plane(const SampledLine& line);
bool hints_in_order(const SampledLine& line, const RowShape& shape);

/// Whether it looks more like the names of the columns than like a title.
bool may_be_header(const SampledLine& line, const RowShape& shape);

}  // namespace naw::io
