// Wavefront OBJ. The points are the "v" statements.
#include <algorithm>
#include <mutex>

#include "formats/ascii.hpp"
#include "formats/fault.hpp"
#include "formats/readers/readers.hpp"
#include "formats/text/rows.hpp"

namespace naw::io {
namespace {

/// Exporters invent statements, so any name passes, but not a vertex that lost its blank or its v.
bool is_obj_statement(std::string_view word) {
  const auto is_name = [](char c) { return is_letter(c) || is_digit(c) || c == '_'; };
  const bool run_on = is_word(word.substr(0, 1), "v") && word.size() > 1 && is_digit(word[1]);
  return !word.empty() && is_letter(word[0]) && std::ranges::all_of(word, is_name) && !run_on;
}

/// A line's first word, without a comment or a backslash that touches it.
std::string_view keyword_of(const Cells& words) {
  return words[0].substr(0, words[0].find_first_of("#\\"));
}

/// The "call" statements, each of which includes another file. Lines are parsed on any thread.
class ObjCalls {
 public:
  void add(std::string_view line) {
    const std::scoped_lock lock(mutex_);
    if (count_++ == 0 || line.data() < first_.data()) first_ = line;
  }

  void warn(const Text& text, Intake& intake) const {
    if (count_ == 0) return;
    intake.warn(fmt::format("line {}: {} is not followed{}; give such files as further inputs",
                            text.line_of(first_), excerpt(trim(first_)),
                            count_ > 1 ? ", nor " + counted(count_ - 1, "other call") : ""));
  }

 private:
  std::mutex mutex_;
  std::string_view first_;
  std::size_t count_ = 0;
};

void read_obj_lines(const Text& text, const RowRules& rules, Intake& intake) {
  ObjCalls calls;
  const auto parse_line = [&](std::string_view line, Cells& cells) -> std::optional<Row> {
    if (line.starts_with("f ") || is_comment(line)) return {};
    split(line, ' ', cells);
    if (cells.empty()) return {};
    if (is_word(cells[0], "v")) return parse_row(text, line, cells, rules);
    const std::string_view keyword = cells[0].substr(0, cells[0].find('#'));
    if (is_word(keyword, "call")) calls.add(line);
    if (is_obj_statement(keyword) && !is_word(keyword, "v")) return {};
    text.refuse_at(line, excerpt(trim(line)) + " is not a statement of OBJ");
  };
  read_lines(text, text.all(), parse_line, intake);
  calls.warn(text, intake);
}

}  // namespace

bool is_obj(Opening lines) {
  const auto goes_on = [](const Cells& words) { return words.back().ends_with('\\'); };
  const auto is_vertex = [&](const Cells& words) {
    return keyword_of(words) == "v" && (words.size() >= 4 || goes_on(words));
  };
  const auto is_other = [](const Cells& words) {
    constexpr std::string_view keys[] = {"vn", "vt", "vp",     "vc",     "f",
                                         "l",  "p",  "usemtl", "mtllib", "call"};
    const std::string_view key = keyword_of(words);
    // With more words, these are more likely the labels of a table's rows.
    const bool names =
        (key == "o" || key == "g" || key == "s") && std::ranges::count_if(words, is_number) < 2;
    return names || std::ranges::count(keys, key) > 0;
  };
  for (std::size_t k = 0; k < lines.size(); ++k) {
    const bool is_joined = k > 0 && goes_on(lines[k - 1]);
    if (!is_joined && keyword_of(lines[k]) != "v" && !is_other(lines[k])) return false;
  }
  return std::ranges::any_of(lines, is_vertex);
}

void read_obj(std::string_view bytes, Intake& intake) {
  const Text text(bytes, Text::Joins::backslash);
  intake.begin(true);
  with_touching_comments(blank_separated({1, 2, 3}, 4, any_width, intake.options()), intake,
                         [&](const RowRules& rules) { read_obj_lines(text, rules, intake); });
  const Cells first = peek_words(text, text.all());
  if (intake.rows() == 0 && std::ranges::count_if(first, is_number) >= 2) {
    text.refuse_at(first[0], "there are numbers but no 'v'; for a table, say `input_format=text`");
  }
}

}  // namespace naw::io
