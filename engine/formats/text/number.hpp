// The one place that turns a cell into a number.
#pragma once

#include <optional>
#include <string_view>

#include <naw/io.hpp>

namespace naw::io {

struct NumberStyle {
  char decimal = '.';
  /// Whether the mark is known for sure, so that the other one in "1,234" must group thousands.
  bool certain = false;
};

/// The style that the user stated; a point, if none.
inline NumberStyle stated_style(DecimalMark mark) {
  return {mark == DecimalMark::comma ? ',' : '.', mark != DecimalMark::detect};
}

/// Removes a number in C's spelling from the start of `text`, if there is one.
bool take_plain_number(std::string_view& text, double& value);

/// The nearest double to the whole cell; NaN for an empty cell or a missing-value mark like "NA".
std::optional<double> parse_number(std::string_view cell, NumberStyle style);

/// Whether the cell is what Microsoft's C library prints for no number, such as "-1.#IND".
bool is_windows_non_finite(std::string_view cell);

/// A number that is whole and not negative.
std::optional<std::size_t> parse_whole(std::string_view cell);

/// Whether the cell is not empty, and reads as a number with either decimal mark.
bool is_number(std::string_view cell);

}  // namespace naw::io
