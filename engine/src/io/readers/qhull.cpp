// Qhull's input, as rbox writes it: the dimension and the count in either order, each perhaps
// followed by a remark, and then the coordinates.
#include <algorithm>

#include "io/fault.hpp"
#include "io/readers/readers.hpp"
#include "io/text/rows.hpp"

namespace naw::io {
namespace {

/// Removes a number from `rest`, and any remark after it. Lines of words before it are remarks too.
std::size_t take_qhull_number(const Text& text, std::string_view& rest) {
  Cells words;
  do {
    words = take_words(text, rest);
    if (words.empty()) refuse("truncated: Qhull's input starts with a dimension and a count");
  } while (!is_number(words[0]));
  const std::optional<std::size_t> number = parse_whole(words[0]);
  if (!number) text.refuse_at(words[0], excerpt(words[0]) + " is not a dimension or a count");
  if (words.size() > 1 && is_number(words[1])) {
    const std::size_t end = text.offset_of(words[0]) + words[0].size();
    rest = text.from(end + text.from(end).starts_with('"'));
  }
  return *number;
}

/// For coordinates that are not laid out as a point a line.
void read_flowing(const Text& text, std::string_view rest, const RowRules& rules, Intake& intake) {
  Cells point;
  while (!rest.empty()) {
    for (const std::string_view word : take_words(text, rest)) {
      point.push_back(word);
      if (point.size() < rules.columns.size()) continue;
      intake.add(parse_row(text, word, point, rules));
      point.clear();
    }
  }
  if (!point.empty()) text.refuse_at(point[0], "truncated: the last point lacks a coordinate");
}

}  // namespace

bool is_rbox(Opening lines) {
  return lines[0].size() > 1 && parse_whole(lines[0][0]) && lines[0][1].ends_with("rbox");
}

void read_qhull(std::string_view bytes, Intake& intake) {
  const ReadOptions& options = intake.options();
  const Text text(bytes);
  std::string_view rest = text.all();
  std::size_t dimension = take_qhull_number(text, rest);
  std::size_t count = take_qhull_number(text, rest);
  // The smaller is the dimension, unless the first point shows otherwise.
  const std::size_t width = peek_words(text, rest).size();
  const bool count_first = count >= 2 && count < dimension;
  if (width != dimension && (count_first || (width == count && dimension < 2))) {
    std::swap(dimension, count);
  }
  if (dimension != 2 && dimension != 3) {
    refuse("the points have dimension {}; only 2 and 3 are supported", dimension);
  }
  check_point_count(count);
  intake.begin(dimension == 3);
  const RowRules rules = blank_separated(intake.has_z() ? Columns{0, 1, 2} : Columns{0, 1},
                                         dimension, dimension, options);
  if (width == dimension) {
    read_rows(text, rest, rules, intake);
  } else {
    read_flowing(text, rest, rules, intake);
  }
  if (intake.rows() < count) refuse_truncated(count, "points", intake.rows());
  if (intake.rows() > count) {
    refuse("the header counts {} points, but the file holds {}", count, intake.rows());
  }
}

}  // namespace naw::io
