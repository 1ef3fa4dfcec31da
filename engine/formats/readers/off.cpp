// Geomview's OFF: a keyword, the counts of vertices, faces and edges, then a line for each.
#include <algorithm>

#include "formats/ascii.hpp"
#include "formats/fault.hpp"
#include "formats/readers/readers.hpp"
#include "formats/readers/sequel.hpp"
#include "formats/text/rows.hpp"

namespace naw::io {
namespace {

/// The length of the keyword, [ST][C][N][4][n]OFF, that starts `word`, or 0. ModelNet's files join
/// the first count to it.
std::size_t off_keyword_size(std::string_view word) {
  const std::size_t at = word.find_first_not_of("STCN4n");
  if (at == word.npos || !is_word(word.substr(at, 3), "off")) return 0;
  return at + 3 == word.size() || is_digit(word[at + 3]) ? at + 3 : 0;
}

/// Removes the keyword, which is optional, and the line of counts.
Cells take_off_counts(const Text& text, std::string_view& rest) {
  Cells words = take_words(text, rest);
  const std::size_t size = words.empty() ? 0 : off_keyword_size(words[0]);
  if (size == 0) return words;
  const std::string_view keyword = words[0].substr(0, size);
  if (keyword.find_first_of("4n") != keyword.npos) {
    text.refuse_at(keyword, excerpt(keyword) + " is for other dimensions than 3, and is not read");
  }
  words[0].remove_prefix(size);
  if (words[0].empty()) words.erase(words.begin());
  return words.empty() ? take_words(text, rest) : words;
}

/// A size, that many vertices, and perhaps a colour.
bool is_off_face(const Cells& words, std::size_t vertices) {
  const std::size_t size = parse_whole(words[0]).value_or(0);
  const auto is_vertex = [&](auto word) { return parse_whole(word).value_or(vertices) < vertices; };
  return size >= 3 && size < words.size() &&
         std::ranges::all_of(std::span(words).subspan(1, size), is_vertex);
}

}  // namespace

bool is_off(Opening lines) {
  const Cells& words = lines[0];
  return off_keyword_size(words[0]) > 0 &&
         (words.size() == 1 || parse_whole(words[1]) || words[1] == "BINARY");
}

void read_off(std::string_view bytes, Intake& intake) {
  const ReadOptions& options = intake.options();
  if (bytes.substr(0, bytes.find('\n')).find("OFF BINARY") != bytes.npos) {
    refuse("binary OFF is not read; save it as text");
  }
  const Text text(bytes);
  std::string_view rest = text.all();
  const Cells counts = take_off_counts(text, rest);
  if (counts.empty()) refuse("truncated: the file ends before the counts of OFF");
  const auto vertices = parse_whole(counts[0]);
  const auto faces = counts.size() > 1 ? parse_whole(counts[1]) : std::nullopt;
  if (!vertices || !faces) text.refuse_at(counts[0], "expected the counts of vertices and faces");
  check_point_count(*vertices);
  const std::string_view body = take_rows(text, rest, *vertices, "vertices");
  const std::size_t width = peek_words(text, body).size();
  const std::size_t count = *vertices;
  check_rows_after(text, body,
                   {.rows = *faces,
                    .is_point = [&](const Cells& words) { return words.size() == width; },
                    .is_first = [&](const Cells& words) { return is_off_face(words, count); }},
                   intake);
  intake.begin(true);
  with_touching_comments(blank_separated({0, 1, 2}, 3, any_width, options), intake,
                         [&](const RowRules& rules) { read_rows(text, body, rules, intake); });
}

}  // namespace naw::io
