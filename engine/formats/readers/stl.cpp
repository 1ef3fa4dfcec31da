// STL, binary and ASCII. Each corner of each facet is a row, so shared corners repeat.
#include <algorithm>
#include <span>

#include "formats/ascii.hpp"
#include "formats/bytes.hpp"
#include "formats/fault.hpp"
#include "formats/readers/binary.hpp"
#include "formats/readers/readers.hpp"
#include "formats/readers/sequel.hpp"
#include "formats/text/rows.hpp"

namespace naw::io {
namespace {

/// 80 bytes of anything and a count; then for each facet a normal, three corners and two bytes.
constexpr std::size_t stl_count_at = 80, stl_facets_at = 84, stl_facet_size = 50;

std::uint64_t stl_count(std::string_view bytes) {
  return load<std::uint32_t>(&bytes[stl_count_at]);
}

/// A binary file may start with "solid" too, but has a zero in its count or its first facet.
bool starts_like_binary_stl(std::string_view bytes) {
  return bytes.substr(0, stl_facets_at + stl_facet_size).find('\0') != bytes.npos;
}

void read_binary_stl(std::string_view bytes, Intake& intake) {
  std::string_view rest = bytes;
  take_records(rest, stl_facets_at, 1, "header bytes");
  const std::uint64_t count = stl_count(bytes);
  const std::string_view facets = take_records(rest, count, stl_facet_size, "facets");
  check_bytes_after(rest, count, stl_facet_size, intake);
  check_point_count(3 * count);
  intake.begin(true);
  intake.expect(3 * count);
  for (std::size_t at = 0; at < facets.size(); at += stl_facet_size) {
    const auto number = [&](std::size_t k) { return load<float>(&facets[at + k * sizeof(float)]); };
    for (const std::size_t k : {3, 6, 9}) {
      add_point(intake, {number(k), number(k + 1), number(k + 2)}, intake.options().skip_invalid);
    }
  }
}

/// Some of a line's words. A line may hold any number of statements, each a keyword and what
/// follows it up to the next.
using StlWords = std::span<const std::string_view>;

/// A name may touch it.
bool is_endsolid(std::string_view word) {
  constexpr std::string_view key = "endsolid";
  return is_word(word.substr(0, key.size()), key);
}

bool is_stl_keyword(std::string_view word) {
  constexpr std::string_view keys[] = {"vertex",   "facet", "outer", "endloop",
                                       "endfacet", "color", "solid", "end"};
  if (word.empty() || !is_letter(word[0])) return false;
  return std::ranges::any_of(keys, [&](std::string_view key) { return is_word(word, key); }) ||
         is_endsolid(word);
}

bool starts_endsolid(StlWords words) {
  if (is_endsolid(words[0])) return true;
  return words.size() > 1 && is_word(words[0], "end") && is_word(words[1], "solid");
}

/// Whether the first few of `words` have among them the coordinates of a corner.
bool starts_with_corner(StlWords words) {
  constexpr std::size_t words_of_two_corners = 8;
  const auto is_numeric = [](std::string_view word) {
    return word.find_first_of("+-.0123456789") == 0;
  };
  const StlWords near = words.first(std::min(words.size(), words_of_two_corners));
  // The numbers after another "facet" are its normal.
  const auto is_facet = [](std::string_view word) { return is_word(word, "facet"); };
  return std::count_if(near.begin(), std::ranges::find_if(near, is_facet), is_numeric) >= 3;
}

/// Whether `words` start with "outer loop" and a corner, however its keyword is spelled.
bool starts_loop(StlWords words) {
  constexpr std::size_t least_words = 5;
  if (words.size() < least_words || !is_word(words[0], "outer") || !is_word(words[1], "loop")) {
    return false;
  }
  return is_word(words[2], "vertex") || starts_with_corner(words.subspan(2));
}

/// Whether `words` start with "facet", and soon have "vertex" and a corner.
bool starts_facet(StlWords words) {
  constexpr std::size_t words_to_vertex = 8;  // facet normal x y z outer loop vertex
  if (words.size() < words_to_vertex || !is_word(words[0], "facet")) return false;
  for (std::size_t at = 1; at < words_to_vertex; ++at) {
    if (is_word(words[at], "vertex") && starts_with_corner(words.subspan(at + 1))) return true;
  }
  return false;
}

/// Where the first facet or loop with a corner starts; the number of words if none does. A solid's
/// name may have any words in it, so keywords alone are not enough.
std::size_t find_facet(StlWords words) {
  for (std::size_t at = 0; at < words.size(); ++at) {
    if (starts_facet(words.subspan(at)) || starts_loop(words.subspan(at))) return at;
  }
  return words.size();
}

/// Removes the first statement from `words`, which must not be empty, and returns it.
StlWords take_statement(StlWords& words) {
  // Some writers part "endloop" and "endfacet" in two.
  std::size_t size = is_word(words[0], "end") && words.size() > 1 ? 2 : 1;
  if (is_word(words[0], "solid") || starts_endsolid(words)) {
    size = find_facet(words);
  } else {
    while (size < words.size() && !is_stl_keyword(words[size])) ++size;
  }
  const StlWords statement = words.first(size);
  words = words.subspan(size);
  return statement;
}

/// The only sign that an ASCII file is whole is its last statement.
void require_endsolid(const Text& text) {
  const Cells line = last_words(text, text.all());
  for (StlWords rest = line; !rest.empty();) {
    const StlWords statement = take_statement(rest);
    if (rest.empty() && starts_endsolid(statement)) return;
  }
  refuse("truncated: an ASCII STL file ends in 'endsolid', but this does not");
}

/// `cells` are the words of `line`.
void parse_stl_line(const Text& text, std::string_view line, const Cells& cells,
                    const RowRules& rules, std::vector<Row>& rows) {
  Cells vertex;
  for (StlWords rest = cells; !rest.empty();) {
    const StlWords statement = take_statement(rest);
    const std::string_view place(statement[0].begin(), statement.back().end());
    if (is_word(statement[0], "vertex")) {
      const bool is_whole_line = statement.size() == cells.size();
      if (!is_whole_line) vertex.assign(statement.begin(), statement.end());
      rows.push_back(parse_row(text, place, is_whole_line ? cells : vertex, rules));
      continue;
    }
    // More words after "outer loop" may be a vertex whose keyword is misspelled.
    const bool hides_vertex = is_word(statement[0], "outer") && statement.size() > 2 &&
                              (!rest.empty() || starts_loop(statement));
    if (!is_stl_keyword(statement[0]) || hides_vertex) {
      text.refuse_at(line, excerpt(place) + " is not a line of STL");
    }
  }
}

void read_ascii_stl(const Text& text, Intake& intake) {
  const RowRules rules = blank_separated({1, 2, 3}, 4, 4, intake.options());
  const auto parse_line = [&](std::string_view line, Cells& cells, std::vector<Row>& rows) {
    if (is_comment(line)) return;
    split(line, ' ', cells);
    parse_stl_line(text, line, cells, rules, rows);
  };
  intake.begin(true);
  read_groups(text, text.all(), parse_line, intake);
  require_endsolid(text);
  if (intake.rows() % 3 != 0) {
    refuse("its {} vertices do not make whole facets", intake.rows());
  }
}

}  // namespace

bool is_ascii_stl(Opening lines) {
  if (!is_word(lines[0][0], "solid")) return false;
  if (find_facet(lines[0]) < lines[0].size()) return true;
  return lines.size() > 1 && (is_word(lines[1][0], "facet") || is_word(lines[1][0], "endsolid"));
}

bool is_binary_stl(std::string_view bytes) {
  return bytes.size() >= stl_facets_at &&
         bytes.size() == stl_facets_at + stl_count(bytes) * stl_facet_size;
}

std::uint64_t stl_extent(std::string_view start) {
  if (start.size() < stl_facets_at || !starts_like_binary_stl(start)) return 0;
  const std::uint64_t count = stl_count(start);
  return count == 0 || 3 * count > max_points ? 0 : stl_facets_at + count * stl_facet_size;
}

void read_stl(std::string_view bytes, Intake& intake) {
  if (is_binary_stl(bytes) || starts_like_binary_stl(bytes)) {
    return read_binary_stl(bytes, intake);
  }
  read_ascii_stl(Text(bytes), intake);
}

}  // namespace naw::io
