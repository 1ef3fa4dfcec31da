// The first lines of a table, and what most of them look like.
#pragma once

#include <algorithm>
#include <span>
#include <string_view>
#include <vector>

#include "formats/text/columns.hpp"
#include "formats/text/decode.hpp"

namespace naw::io {

struct SampledLine {
  std::string_view text;
  bool comment = false;
  Cells cells{};
  std::size_t numbers = 0;

  [[nodiscard]] bool has_point() const { return !comment && numbers >= 2; }
};
using Lines = std::span<const SampledLine>;

struct RowShape {
  std::size_t width = 0;
  Columns numeric;

  [[nodiscard]] std::size_t first_numeric() const { return numeric.empty() ? 0 : numeric[0]; }
  [[nodiscard]] bool is_numeric(std::size_t column) const {
    return std::ranges::binary_search(numeric, column);
  }
  /// Whether the rows start with a word.
  [[nodiscard]] bool is_labelled() const { return first_numeric() > 0; }
};

/// True of a mistyped number too, so that a broken first row is not taken for a title.
bool starts_like_number(std::string_view cell);

/// The first lines that are not blank. Of a run of comments, only the last few stay.
std::vector<SampledLine> take_sample(const Text& text, std::string_view rest);

/// Splits the lines at the delimiter that suits them best, and returns it.
char split_sample(std::vector<SampledLine>& sample);

RowShape usual_shape(Lines lines);

}  // namespace naw::io
