// Wavefront OBJ. The points are the "v" statements.
#include <algorithm>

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

void read_obj_lines(const Text& text, const RowRules& rules, Intake& intake) {
  const auto parse_line = [&](std::string_view line, Cells& cells) -> std::optional<Row> {
    if (line.starts_with("f ") || is_comment(line)) return {};
    split(line, ' ', cells);
    if (cells.empty()) return {};
    if (is_word(cells[0], "v")) return parse_row(text, line, cells, rules);
    const std::string_view keyword = cells[0].substr(0, cells[0].find('#'));
    if (is_obj_statement(keyword) && !is_word(keyword, "v")) return {};
    text.refuse_at(line, excerpt(trim(line)) + " is not a statement of OBJ");
  };
  read_lines(text, text.all(), parse_line, intake);
}

}  // namespace

bool is_obj(Opening lines) {
  const auto is_vertex = [](const Cells& words) { return words[0] == "v" && words.size() >= 4; };
  const auto is_other = [](const Cells& words) {
    constexpr std::string_view keys[] = {"vn", "vt", "vp", "vc", "f", "l", "p", "usemtl", "mtllib"};
    const std::string_view key = words[0].substr(0, words[0].find('#'));
    // With more words, these are more likely the labels of a table's rows.
    const bool names =
        (key == "o" || key == "g" || key == "s") && std::ranges::count_if(words, is_number) < 2;
    return names || std::ranges::count(keys, key) > 0;
  };
  return std::ranges::any_of(lines, is_vertex) &&
         std::ranges::all_of(lines, [&](const Cells& w) { return w[0] == "v" || is_other(w); });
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
