// Qhull's input: the dimension and the count in either order, and then the coordinates. Line ends
// mean nothing, except that whatever is not a number starts a comment that runs to the next.
#include <algorithm>
#include <charconv>

#include "formats/ascii.hpp"
#include "formats/fault.hpp"
#include "formats/readers/readers.hpp"
#include "formats/text/rows.hpp"

namespace naw::io {
namespace {

constexpr std::string_view qhull_blanks = " \t\r\v\f";

/// Removes a number in any of C's spellings from the start of `text`, if it starts with one.
std::optional<double> take_c_number(std::string_view& text) {
  const bool negative = text.starts_with('-');
  std::string_view rest = text.substr(negative || text.starts_with('+') ? 1 : 0);
  if (rest.empty() || (!is_digit(rest[0]) && rest[0] != '.')) return {};
  double value = 0;
  if (is_word(rest.substr(0, 2), "0x")) {
    const char* const end = rest.data() + rest.size();
    const auto result = std::from_chars(rest.data() + 2, end, value, std::chars_format::hex);
    if (result.ec != std::errc()) return {};
    rest = {result.ptr, end};
  } else if (!take_plain_number(rest, value)) {
    return {};
  }
  text = rest;
  return negative ? -value : value;
}

class QhullScanner {
 public:
  QhullScanner(const Text& text, const ReadOptions& options)
      : text_(text), style_(stated_style(options.decimal)), skip_invalid_(options.skip_invalid) {}

  /// Removes the next number from a line, unless only a comment is left.
  std::optional<double> take(std::string_view& line) const {
    while (line.starts_with(' ')) line.remove_prefix(1);
    if (line.empty()) return {};
    std::string_view rest = line;
    double value = 0;
    const bool is_plain = style_.decimal == '.' && take_plain_number(rest, value) &&
                          (rest.empty() || rest[0] == ' ' || rest[0] == '\t' || rest[0] == '\r');
    if (!is_plain || !std::isfinite(value)) return take_unusual(line);
    line = rest;
    return value;
  }

  void scan(std::string_view line, std::vector<double>& numbers) const {
    while (const std::optional<double> number = take(line)) numbers.push_back(*number);
  }

 private:
  std::optional<double> take_unusual(std::string_view& line) const {
    line = trim(line);
    const std::string_view word = line.substr(0, line.find_first_of(qhull_blanks));
    if (word.empty()) return {};
    const bool quoted = word.size() > 2 && word.starts_with('"') && word.ends_with('"');
    const auto value = parse_number(quoted ? word.substr(1, word.size() - 2) : word, style_);
    if (!value) return take_start(line, word);
    if (!std::isfinite(*value) && !skip_invalid_) {
      // "NA" and the like are words to Qhull.
      if (std::isnan(*value) && !lower_case(word).ends_with("nan")) return {};
      text_.refuse_at(word, excerpt(word) + " is not finite; `skip_invalid` leaves such rows out",
                      ErrorCode::non_finite);
    }
    line.remove_prefix(word.size());
    return value;
  }

  /// A number may touch what follows it, unless that seems to be the rest of it.
  std::optional<double> take_start(std::string_view& line, std::string_view word) const {
    const std::optional<double> value = take_c_number(line);
    if (!value) return {};
    const bool goes_on = line.size() > 1 && line[0] == ',' && is_digit(line[1]);
    if (goes_on || is_number(word) || is_windows_non_finite(word)) {
      text_.refuse_at(
          word,
          excerpt(word) + " is not one number; put blanks between coordinates, or see `decimal`");
    }
    return value;
  }

  const Text& text_;
  NumberStyle style_;
  bool skip_invalid_;
};

/// Removes the next number from `rest`, with any comments before it.
std::size_t take_qhull_count(const Text& text, const QhullScanner& scanner,
                             std::string_view& rest) {
  while (!rest.empty()) {
    const std::string_view whole_line = text.take_line(rest);
    std::string_view line = whole_line;
    const std::optional<double> number = scanner.take(line);
    if (!number) continue;
    const std::string_view word = trim(whole_line.substr(0, line.data() - whole_line.data()));
    if (!(*number >= 0 && *number < 0x1p63) || *number != std::floor(*number)) {
      text.refuse_at(word, excerpt(word) + " is not a dimension or a count");
    }
    rest = text.from(text.offset_of(line));
    return static_cast<std::size_t>(*number);
  }
  refuse("truncated: Qhull's input starts with a dimension and a count");
}

/// The numbers in the first line that has any.
std::size_t first_qhull_width(const Text& text, const QhullScanner& scanner,
                              std::string_view rest) {
  std::vector<double> numbers;
  try {
    while (numbers.empty() && !rest.empty()) scanner.scan(text.take_line(rest), numbers);
  } catch (const Fault&) {
    return 0;  // It is met again, with its row.
  }
  return numbers.size();
}

}  // namespace

bool is_rbox(Opening lines) {
  return lines[0].size() > 1 && parse_whole(lines[0][0]) && lines[0][1].ends_with("rbox");
}

void read_qhull(std::string_view bytes, Intake& intake) {
  const Text text(bytes);
  const QhullScanner scanner(text, intake.options());
  std::string_view rest = text.all();
  std::size_t dimension = take_qhull_count(text, scanner, rest);
  const bool from_rbox = rest.substr(0, rest.find('\n')).find("rbox") != rest.npos;
  std::size_t count = take_qhull_count(text, scanner, rest);
  // The smaller is the dimension, unless the first point shows otherwise.
  const std::size_t width = first_qhull_width(text, scanner, rest);
  const bool is_shown = width == dimension && (dimension <= 3 || from_rbox);
  const bool count_first = count >= 2 && count < dimension;
  if (!is_shown && (count_first || (width == count && dimension < 2))) std::swap(dimension, count);
  if (dimension != 2 && dimension != 3) {
    refuse("the points have dimension {}; only 2 and 3 are supported", dimension);
  }
  check_point_count(count);
  intake.begin(dimension == 3);
  const auto scan = [&](std::string_view line, std::vector<double>& numbers) {
    scanner.scan(line, numbers);
  };
  const std::size_t spare = read_flow(text, rest, dimension, scan, intake);
  if (intake.rows() == count && spare == 0) return;
  const std::string held =
      fmt::format("{}{}", intake.rows(), spare > 0 ? " and " + counted(spare, "coordinate") : "");
  if (intake.rows() >= count) {
    refuse("the header counts {} points, but the file holds {}; correct the count", count, held);
  }
  refuse(
      "truncated: the header promises {} points, but the file holds {}; correct the count, or a "
      "word that hides the rest of its line",
      count, held);
}

}  // namespace naw::io
