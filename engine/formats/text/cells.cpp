#include "formats/text/cells.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>

#include "formats/ascii.hpp"
#include "formats/bytes.hpp"

namespace naw::io {
namespace {

constexpr bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

bool starts_hash_comment(std::string_view text) {
  return text.starts_with('#') && !starts_formula_error(text);
}

std::string_view unquoted(std::string_view cell) {
  const bool quoted = cell.size() >= 2 && cell.front() == '"' && cell.back() == '"';
  return quoted ? trim(cell.substr(1, cell.size() - 2)) : cell;
}

/// Where to look for the end of the cell that starts at `at`: after its quoted part, if any.
std::size_t past_quotes(std::string_view line, std::size_t at) {
  const std::size_t close = line.substr(at).starts_with('"') ? closing_quote(line, at) : line.npos;
  return close == line.npos ? at : close + 1;
}

/// The first blank from `at` on, or the line's end. Passes over eight bytes at a time.
std::size_t next_blank(std::string_view line, std::size_t at) {
  constexpr std::uint64_t each_byte = 0x0101010101010101;
  for (; at + sizeof(each_byte) <= line.size(); at += sizeof(each_byte)) {
    const auto word = load<std::uint64_t>(&line[at]);
    // The lowest byte that is a space or below is the lowest to borrow, which sets its top bit.
    const std::uint64_t low = (word - each_byte * (' ' + 1)) & ~word & each_byte * 0x80;
    if (low == 0) continue;
    at += std::countr_zero(low) / 8;
    break;
  }
  while (at < line.size() && !is_blank(line[at])) ++at;
  return at;
}

void split_at_blanks(std::string_view line, Cells& cells) {
  for (std::size_t at = 0;;) {
    while (at < line.size() && is_blank(line[at])) ++at;
    if (at == line.size() || starts_hash_comment(line.substr(at))) return;
    const std::size_t end = next_blank(line, past_quotes(line, at));
    cells.push_back(unquoted(line.substr(at, end - at)));
    at = end;
  }
}

void split_at_delimiter(std::string_view line, char delimiter, Cells& cells) {
  for (std::size_t at = 0; at <= line.size();) {
    while (at < line.size() && line[at] == ' ') ++at;
    const std::size_t end = std::min(line.find(delimiter, past_quotes(line, at)), line.size());
    cells.push_back(unquoted(trim(line.substr(at, end - at))));
    at = end + 1;
  }
}

}  // namespace

void split(std::string_view line, char delimiter, Cells& cells) {
  cells.clear();
  if (delimiter == ' ') {
    split_at_blanks(line, cells);
  } else {
    split_at_delimiter(line, delimiter, cells);
  }
  if (filled_width(cells) == 0) cells.clear();
}

std::size_t filled_width(const Cells& cells) {
  std::size_t width = cells.size();
  while (width > 0 && cells[width - 1].empty()) --width;
  return width;
}

bool starts_formula_error(std::string_view text) {
  constexpr std::string_view errors[] = {"#N/A",  "#REF!",  "#VALUE!", "#DIV/0!",
                                         "#NUM!", "#NAME?", "#NULL!"};
  return std::ranges::any_of(errors, [&](auto error) { return text.starts_with(error); });
}

bool is_comment(std::string_view line) {
  while (!line.empty() && is_blank(line.front())) line.remove_prefix(1);
  return starts_hash_comment(line) || line.starts_with('%') || line.starts_with("//") ||
         line.starts_with("```");
}

std::string_view without_comment_mark(std::string_view line) {
  return line.substr(std::min(line.find_first_not_of("#%/ \t"), line.size()));
}

bool starts_with_label(std::string_view comment) {
  return comment.size() > 1 && (comment[0] == '#' || comment[0] == '%') &&
         (is_digit(comment[1]) || is_letter(comment[1]));
}

std::string_view trim(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

std::size_t closing_quote(std::string_view text, std::size_t open) {
  std::size_t at = text.find('"', open + 1);
  while (at != text.npos && text.substr(at + 1).starts_with('"')) at = text.find('"', at + 2);
  return at;
}

}  // namespace naw::io
