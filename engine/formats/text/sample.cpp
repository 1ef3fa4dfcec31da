#include "formats/text/sample.hpp"

#include <algorithm>
#include <map>

#include "formats/ascii.hpp"
#include "formats/text/number.hpp"

namespace naw::io {
namespace {

/// Enough to outvote any preamble. Rows beyond it are held to what these lines show.
constexpr std::size_t sample_lines = 256;
/// Enough for a header with its units and a few remarks below it.
constexpr std::ptrdiff_t comments_kept = 8;

void split_all(std::vector<SampledLine>& sample, char delimiter) {
  for (SampledLine& line : sample) {
    split(line.comment ? without_comment_mark(line.text) : line.text, delimiter, line.cells);
    line.numbers = static_cast<std::size_t>(std::ranges::count_if(line.cells, is_number));
  }
}

/// The delimiter that finds two numbers in the most lines. Commas and blanks can also stand inside
/// a number, so they come last, and blanks beat commas only by leaving fewer words: "1,5 2,5".
char detect_delimiter(std::vector<SampledLine>& sample) {
  char best = ' ';
  std::size_t best_rows = 0;
  std::size_t best_words = 0;
  for (const char delimiter : {';', '\t', '|', ',', ' '}) {
    split_all(sample, delimiter);
    std::size_t rows = 0;
    std::size_t words = 0;
    for (const SampledLine& line : sample) {
      rows += line.has_point();
      words += line.has_point() ? filled_width(line.cells) - line.numbers : 0;
    }
    const bool cleaner = best == ',' && rows == best_rows && words < best_words;
    if (rows <= best_rows && !cleaner) continue;
    best = delimiter, best_rows = rows, best_words = words;
  }
  if (best_rows > 0) return best;
  const std::string_view last = sample.back().text;
  const std::size_t at = last.find_first_of(";\t|,");
  return at == last.npos ? ' ' : last[at];
}

}  // namespace

bool starts_like_number(std::string_view cell) {
  const std::size_t at = cell.find_first_not_of("+-.");
  return is_number(cell) || starts_formula_error(cell) || (at != cell.npos && is_digit(cell[at]));
}

std::vector<SampledLine> take_sample(const Text& text, std::string_view rest) {
  std::vector<SampledLine> sample;
  std::ptrdiff_t run = 0;
  while (!rest.empty() && sample.size() < sample_lines) {
    const std::string_view line = text.take_line(rest);
    const bool comment = is_comment(line);
    if (line.find_first_not_of(comment ? " \t\r#%/-=" : " \t\r,;|") == line.npos) continue;
    run = comment ? run + 1 : 0;
    if (run > comments_kept) sample.erase(sample.end() - comments_kept);
    sample.push_back({line, comment});
  }
  return sample;
}

char split_sample(std::vector<SampledLine>& sample) {
  const char delimiter = detect_delimiter(sample);
  split_all(sample, delimiter);
  return delimiter;
}

RowShape usual_shape(Lines lines) {
  RowShape shape;
  std::map<std::size_t, std::size_t> widths;
  std::vector<std::size_t> numbers;
  std::size_t rows = 0;
  for (const SampledLine& line : lines) {
    if (!line.has_point()) continue;
    ++rows;
    const std::size_t width = filled_width(line.cells);
    const std::size_t votes = ++widths[width];
    if (shape.width == 0 || votes > widths[shape.width]) shape.width = width;
    numbers.resize(std::max(numbers.size(), width));
    for (std::size_t c = 0; c < width; ++c) numbers[c] += starts_like_number(line.cells[c]);
  }
  // A first column with any number in it is not one of labels, however many of its cells are bad.
  for (std::size_t c = 0; c < shape.width; ++c) {
    if (2 * numbers[c] >= rows || (c < 3 && numbers[c] > 0)) shape.numeric.push_back(c);
  }
  return shape;
}

}  // namespace naw::io
