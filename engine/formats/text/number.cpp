#include "formats/text/number.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include <fast_float/fast_float.h>

#include "formats/ascii.hpp"
#include "formats/text/cells.hpp"

namespace naw::io {
namespace {

std::optional<double> parse_plain(std::string_view cell, char decimal) {
  const char* begin = cell.data();
  const char* end = begin + cell.size();
  const fast_float::parse_options options(fast_float::chars_format::general, decimal);
  double value = 0;
  const auto result = fast_float::from_chars_advanced(begin, end, value, options);
  // Out of range is no failure: the value is then zero or infinite, as it should be.
  if (result.ec == std::errc::invalid_argument || result.ptr != end) return {};
  return value;
}

constexpr std::size_t full_width_size = 3;

/// The sign, mark or digit whose full-width form (U+FF0B to U+FF19) starts `text`; else 0.
char from_full_width(std::string_view text) {
  if (text.size() < full_width_size || !text.starts_with("\xef\xbc")) return 0;
  const int ascii = static_cast<unsigned char>(text[2]) - 0x8b + '+';
  return ascii >= '+' && ascii <= '9' ? static_cast<char>(ascii) : '\0';
}

/// A cell respelled in the ASCII that parse_plain knows, on the stack.
class Respelled {
 public:
  static constexpr std::size_t capacity = 128;

  explicit Respelled(std::string_view cell) {
    // The minus sign, no-break spaces in UTF-8 and Latin-1, invisible marks, Fortran's exponent.
    constexpr std::pair<std::string_view, char> spellings[] = {
        {"\xe2\x88\x92", '-'}, {"\xc2\xa0", ' '},     {"\xe2\x80\xaf", ' '},  {"\xa0", ' '},
        {"\xef\xbb\xbf", ' '}, {"\xe2\x80\x8b", ' '}, {"\xe2\x80\x99", '\''}, {"D", 'e'}};
    while (!cell.empty()) {
      if (const char narrow = from_full_width(cell)) {
        chars_[end_++] = narrow;
        cell.remove_prefix(full_width_size);
        continue;
      }
      const auto* found = std::ranges::find_if(
          spellings, [&](const auto& spelling) { return cell.starts_with(spelling.first); });
      const bool known = found != std::end(spellings);
      chars_[end_++] = known ? found->second : cell.front();
      cell.remove_prefix(known ? found->first.size() : 1);
    }
    const std::string_view kept = trim(view());
    begin_ = static_cast<std::size_t>(kept.data() - chars_);
    end_ = begin_ + kept.size();
    if (kept.starts_with('+') && !kept.starts_with("+-")) ++begin_;
  }

  /// Removes separators between groups of three digits, unless one may be a decimal mark.
  void ungroup(NumberStyle style) {
    const std::string_view text = view();
    const std::size_t first_digit = text.starts_with('-') ? 1 : 0;
    const std::size_t first = text.find_first_not_of("0123456789", first_digit);
    if (first == first_digit || first > first_digit + 3 || text[first_digit] == '0') return;
    const char separator = text[first];
    const bool is_other_mark = separator == (style.decimal == '.' ? ',' : '.');
    if (!is_other_mark && separator != ' ' && separator != '\'') return;
    std::size_t end = first;
    while (end + 4 <= text.size() && text[end] == separator &&
           std::ranges::all_of(text.substr(end + 1, 3), is_digit)) {
      end += 4;
    }
    const bool has_fraction = end < text.size();
    if (has_fraction && text[end] != style.decimal) return;
    if (is_other_mark && !has_fraction && end == first + 4 && !style.certain) return;
    char* const tail = chars_ + begin_ + end;
    char* const kept = std::remove(chars_ + begin_, tail, separator);
    end_ = static_cast<std::size_t>(std::copy(tail, chars_ + end_, kept) - chars_);
  }

  [[nodiscard]] std::string_view view() const { return {chars_ + begin_, end_ - begin_}; }

 private:
  char chars_[capacity]{};
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
};

std::optional<double> parse_unusual(std::string_view cell, NumberStyle style) {
  constexpr std::string_view missing[] = {"", "NA", "N/A", "n/a", "#N/A", "NULL", "null", "None"};
  if (std::ranges::count(missing, cell) > 0) return std::numeric_limits<double>::quiet_NaN();
  cell = cell.substr(0, cell.find(" #"));
  if (cell.size() > Respelled::capacity) return {};
  Respelled respelled(cell);
  respelled.ungroup(style);
  return parse_plain(respelled.view(), style.decimal);
}

}  // namespace

bool take_plain_number(std::string_view& text, double& value) {
  const auto result = fast_float::from_chars(text.data(), text.data() + text.size(), value);
  if (result.ec != std::errc()) return false;
  text.remove_prefix(static_cast<std::size_t>(result.ptr - text.data()));
  return true;
}

std::optional<double> parse_number(std::string_view cell, NumberStyle style) {
  const std::optional<double> value = parse_plain(cell, style.decimal);
  return value ? value : parse_unusual(cell, style);
}

bool is_windows_non_finite(std::string_view cell) {
  if (cell.starts_with('-')) cell.remove_prefix(1);
  // "INF", "IND", "QNAN" and "SNAN" are rounded like digits, to "J", "IO", "QO", "R" and so on.
  constexpr std::string_view start = "1.#";
  return cell.starts_with(start) && cell.find_first_of("IJQRS$") == start.size();
}

std::optional<std::size_t> parse_whole(std::string_view cell) {
  const double value = parse_number(cell, {}).value_or(-1);
  if (!(value >= 0 && value < 0x1p63) || value != std::floor(value)) return {};
  return static_cast<std::size_t>(value);
}

bool is_number(std::string_view cell) {
  if (cell.empty() || cell.back() == ',') return false;
  return parse_number(cell, {.decimal = '.'}) || parse_number(cell, {.decimal = ','});
}

}  // namespace naw::io
